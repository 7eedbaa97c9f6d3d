namespace Ratebook.Actuarial.Ratemaking;

/// <summary>The step from one age to the next.</summary>
/// <param name="Average">Of the origins' link ratios; NaN if none has cost at the first age.</param>
/// <param name="Selected">The ratio that projects.</param>
/// <param name="Variance">Mack's σ²; NaN if it cannot be estimated.</param>
/// <param name="Weight">The sum of the weights in the average.</param>
/// <param name="Origins">Their number.</param>
internal sealed record LinkStep(double Average, double Selected, double Variance, double Weight, int Origins);

/// <summary>The chain ladder, with the standard error of Mack (1993) in the recursive form of Mack (1999).</summary>
internal sealed class ChainLadder
{
    private readonly double[][] triangle;
    private readonly bool isVolumeWeighted;
    private readonly double tail;

    /// <param name="triangle">By origin, oldest first, the cumulative cost at each age so far.</param>
    /// <param name="isVolumeWeighted">Otherwise every origin's ratio counts the same.</param>
    /// <param name="last">An average takes so many of the latest origins.</param>
    /// <param name="selected">Link ratios in place of the averages, by the place of their first age.</param>
    /// <param name="tail">The development after the last age.</param>
    public ChainLadder(
        double[][] triangle,
        bool isVolumeWeighted,
        int last,
        IReadOnlyDictionary<int, double> selected,
        double tail
    )
    {
        this.triangle = triangle;
        this.isVolumeWeighted = isVolumeWeighted;
        this.tail = tail;
        for (var age = 0; age + 1 < triangle.Max(origin => origin.Length); age++)
        {
            var step = Estimate(age, [.. triangle.Where(origin => origin.Length > age + 1).TakeLast(last)]);
            Steps.Add(step with { Selected = selected.GetValueOrDefault(age, step.Average) });
        }
    }

    public List<LinkStep> Steps { get; } = [];

    /// <summary>The factor from the age at a place to the ultimate cost.</summary>
    public double ToUltimate(int age) => Steps.Skip(age).Aggregate(tail, (product, step) => product * step.Selected);

    public double TotalStdError() => StdError(triangle);

    public double StdErrorOf(int origin) => StdError([triangle[origin]]);

    private LinkStep Estimate(int age, double[][] origins)
    {
        // An origin without cost has no ratio, but by volume its later cost still counts.
        double[][] withCost = [.. origins.Where(origin => origin[age] > 0)];
        double WeightOf(double[] origin) => isVolumeWeighted ? origin[age] : 1;
        var weight = withCost.Sum(WeightOf);
        var developed = isVolumeWeighted
            ? origins.Sum(origin => origin[age + 1])
            : withCost.Sum(origin => origin[age + 1] / origin[age]);
        var average = weight > 0 ? developed / weight : double.NaN;
        var squares = withCost.Sum(origin => WeightOf(origin) * Math.Pow((origin[age + 1] / origin[age]) - average, 2));
        var variance = withCost.Length > 1 ? squares / (withCost.Length - 1) : ExtrapolatedVariance();
        return new LinkStep(average, average, variance, weight, withCost.Length);
    }

    // One ratio has no spread. Mack lets σ² go on falling as it did over the two ages before.
    private double ExtrapolatedVariance()
    {
        if (Steps is not [.., { Variance: var earlier }, { Variance: var later }])
        {
            return double.NaN;
        }

        var lower = Math.Min(earlier, later);
        return earlier > 0 ? Math.Min(later * later / earlier, lower) : lower;
    }

    /// <summary>Of the sum of some origins' reserves, which share the errors of the link ratios.</summary>
    private double StdError(double[][] origins)
    {
        var squaredError = 0.0;
        List<double> projected = [];
        foreach (var (age, step) in Steps.Index())
        {
            projected.AddRange(origins.Where(origin => origin.Length == age + 1).Select(origin => origin[^1]));
            if (projected.Count == 0)
            {
                continue;
            }

            var process = projected.Sum(cost => isVolumeWeighted ? cost : cost * cost);
            var estimation = Math.Pow(projected.Sum(), 2) / step.Weight;
            squaredError = (squaredError * step.Selected * step.Selected) + (step.Variance * (process + estimation));
            projected = projected.ConvertAll(cost => cost * step.Selected);
        }

        return Math.Sqrt(squaredError) * tail;
    }
}
