using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Ratebook.Actuarial.Lasso;

/// <summary>All that a pass over the rows adds up, for each lane's model.</summary>
internal sealed class RowSums(Layout layout)
{
    private const double MinDispersion = 1e-6;
    private const int LossAt = 0;
    private const int SquaredScoresAt = 1;
    private const int TotalInformationAt = 2;
    private const int ChecksAt = 3;
    private const int ScoresAt = ChecksAt + Folds.Batches;

    private readonly LaneArray sums = new(ScoresAt + layout.Cells + layout.Cells - layout.PenalisedCells);

    public ref Lanes Loss => ref sums.Span[LossAt];

    /// <summary>Of the rows that each lane leaves out.</summary>
    public ref Lanes SquaredScores => ref sums.Span[SquaredScoresAt];

    public ref Lanes TotalInformation => ref sums.Span[TotalInformationAt];

    /// <summary>By batch, whether a lane leaves it out or not.</summary>
    public Span<Lanes> Checks => sums.Span.Slice(ChecksAt, Folds.Batches);

    /// <summary>By cell.</summary>
    public Span<Lanes> AllScores => sums.Span.Slice(ScoresAt, layout.Cells);

    /// <summary>By cell, but only those of the blocks that credibility sets have it. The others overlap the scores.</summary>
    public Span<Lanes> AllInformation => sums.Span[^layout.Cells..];

    public Span<Lanes> Scores(Block block) => AllScores.Slice(block.Start, block.Cells);

    /// <summary>Only for a block that credibility sets.</summary>
    public Span<Lanes> Information(Block block) => AllInformation.Slice(block.Start, block.Cells);

    /// <summary>
    /// Pearson's estimate, from the rows left out. In the rows fitted, a factor with a level for every claim or two
    /// would explain the noise away.
    /// </summary>
    public double Dispersion => Math.Max(Vector512.Sum(SquaredScores) / TotalInformation[Folds.AllRows], MinDispersion);

    /// <summary>By batch, its check in the lane that leaves it out.</summary>
    public double[] LeftOutChecks() =>
        [.. Enumerable.Range(0, Folds.Batches).Select(batch => Checks[batch][Folds.LaneWithout(batch)])];

    public void Clear() => sums.Span.Clear();

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(RowSums other)
    {
        var mine = sums.Span;
        var theirs = other.sums.Span;
        for (var i = 0; i < mine.Length; i++)
        {
            mine[i] += theirs[i];
        }
    }

    /// <summary>Takes another's sums in the lanes whose bits are set in the mask.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Take(RowSums other, Lanes mask)
    {
        var mine = sums.Span;
        var theirs = other.sums.Span;
        for (var i = 0; i < mine.Length; i++)
        {
            mine[i] = Vector512.ConditionalSelect(mask, theirs[i], mine[i]);
        }
    }
}

/// <summary>The loss and the scores of every candidate term, at some values of the tables.</summary>
internal sealed class Evaluation : ILossUser
{
    private readonly Layout layout;
    private readonly RowPass pass;
    private readonly LaneArray values;
    private readonly BlockSet credible;
    private readonly RowSums[] parts;
    private readonly LaneArray[] informationOfRows;

    /// <param name="layout">The tables.</param>
    /// <param name="pass">Goes over the rows.</param>
    /// <param name="values">The tables' values, which the caller changes between runs.</param>
    public Evaluation(Layout layout, RowPass pass, LaneArray values)
    {
        this.layout = layout;
        this.pass = pass;
        this.values = values;
        credible = new BlockSet(layout.Credible);
        parts = [.. Enumerable.Range(0, pass.Parts).Select(_ => new RowSums(layout))];
        informationOfRows = [.. parts.Select(_ => new LaneArray(RowPass.RowsAtOnce))];
        Curvature = new double[layout.Problem.Rows];
        Predictor = new double[layout.Problem.Rows];
    }

    /// <summary>By row, in the model of all rows at the last run.</summary>
    public double[] Curvature { get; }

    /// <summary>η by row, with the offset, in the model of all rows at the last run.</summary>
    public double[] Predictor { get; }

    /// <summary>The sums hold until the next run. The scores of the penalised tables are cumulative.</summary>
    public RowSums Run(double alpha)
    {
        Array.ForEach(parts, part => part.Clear());
        Losses.Apply(layout.Problem.Family, alpha, this);
        var total = parts[0];
        foreach (var part in parts.Skip(1))
        {
            total.Add(part);
        }

        foreach (var grid in layout.Grids)
        {
            grid.Accumulate(total.Scores(grid.Block));
        }

        return total;
    }

    public void Use<TLoss>(TLoss loss)
        where TLoss : struct, ILoss
    {
        var open = new BlockSet(layout.OpenBlocks);
        pass.Run(values, (part, firstRow, eta) => AddRows(loss, open, part, firstRow, eta));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddRows<TLoss>(TLoss loss, BlockSet open, int part, int firstRow, Span<Lanes> eta)
        where TLoss : struct, ILoss
    {
        var problem = layout.Problem;
        var sums = parts[part];
        var checks = sums.Checks;
        var weights = Folds.Weights;
        var leftOut = Folds.LeftOut;
        var information = informationOfRows[part].Span[..eta.Length];
        var totalLoss = Lanes.Zero;
        var squaredScores = Lanes.Zero;
        var totalInformation = Lanes.Zero;

        // Each row's score takes the place of its predictor, and its information that of the exponential.
        Losses.Exponentials(eta, information);
        var scores = eta;
        for (var i = 0; i < eta.Length; i++)
        {
            var row = firstRow + i;
            var batch = problem.Batches[row];
            var fit = loss.At(eta[i], information[i], problem.Response[row], problem.Volume[row]);
            Predictor[row] = eta[i].ToScalar();
            Curvature[row] = fit.Curvature.ToScalar();
            checks[batch] += fit.Check;
            scores[i] = fit.Score * weights[batch];
            information[i] = fit.Information * weights[batch];
            totalLoss += fit.Loss * weights[batch];
            squaredScores += fit.Score * fit.Score * leftOut[batch];
            totalInformation += information[i];
        }

        sums.Loss += totalLoss;
        sums.SquaredScores += squaredScores;
        sums.TotalInformation += totalInformation;
        open.AddScores(sums.AllScores, firstRow, scores);
        credible.AddCurvatures(sums.AllInformation, firstRow, information);
    }
}
