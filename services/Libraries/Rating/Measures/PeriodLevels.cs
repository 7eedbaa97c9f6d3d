using Ratebook.Protos.Review.V1;
using Ratebook.Rating.Data;

namespace Ratebook.Rating.Measures;

/// <summary>A logarithm of actual over expected, and its variance.</summary>
internal readonly record struct LogLevel(double Value, double Variance)
{
    public const double NormalQuantile = 1.959963984540054;

    public bool IsKnown => double.IsFinite(Value) && double.IsFinite(Variance) && Variance > 0;

    public Ratio? Times(double factor)
    {
        var margin = NormalQuantile * Math.Sqrt(Variance);
        return IsKnown
            ? new Ratio
            {
                Value = factor * Math.Exp(Value),
                Lower = factor * Math.Exp(Value - margin),
                Upper = factor * Math.Exp(Value + margin),
            }
            : null;
    }
}

/// <summary>How each period's claims compare with what a tariff expects of its risks.</summary>
internal sealed class PeriodLevels
{
    public PeriodLevels(RatedBook rated, BookPeriods periods, double[] classFactors)
    {
        var book = rated.Book;
        var count = periods.Names.Length;
        Years = new double[count];
        Claims = new double[count];
        Times = new double[count];
        var expected = new double[count];
        var moderate = rated.ModerateClaims(classFactors);
        for (var row = 0; row < book.Count; row++)
        {
            var period = periods.PeriodOf(row);
            Years[period] += book.Years[row];
            Times[period] += book.Years[row] * periods.TimeOf(row);
            Claims[period] += book.Counts[row];
            expected[period] += moderate[row];
        }

        // All claims count, since a threshold would turn a trend of their size into one of their number.
        var overall = Claims.Sum() / expected.Sum();
        var dispersion = Dispersion(book.Counts, moderate);
        Times = [.. Times.Zip(Years, (sum, years) => years > 0 ? sum / years : 0)];
        Frequency =
        [
            .. Claims.Zip(expected, (claims, mean) =>
                new LogLevel(Math.Log(claims / mean / overall), dispersion / claims)
            ),
        ];
        Severity = SeverityLevels(rated, periods);
    }

    public double[] Years { get; }

    public double[] Claims { get; }

    /// <summary>The mean time of each period's exposure.</summary>
    public double[] Times { get; }

    public LogLevel[] Frequency { get; }

    /// <summary>By the logarithms of the amounts, which one claim of millions hardly moves.</summary>
    public LogLevel[] Severity { get; }

    /// <summary>The variance of counts over their mean, and at least a Poisson's.</summary>
    public static double Dispersion(double[] counts, double[] means)
    {
        var total = counts.Sum();
        var scale = total / means.Sum();
        var squares = counts.Zip(means, (count, mean) => Math.Pow(count - (scale * mean), 2)).Sum();
        return total > 0 ? Math.Max(1, squares / total) : 1;
    }

    /// <summary>The yearly slope of some levels, by weighted least squares.</summary>
    public LogLevel SlopeOf(LogLevel[] levels)
    {
        var points = levels.Zip(Times, (level, time) => (level, time)).Where(point => point.level.IsKnown).ToList();
        var mean =
            points.Sum(point => point.time / point.level.Variance) / points.Sum(point => 1 / point.level.Variance);
        var squares = points.Sum(point => Math.Pow(point.time - mean, 2) / point.level.Variance);
        var products = points.Sum(point => (point.time - mean) * point.level.Value / point.level.Variance);
        return points.Count < 2 ? default : new LogLevel(products / squares, 1 / squares);
    }

    private static LogLevel[] SeverityLevels(RatedBook rated, BookPeriods periods)
    {
        var sums = new double[periods.Names.Length];
        var weights = new double[sums.Length];
        if (rated.Book.Claims is not { } claims || rated.Plan.BasePremium is null)
        {
            return new LogLevel[sums.Length];
        }

        var squares = 0.0;
        foreach (var (entry, row) in claims.Rows.Index())
        {
            var residual = Math.Log(claims.Amounts[entry] * rated.ModerateFrequency[row] / rated.ModeratePremium[row]);
            sums[periods.PeriodOf(row)] += claims.Weights[entry] * residual;
            weights[periods.PeriodOf(row)] += claims.Weights[entry];
            squares += claims.Weights[entry] * residual * residual;
        }

        var mean = sums.Sum() / weights.Sum();
        var variance = (squares - (mean * sums.Sum())) / (claims.Rows.Length - 1);

        // Amounts that do not vary at all still give a level.
        variance = Math.Max(variance, 1e-12);
        return [.. sums.Zip(weights, (sum, weight) => new LogLevel((sum / weight) - mean, variance / weight))];
    }
}
