using System.Runtime.CompilerServices;

namespace Ratebook.Actuarial.Lasso;

/// <summary>
/// Reads and fills several tables for a run of rows. Neighbouring rows often share a cell, and an addition to a cell
/// must wait for the one before it. So four tables are filled side by side, and their waits overlap.
/// </summary>
internal sealed class BlockSet(IReadOnlyCollection<Block> blocks)
{
    private const int SideBySide = 4;

    private readonly CodedBlock[][] groups = [.. blocks.OfType<CodedBlock>().Chunk(SideBySide)];
    private readonly SlopeBlock[] slopes = [.. blocks.OfType<SlopeBlock>()];

    /// <summary>Adds the tables' values to the predictors of the rows from the first.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddValues(ReadOnlySpan<Lanes> values, int firstRow, Span<Lanes> eta)
    {
        Span<int> cells = stackalloc int[SideBySide * eta.Length];
        foreach (var group in groups)
        {
            WriteCells(group, firstRow, cells);
            if (group.Length == SideBySide)
            {
                ReadFour(values, cells, eta);
                continue;
            }

            for (var block = 0; block < group.Length; block++)
            {
                ReadOne(values, cells[(block * eta.Length)..], eta);
            }
        }

        foreach (var slope in slopes)
        {
            var numbers = slope.Values.AsSpan(firstRow, eta.Length);
            for (var i = 0; i < eta.Length; i++)
            {
                eta[i] += values[slope.Start] * numbers[i];
            }
        }
    }

    /// <summary>Adds a first derivative in η of the rows from the first to those in each cell's value.</summary>
    public void AddScores(Span<Lanes> sums, int firstRow, ReadOnlySpan<Lanes> scores) =>
        Add(sums, firstRow, scores, isSecondDerivative: false);

    /// <summary>The same for second derivatives.</summary>
    public void AddCurvatures(Span<Lanes> sums, int firstRow, ReadOnlySpan<Lanes> curvatures) =>
        Add(sums, firstRow, curvatures, isSecondDerivative: true);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void WriteCells(CodedBlock[] group, int firstRow, Span<int> cells)
    {
        var rows = cells.Length / SideBySide;
        for (var block = 0; block < group.Length; block++)
        {
            group[block].WriteCells(firstRow, cells.Slice(block * rows, rows));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void ReadFour(ReadOnlySpan<Lanes> values, ReadOnlySpan<int> cells, Span<Lanes> eta)
    {
        var rows = eta.Length;
        var first = cells[..rows];
        var second = cells.Slice(rows, rows);
        var third = cells.Slice(2 * rows, rows);
        var fourth = cells.Slice(3 * rows, rows);
        for (var i = 0; i < eta.Length; i++)
        {
            ref var sum = ref Halves.Of(in eta[i]);
            ref var a = ref Halves.Of(in values[first[i]]);
            ref var b = ref Halves.Of(in values[second[i]]);
            ref var c = ref Halves.Of(in values[third[i]]);
            ref var d = ref Halves.Of(in values[fourth[i]]);
            sum.Lower = sum.Lower + a.Lower + b.Lower + c.Lower + d.Lower;
            sum.Upper = sum.Upper + a.Upper + b.Upper + c.Upper + d.Upper;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void ReadOne(ReadOnlySpan<Lanes> values, ReadOnlySpan<int> cells, Span<Lanes> eta)
    {
        for (var i = 0; i < eta.Length; i++)
        {
            ref var value = ref Halves.Of(in values[cells[i]]);
            Halves.Of(in eta[i]).Add(value.Lower, value.Upper);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void FillFour(Span<Lanes> sums, ReadOnlySpan<int> cells, ReadOnlySpan<Lanes> figures)
    {
        var rows = figures.Length;
        var first = cells[..rows];
        var second = cells.Slice(rows, rows);
        var third = cells.Slice(2 * rows, rows);
        var fourth = cells.Slice(3 * rows, rows);
        for (var i = 0; i < figures.Length; i++)
        {
            var lower = Halves.Of(in figures[i]).Lower;
            var upper = Halves.Of(in figures[i]).Upper;
            Halves.Of(in sums[first[i]]).Add(lower, upper);
            Halves.Of(in sums[second[i]]).Add(lower, upper);
            Halves.Of(in sums[third[i]]).Add(lower, upper);
            Halves.Of(in sums[fourth[i]]).Add(lower, upper);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void FillOne(Span<Lanes> sums, ReadOnlySpan<int> cells, ReadOnlySpan<Lanes> figures)
    {
        for (var i = 0; i < figures.Length; i++)
        {
            ref var figure = ref Halves.Of(in figures[i]);
            Halves.Of(in sums[cells[i]]).Add(figure.Lower, figure.Upper);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Add(Span<Lanes> sums, int firstRow, ReadOnlySpan<Lanes> figures, bool isSecondDerivative)
    {
        Span<int> cells = stackalloc int[SideBySide * figures.Length];
        foreach (var group in groups)
        {
            WriteCells(group, firstRow, cells);
            if (group.Length == SideBySide)
            {
                FillFour(sums, cells, figures);
                continue;
            }

            for (var block = 0; block < group.Length; block++)
            {
                FillOne(sums, cells[(block * figures.Length)..], figures);
            }
        }

        foreach (var slope in slopes)
        {
            var numbers = slope.Values.AsSpan(firstRow, figures.Length);
            var sum = Lanes.Zero;
            for (var i = 0; i < figures.Length; i++)
            {
                sum += figures[i] * (isSecondDerivative ? numbers[i] * numbers[i] : numbers[i]);
            }

            sums[slope.Start] += sum;
        }
    }
}
