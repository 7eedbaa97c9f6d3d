using Ratebook.Protos.Rates.V1;
using Ratebook.Protos.Review.V1;
using Ratebook.Web.Tariffs;

namespace Ratebook.Web.Models;

/// <summary>Each period's level of claims against what a tariff allows for.</summary>
internal static class TrendPlots
{
    public static bool HasTrendView(this Tariff tariff) =>
        tariff.Fit?.Indication is not null
        || tariff.Views().Exists(cover => cover.Rates.Fit is { Trend: not null } or { Controls.Count: > 0 });

    /// <summary>Of frequency and of severity, as far as the data has them.</summary>
    public static List<Plot> Of(TrendReport report)
    {
        Plot?[] plots =
        [
            Levels("Frequency", report, period => period.Frequency, period => period.AssumedFrequency),
            Levels("Severity", report, period => period.Severity, period => period.AssumedSeverity),
        ];
        return [.. plots.OfType<Plot>()];
    }

    private static Plot? Levels(
        string part,
        TrendReport report,
        Func<TrendPeriod, Ratio?> level,
        Func<TrendPeriod, double> assumed
    )
    {
        var periods = report.Periods;
        if (periods.All(period => level(period) is null))
        {
            return null;
        }

        return new(
            $"{part} by period",
            new("Period"),
            new("Level, where the tariff's is 1"),
            RatioSeries.Of("Observed", periods, period => period.Period, level),
            Series.Of("Allowed for", Mark.Line, periods, period => period.Period, period => assumed(period))
        );
    }
}
