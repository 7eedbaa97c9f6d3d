using MathNet.Numerics.Statistics;

namespace Ratebook.Actuarial.Lasso;

/// <summary>The model at one penalty of a path.</summary>
/// <param name="Penalty">In claims.</param>
/// <param name="Model">Its terms.</param>
/// <param name="Checks">By batch, half the deviance of its rows when they were left out, less a constant.</param>
/// <param name="Relativities">The size of its tables.</param>
/// <param name="Pairs">The number of its two-way tables.</param>
internal sealed record PathStep(double Penalty, LassoModel Model, double[] Checks, int Relativities, int Pairs)
{
    /// <summary>The tables that it could have terms in.</summary>
    public required Block[] OpenBlocks { get; init; }

    public double Check { get; } = Checks.Sum();

    /// <summary>Of the difference in <see cref="Check"/>. Both are judged on the same rows, so their luck cancels.</summary>
    public double StdErrorAgainst(PathStep other) =>
        Checks.Zip(other.Checks, (mine, theirs) => mine - theirs).StandardDeviation() * Math.Sqrt(Checks.Length);
}

/// <summary>How far a path goes, and which of its models an automatic penalty takes.</summary>
internal static class PathChoice
{
    /// <summary>A factor of many levels must lower the deviance of the rows left out by this many times the dispersion.</summary>
    public const double CostOfManyLevels = 8;

    // More relativities than this, beyond those of a complement, are no longer a table that anybody reads.
    private const int ReadableRelativities = 1500;

    // By half of that, the pairs that matter have shown it, and the others would only take up room.
    private const int CrowdedRelativities = ReadableRelativities / 2;

    // Near that size a step adds a sixth or so.
    private const double GrowthOfAStep = 1.1;

    // A table must lower the deviance of the rows left out by this much, and by this for each of its cells.
    private const double CostOfATable = 4;
    private const double CostOfACell = 0.25;

    // The deviance of a small model is noisy, and its steps are cheap.
    private const int SmallModelTerms = 400;
    private const int StepsPastASmallBest = 4;
    private const int StepsPastALargeBest = 1;
    private const int MaxSteps = 40;

    // A larger model must be better by more than so many standard errors. One large claim can make a model of amounts
    // look better by a whole one.
    private const double DoubtOfCounts = 0.5;
    private const double DoubtOfAmounts = 1.25;

    public static bool IsComplete(List<PathStep> path)
    {
        var best = path.IndexOf(path.MinBy(step => step.Check)!);
        var stepsPast = path[^1].Model.Terms.Length < SmallModelTerms ? StepsPastASmallBest : StepsPastALargeBest;
        return path.Count >= MaxSteps || path.Count - 1 - best >= stepsPast || !IsReadable(path, path[^1]);
    }

    public static bool IsReadable(List<PathStep> path, PathStep step) => Growth(path, step) <= ReadableRelativities;

    /// <summary>Whether a step that has just lost its weak pairs leaves no room for another, which is the dearest of all.</summary>
    public static bool IsFull(List<PathStep> path) => Growth(path, path[^1]) * GrowthOfAStep > ReadableRelativities;

    public static bool IsCrowded(List<PathStep> path) => Growth(path, path[^1]) > CrowdedRelativities;

    public static bool IsWorthIt(PairTable table, double worth) =>
        worth >= CostOfATable + (CostOfACell * table.Values.Length);

    /// <summary>Where pairs were ruled out, a model can be smaller than the one before it, which is then of no use.</summary>
    public static List<PathStep> WithoutDetours(List<PathStep> path, PathStep chosen)
    {
        bool IsOutdone(PathStep step) =>
            path.Exists(other =>
                other.Penalty < step.Penalty && other.Relativities < step.Relativities && other.Check < step.Check
            );

        return path.FindAll(step => ReferenceEquals(step, chosen) || !IsOutdone(step));
    }

    /// <summary>The smallest readable model that is not clearly worse than the best readable one.</summary>
    public static PathStep Choose(List<PathStep> path, bool isOfCounts)
    {
        var readable = path.FindAll(step => IsReadable(path, step));
        var best = readable.MinBy(step => step.Check)!;
        var doubt = isOfCounts ? DoubtOfCounts : DoubtOfAmounts;
        return readable
            .Where(step => step.Check - best.Check <= doubt * step.StdErrorAgainst(best))
            .MinBy(step => (step.Relativities, step.Check))!;
    }

    private static int Growth(List<PathStep> path, PathStep step) => step.Relativities - path[0].Relativities;
}
