using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace Ratebook.Actuarial.Lasso;

/// <summary>One table of a model: a run of cells among those of all tables.</summary>
internal abstract class Block
{
    /// <summary>The place of its first cell among those of all blocks.</summary>
    public required int Start { get; init; }

    public abstract int Cells { get; }

    public Span<Lanes> In(LaneArray all) => all.Span.Slice(Start, Cells);
}

/// <summary>A table of which each row takes one cell.</summary>
internal abstract class CodedBlock : Block
{
    /// <summary>Writes the cells of the rows from the first, as places among those of all blocks.</summary>
    public abstract void WriteCells(int firstRow, Span<int> cells);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected void WriteWidened(Vector<ushort> cellsInTable, Span<int> cells)
    {
        Vector.Widen(cellsInTable, out var lower, out var upper);
        var start = new Vector<int>(Start);
        (Vector.AsVectorInt32(lower) + start).CopyTo(cells);
        (Vector.AsVectorInt32(upper) + start).CopyTo(cells[Vector<int>.Count..]);
    }
}

/// <summary>One cell, which every row takes.</summary>
internal sealed class InterceptBlock : CodedBlock
{
    public override int Cells => 1;

    public override void WriteCells(int firstRow, Span<int> cells) => cells.Fill(Start);
}

/// <summary>The levels of one factor.</summary>
internal sealed class LevelBlock(Axis axis) : CodedBlock
{
    public override int Cells => axis.Levels;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void WriteCells(int firstRow, Span<int> cells)
    {
        var levelOf = axis.Codes.AsSpan(firstRow, cells.Length);
        var i = 0;
        for (; i + Vector<ushort>.Count <= cells.Length; i += Vector<ushort>.Count)
        {
            WriteWidened(new Vector<ushort>(levelOf[i..]), cells[i..]);
        }

        for (; i < cells.Length; i++)
        {
            cells[i] = Start + levelOf[i];
        }
    }
}

/// <summary>The levels of a factor that credibility sets, which may be very many.</summary>
internal sealed class CredibleBlock(CredibleFactor factor) : CodedBlock
{
    public override int Cells => factor.Levels;

    public override void WriteCells(int firstRow, Span<int> cells) =>
        TensorPrimitives.Add(factor.Codes.AsSpan(firstRow, cells.Length), Start, cells);
}

/// <summary>The pairs of coarse levels of two factors. The second factor's level changes fastest.</summary>
internal sealed class PairBlock(Axis first, Axis second) : CodedBlock
{
    public override int Cells => first.Levels * second.Levels;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void WriteCells(int firstRow, Span<int> cells)
    {
        var rowOf = first.Codes.AsSpan(firstRow, cells.Length);
        var columnOf = second.Codes.AsSpan(firstRow, cells.Length);
        var width = (ushort)second.Levels;
        var i = 0;
        for (; i + Vector<ushort>.Count <= cells.Length; i += Vector<ushort>.Count)
        {
            var rowStarts = new Vector<ushort>(rowOf[i..]) * width;
            WriteWidened(rowStarts + new Vector<ushort>(columnOf[i..]), cells[i..]);
        }

        for (; i < cells.Length; i++)
        {
            cells[i] = Start + (rowOf[i] * width) + columnOf[i];
        }
    }
}

/// <summary>One cell, which a number of each row multiplies.</summary>
internal sealed class SlopeBlock(Slope slope) : Block
{
    public int Direction => slope.Direction;

    public override int Cells => 1;

    public double[] Values => slope.Values;
}
