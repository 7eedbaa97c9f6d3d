using Ratebook.Protos.Rates.V1;
using Ratebook.Protos.Review.V1;
using Ratebook.Rating.Exchange;

namespace Ratebook.Rating.Documents;

// Trend, control factors and development.
public static partial class Figures
{
    public static IEnumerable<Figure> Trends(Tariff tariff) => ByCover(tariff, rates => Trend(rates.Fit));

    /// <summary>Nothing for a fit of one period without any of them.</summary>
    public static IEnumerable<Figure> Trend(FitReport fit) =>
        [
            .. TrendFacts(fit.Trend),
            .. TrendPeriods(fit.Trend),
            .. fit.Controls.Select(Control),
            .. ChainLadder(fit.Trend?.ChainLadder),
        ];

    public static IEnumerable<Figure> ChainLadder(ChainLadder? ladder)
    {
        if (ladder is null)
        {
            yield break;
        }

        yield return Table(
            $"Link ratios, by the {ladder.Average} average",
            ladder.Links,
            textColumns: 1,
            ("Ages", link => $"{Core.Wording.Number(link.Age)} to {Core.Wording.Number(link.NextAge)}"),
            ("Origins", link => Fixed(link.Origins, 0)),
            ("Average", link => Fixed(link.Average.If(link.HasAverage), 4)),
            ("Selected", link => Fixed(link.Selected, 4)),
            ("To ultimate", link => Fixed(link.ToUltimate, 4))
        );
        yield return Table(
            "Development",
            ladder.Origins,
            textColumns: 1,
            ("Origin", origin => origin.Origin),
            ("Latest", origin => Fixed(origin.Latest, 2)),
            ("Factor", origin => Fixed(origin.Factor, 4)),
            ("Ultimate", origin => Fixed(origin.Ultimate, 2)),
            ("Reserve", origin => Fixed(origin.Reserve, 2)),
            ("Std. error", origin => Fixed(origin.StdError.If(origin.HasStdError), 2))
        );
        yield return Facts(
            "All origins",
            ("Tail factor", Fixed(ladder.Tail, 4)),
            ("Reserve", Fixed(ladder.Reserve, 2)),
            ("Mack's standard error", Fixed(ladder.StdError.If(ladder.HasStdError), 2))
        );
    }

    private static IEnumerable<Figure> TrendFacts(TrendReport? report) =>
        report is not { To.Length: > 0 }
            ? []
            :
            [
                Facts(
                    "Trend",
                    ("Mean date of the data", report.MeanDate),
                    ("Mean date of the claims priced", report.To),
                    ("Frequency", InWords(report.Frequency)),
                    ("Severity", InWords(report.Severity))
                ),
            ];

    private static string InWords(AppliedTrend? trend)
    {
        if (trend is null)
        {
            return "none";
        }

        var interval = trend.Estimate is { } found ? $", {Percent(found.Lower)} to {Percent(found.Upper)}" : "";
        return $"{Percent(trend.Rate)} a year ({trend.Source}{interval}), × {Fixed(trend.Factor, 4)}";
    }

    private static IEnumerable<Figure> TrendPeriods(TrendReport? report)
    {
        if (report is null || (report.Periods.Count < 2 && report.Periods.All(period => period.Development == 1)))
        {
            yield break;
        }

        yield return Table(
            "Periods, against the tariff's level",
            report.Periods,
            textColumns: 1,
            ("Period", period => period.Period),
            ("Exposure", period => Fixed(period.Exposure, 0)),
            ("Claims", period => Fixed(period.Claims, 0)),
            ("Development", period => Fixed(period.Development, 3)),
            ("Frequency", period => WithInterval(period.Frequency)),
            ("Allowed for", period => Fixed(period.AssumedFrequency, 3)),
            ("Severity", period => WithInterval(period.Severity)),
            ("Allowed for", period => period.Severity is null ? "" : Fixed(period.AssumedSeverity, 3))
        );
    }

    private static Figure Control(ControlFactor control)
    {
        var field = control.Field;
        var held = field.Kind == FieldKind.Numeric ? Core.Wording.Number(field.Reference) : field.BaseLevel;
        return Table(
            $"Control factor {field.Name}, held at {held}",
            control.Factor.Rates,
            textColumns: 1,
            ("Level", rate => rate.Levels[0].Length > 0 ? rate.Levels[0] : "each unit"),
            ("Frequency", rate => Fixed(rate.Frequency, 4)),
            ("Severity", rate => Fixed(rate.Severity.If(rate.HasSeverity), 4))
        );
    }

    private static string WithInterval(Ratio? ratio) =>
        ratio is null ? "" : $"{Fixed(ratio.Value, 3)} ({Fixed(ratio.Lower, 2)}–{Fixed(ratio.Upper, 2)})";
}
