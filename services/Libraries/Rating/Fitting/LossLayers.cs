using Ratebook.Actuarial.Tail;

namespace Ratebook.Rating.Fitting;

/// <summary>What some claims come to under a deductible and a limit.</summary>
/// <param name="Claims">The moderate claims that are still paid.</param>
/// <param name="Cost">Their cost.</param>
/// <param name="ExtremeCost">The cost of the claims that are still extreme, for each one that was.</param>
internal readonly record struct LayerCost(double Claims, double Cost, double ExtremeCost);

/// <summary>A fitted tail, and the most that one claim can cost.</summary>
internal sealed record ClaimTail(double Threshold, GeneralisedPareto Excess, double Limit);

/// <summary>
/// Prices a further deductible and a limit on a sample of payments. Moderate payments count as they are. Extreme ones
/// count as draws from the tail, and become moderate if the deductible takes them below its threshold.
/// </summary>
internal sealed class LossLayers
{
    private readonly List<(double Amount, double Weight)> moderate = [];
    private readonly double extremeClaims;
    private readonly ClaimTail? tail;

    public LossLayers(IEnumerable<(double Amount, double Weight)> payments, ClaimTail? tail)
    {
        this.tail = tail;
        foreach (var payment in payments)
        {
            if (payment.Amount > tail?.Threshold)
            {
                extremeClaims += payment.Weight;
            }
            else
            {
                moderate.Add(payment);
            }
        }
    }

    /// <summary>The limit caps what is paid after the deductible.</summary>
    public LayerCost Under(double deductible, double limit)
    {
        var claims = 0.0;
        var cost = 0.0;
        foreach (var (amount, weight) in moderate.Where(payment => payment.Amount > deductible))
        {
            claims += weight;
            cost += weight * Math.Min(amount - deductible, limit);
        }

        if (tail is null)
        {
            return new LayerCost(claims, cost, ExtremeCost: 1);
        }

        var staysExtreme = tail.Excess.Survival(deductible);
        var isPaid = tail.Excess.Survival(deductible - tail.Threshold);
        var moderateTop = Math.Min(limit, tail.Threshold);
        var upToTop = LimitedMean(tail, deductible + moderateTop) - LimitedMean(tail, deductible);
        var ofFormerlyExtreme = Math.Max(0, upToTop - (staysExtreme * moderateTop));

        var extremeTop = Math.Min(limit, tail.Limit);
        var upToLimit = LimitedMean(tail, deductible + extremeTop) - LimitedMean(tail, deductible);
        return new LayerCost(
            claims + (extremeClaims * (isPaid - staysExtreme)),
            cost + (extremeClaims * ofFormerlyExtreme),
            upToLimit - ofFormerlyExtreme
        );
    }

    /// <summary>E[min(Y, top)] for an extreme payment Y.</summary>
    private static double LimitedMean(ClaimTail tail, double top)
    {
        double? limit = double.IsFinite(top) ? top : null;
        var mean = GeneralisedPareto.MeanClaim(tail.Threshold, tail.Excess.Shape, tail.Excess.Scale, limit);
        return mean ?? double.PositiveInfinity;
    }
}
