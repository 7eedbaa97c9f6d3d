using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Ratebook.Core;

namespace Ratebook.Actuarial.Lasso;

/// <summary>
/// Goes over the rows on all cores. The rows are split into parts by the problem's size alone, and the parts' sums are
/// added in order, so the result is the same to the last bit on any number of cores.
/// </summary>
internal sealed class RowPass
{
    /// <summary>So many rows pay for fetching a table into the first cache, and their own vectors stay in the second.</summary>
    public const int RowsAtOnce = 1024;

    private const int MinRowsOfAPart = 8192;
    private const int MaxParts = 16;
    private const int MaxCellsOfAllParts = 500_000;

    private readonly Layout layout;
    private readonly CancellationToken cancel;

    public RowPass(Layout layout, CancellationToken cancel)
    {
        this.layout = layout;
        this.cancel = cancel;
        var affordable = Math.Clamp(MaxCellsOfAllParts / layout.Cells, 2, MaxParts);
        Parts = Math.Clamp(layout.Problem.Rows / MinRowsOfAPart, 1, affordable);
    }

    public delegate void Visitor(int part, int firstRow, Span<Lanes> eta);

    public int Parts { get; }

    /// <summary>Gives the visitor the predictors of a few rows at a time, which it may overwrite.</summary>
    public void Run(LaneArray values, Visitor visit)
    {
        var rows = layout.Problem.Rows;
        var inUse = new BlockSet([.. layout.OpenBlocks.Where(block => IsInUse(block.In(values)))]);
        Cores.For(Parts, VisitPart, cancel);

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        void VisitPart(int part)
        {
            var space = new LaneArray(RowsAtOnce);
            var end = (int)((long)rows * (part + 1) / Parts);
            for (var first = (int)((long)rows * part / Parts); first < end; first += RowsAtOnce)
            {
                var eta = space.Span[..Math.Min(RowsAtOnce, end - first)];
                SetToOffset(first, eta);
                inUse.AddValues(values.Span, first, eta);
                visit(part, first, eta);
            }
        }
    }

    private static bool IsInUse(ReadOnlySpan<Lanes> table) => table.ContainsAnyExcept(Lanes.Zero);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SetToOffset(int firstRow, Span<Lanes> eta)
    {
        if (layout.Problem.Offset is not { } offset)
        {
            eta.Clear();
            return;
        }

        for (var i = 0; i < eta.Length; i++)
        {
            eta[i] = Vector512.Create(offset[firstRow + i]);
        }
    }
}
