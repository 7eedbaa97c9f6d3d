using Ratebook.Protos.Review.V1;
using Ratebook.Rating.Measures;

namespace Ratebook.Rating.Review;

/// <summary>The actual and the expected claims of some rows. Every part adds up over rows and over covers.</summary>
internal sealed class Tally
{
    public double Years { get; set; }

    public double Claims { get; set; }

    public double ExpectedClaims { get; set; }

    public double ClaimVariance { get; set; }

    public double Cost { get; set; }

    public double ExpectedCost { get; set; }

    public double CostVariance { get; set; }

    public double Premium { get; set; }

    /// <summary>The developed cost of the rows that have a premium.</summary>
    public double CostWithPremium { get; set; }

    public double ModerateClaims { get; set; }

    /// <summary>The sum over moderate claims of their amount over the mean that the tariff gives them.</summary>
    public double Sizes { get; set; }

    public double SquaredSizes { get; set; }

    public double MeanSize => Sizes / ModerateClaims;

    /// <summary>The squared coefficient of variation of the sizes.</summary>
    public double SizeSpread => Math.Max(0, (SquaredSizes / ModerateClaims / (MeanSize * MeanSize)) - 1);

    public static Tally Sum(IEnumerable<Tally> parts) => parts.Aggregate(new Tally(), (sum, part) => sum.Add(part, 1));

    public Tally Without(Tally part) => new Tally().Add(this, 1).Add(part, -1);

    /// <param name="level">The row's name.</param>
    /// <param name="sizeSpread">That of all claims, since a few say little about their own.</param>
    public ActualAndExpected ToRow(string level, double sizeSpread)
    {
        var row = new ActualAndExpected
        {
            Level = level,
            Exposure = Years,
            Claims = Claims,
            ExpectedClaims = ExpectedClaims,
            Frequency = RatioOf(Claims, ExpectedClaims, ClaimVariance),
        };
        if (ExpectedCost > 0)
        {
            row.Cost = Cost;
            row.ExpectedCost = ExpectedCost;
            row.CostRatio = RatioOf(Cost, ExpectedCost, CostVariance);
            row.Severity = new LogLevel(Math.Log(MeanSize), Math.Max(sizeSpread, SizeSpread) / ModerateClaims).Times(1);
        }

        if (ExpectedCost > 0 && Premium > 0)
        {
            var development = Cost > 0 ? CostWithPremium / Cost : 1;
            var scale = ExpectedCost * development / Premium;
            row.Premium = Premium;
            row.LossRatio = new Ratio
            {
                Value = CostWithPremium / Premium,
                Lower = row.CostRatio.Lower * scale,
                Upper = row.CostRatio.Upper * scale,
            };
        }

        return row;
    }

    // On the scale of square roots a count's error hardly depends on its mean, and no claim at all still has an interval.
    private static Ratio RatioOf(double actual, double expected, double variance)
    {
        var root = Math.Sqrt(actual / expected);
        var margin = LogLevel.NormalQuantile * Math.Sqrt(variance) / expected / 2;
        var upperRoot = Math.Sqrt((actual / expected) + (variance / (expected * expected)));
        return new Ratio
        {
            Value = actual / expected,
            Lower = Math.Pow(Math.Max(0, root - margin), 2),
            Upper = Math.Pow(upperRoot + margin, 2),
        };
    }

    private Tally Add(Tally other, double sign)
    {
        Years += sign * other.Years;
        Claims += sign * other.Claims;
        ExpectedClaims += sign * other.ExpectedClaims;
        ClaimVariance += sign * other.ClaimVariance;
        Cost += sign * other.Cost;
        ExpectedCost += sign * other.ExpectedCost;
        CostVariance += sign * other.CostVariance;
        Premium += sign * other.Premium;
        CostWithPremium += sign * other.CostWithPremium;
        ModerateClaims += sign * other.ModerateClaims;
        Sizes += sign * other.Sizes;
        SquaredSizes += sign * other.SquaredSizes;
        return this;
    }
}
