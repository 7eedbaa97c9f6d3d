using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Ratebook.Actuarial.Regression.Kernel;
using Ratebook.Core;

namespace Ratebook.Actuarial.Lasso;

/// <summary>
/// An estimate of the loss's second derivatives between terms. Rows are drawn in proportion to their curvature, so a term
/// is a set of bits and an entry is a count of common bits. The estimate only steers the steps: the scores are exact, and
/// so is the solution.
/// </summary>
internal sealed class SampledHessian
{
    private const int BitsOfAWord = 64;
    private const int MinDraws = 16_384;
    private const int MaxDrawsOfASmallBook = 65_536;
    private const int MaxDraws = 262_144;
    private const int RowsForADraw = 8;

    // The sample can miss a thin cell. This many draws on the diagonal keep a step from running away there.
    private const double DampingDraws = 2;

    // The bits of all terms outgrow the caches, so each term's are fetched once for several rows.
    private const int RowsFilledTogether = 8;

    private readonly int[] drawn;
    private readonly double weightOfADraw;
    private readonly Dictionary<(ushort[] Codes, int From, int To), ulong[]> bitsOfCondition = [];
    private readonly Dictionary<ushort[], ushort[]> drawnCodes = [];
    private readonly List<Column> columns = [];
    private readonly List<double[]> rows = [];

    /// <param name="curvature">By row.</param>
    /// <param name="phase">Between 0 and 1. Another phase gives another sample.</param>
    public SampledHessian(double[] curvature, double phase)
    {
        var ofASmallBook = Math.Clamp(curvature.Length, MinDraws, MaxDrawsOfASmallBook);
        var draws = Math.Clamp(curvature.Length / RowsForADraw, ofASmallBook, MaxDraws);
        drawn = new int[draws / BitCounts.BitsAtOnce * BitCounts.BitsAtOnce];
        weightOfADraw = Loops.Dot(curvature, default) / drawn.Length;
        Draw(curvature, phase);
    }

    public int Size => rows.Count;

    public ReadOnlySpan<double> Row(int term) => rows[term].AsSpan(0, Size);

    public void Add(IEnumerable<LassoTerm> terms, CancellationToken cancel)
    {
        var oldSize = Size;
        columns.AddRange(terms.Select(ColumnOf));
        while (rows.Count < columns.Count)
        {
            rows.Add([]);
        }

        for (var term = 0; term < Size; term++)
        {
            if (rows[term].Length < Size)
            {
                var grown = new double[Size + (Size / 4)];
                rows[term].CopyTo(grown, 0);
                rows[term] = grown;
            }
        }

        int[][] groups = [.. Enumerable.Range(oldSize, Size - oldSize).Chunk(RowsFilledTogether)];
        Cores.For(groups.Length, group => FillRows(groups[group]), cancel);
    }

    /// <summary>Drops all other terms. The places must rise.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Keep(int[] terms)
    {
        for (var place = 0; place < terms.Length; place++)
        {
            var row = rows[terms[place]];
            for (var other = 0; other < terms.Length; other++)
            {
                row[other] = row[terms[other]];
            }

            rows[place] = row;
            columns[place] = columns[terms[place]];
        }

        CollectionsMarshal.SetCount(rows, terms.Length);
        CollectionsMarshal.SetCount(columns, terms.Length);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Draw(double[] curvature, double phase)
    {
        var row = 0;
        var upToRow = curvature[0];
        for (var draw = 0; draw < drawn.Length; draw++)
        {
            while (upToRow < (draw + phase) * weightOfADraw && row < curvature.Length - 1)
            {
                upToRow += curvature[++row];
            }

            drawn[draw] = row;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FillRows(int[] terms)
    {
        for (var other = 0; other <= terms[^1]; other++)
        {
            foreach (var term in terms.AsSpan(Math.Max(0, other - terms[0])))
            {
                var draws = Product(columns[term], columns[other]) + (term == other ? DampingDraws : 0);
                rows[term][other] = draws * weightOfADraw;
                rows[other][term] = draws * weightOfADraw;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Product(Column first, Column second)
    {
        if (first.Numbers is null && second.Numbers is null)
        {
            return BitCounts.Common(first.Bits, second.Bits);
        }

        var sum = 0.0;
        for (var word = 0; word < first.Bits.Length; word++)
        {
            for (var common = first.Bits[word] & second.Bits[word]; common != 0; common &= common - 1)
            {
                var row = drawn[(word * BitsOfAWord) + BitOperations.TrailingZeroCount(common)];
                sum += (first.Numbers?[row] ?? 1) * (second.Numbers?[row] ?? 1);
            }
        }

        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Column ColumnOf(LassoTerm term)
    {
        var bits = new ulong[drawn.Length / BitsOfAWord];
        Array.Fill(bits, ulong.MaxValue);
        Restrict(bits, term.Grid.First, term.Rows);
        Restrict(bits, term.Grid.Second, term.Columns);
        return new Column(bits, (term.Grid.Block as SlopeBlock)?.Values);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Restrict(ulong[] bits, Axis? axis, Condition condition)
    {
        if (axis is null)
        {
            return;
        }

        var key = (axis.Codes, condition.From, condition.To);
        if (!bitsOfCondition.TryGetValue(key, out var holds))
        {
            holds = BitsOf(axis.Codes, condition);
            bitsOfCondition[key] = holds;
        }

        for (var word = 0; word < bits.Length; word++)
        {
            bits[word] &= holds[word];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private ulong[] BitsOf(ushort[] codes, Condition condition)
    {
        var bits = new ulong[drawn.Length / BitsOfAWord];
        var levels = MemoryMarshal.Cast<ushort, Vector256<ushort>>(DrawnCodes(codes).AsSpan());
        var bitsOfVector = MemoryMarshal.Cast<ulong, ushort>(bits.AsSpan());
        var from = Vector256.Create((ushort)condition.From);
        var width = Vector256.Create((ushort)(condition.To - condition.From));
        for (var i = 0; i < levels.Length; i++)
        {
            // A level below the first wraps round to a large number.
            bitsOfVector[i] = (ushort)Vector256.LessThan(levels[i] - from, width).ExtractMostSignificantBits();
        }

        return bits;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private ushort[] DrawnCodes(ushort[] codes)
    {
        if (!drawnCodes.TryGetValue(codes, out var ofDraws))
        {
            ofDraws = new ushort[drawn.Length];
            for (var draw = 0; draw < drawn.Length; draw++)
            {
                ofDraws[draw] = codes[drawn[draw]];
            }

            drawnCodes[codes] = ofDraws;
        }

        return ofDraws;
    }

    /// <summary>The draws in which a term is not 0, and for a slope its numbers by row.</summary>
    private readonly record struct Column(ulong[] Bits, double[]? Numbers);
}
