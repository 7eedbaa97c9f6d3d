using Ratebook.Protos.Common.V1;
using Ratebook.Protos.Rates.V1;
using Ratebook.Protos.Review.V1;
using Ratebook.Protos.Scoring.V1;
using Ratebook.Protos.Severity.V1;
using Ratebook.Protos.Tail.V1;

namespace Ratebook.Rating.Documents;

/// <summary>The charts of the model report, as SVG.</summary>
internal static class ReportCharts
{
    // A level with hardly any claims has so wide an interval that it would flatten the rest of the chart.
    private const double MaxDrawnRelativity = 100;

    public static string Relativities(RateFactor factor)
    {
        var frequencies = new List<ChartPoint>();
        var selected = new List<ChartPoint>();
        var intervals = new List<Series>();
        foreach (var (position, rate) in factor.Rates.Index())
        {
            selected.Add(new(position, rate.Selected));
            if (rate.HasFrequency)
            {
                frequencies.Add(new(position, rate.Frequency));
            }

            if (rate.FrequencyInterval is { Upper: < MaxDrawnRelativity } interval)
            {
                intervals.Add(new("", Mark.Whisker, [new(position, interval.Lower), new(position, interval.Upper)]));
            }
        }

        var levels = factor.Rates.Select(rate => rate.Levels[0]).ToList();
        var axis = ChartAxis.OfLabels(levels.Count);
        Series[] series =
        [
            new("", Mark.Dashes, [new(axis.From, 1), new(axis.To, 1)]),
            .. intervals,
            new("frequency, 95 % interval", Mark.Dots, frequencies),
            new("selected relativity", Mark.Line, selected),
        ];
        return SvgChart.Draw(factor.Name, "", series, levels);
    }

    /// <summary>Each period's level of frequency and of severity, beside what the tariff allows for.</summary>
    public static string Trends(TrendReport? report) =>
        report is not { Periods.Count: > 1 }
            ? ""
            : Trend("Frequency", report, period => (period.Frequency, period.AssumedFrequency))
                + Trend("Severity", report, period => (period.Severity, period.AssumedSeverity));

    /// <summary>Observed quantiles against a model's, with the diagonal of a perfect fit.</summary>
    public static string QuantilePlot(string title, string xTitle, IReadOnlyList<Point> points)
    {
        if (points.Count == 0)
        {
            return "";
        }

        var first = points[0].X;
        var last = points[^1].X;
        var observed = new Series("observed", Mark.Dots, PointsOf(points));
        var diagonal = new Series("a perfect fit", Mark.Dashes, [new(first, first), new(last, last)]);
        return SvgChart.Draw(title, xTitle, [observed, diagonal]);
    }

    public static string DevianceResiduals(SeverityModel model)
    {
        var residuals = new Series("", Mark.Dots, PointsOf(model.DevianceResiduals));
        return SvgChart.Draw("Deviance residuals", "fitted mean", [residuals]);
    }

    public static string MeanExcess(TailPlots plots)
    {
        var points = plots.MeanExcess.Select(point => new ChartPoint(point.Threshold, point.Value));
        return SvgChart.Draw("Mean excess", "threshold", [new("", Mark.Dots, points)]);
    }

    public static string Lift(string measure, Score score)
    {
        var actual = score.Lift.Select(bucket => new ChartPoint(bucket.Bucket, bucket.Actual));
        var expected = score.Lift.Select(bucket => new ChartPoint(bucket.Bucket, bucket.Expected));
        Series[] series = [new("actual", Mark.Dots, actual), new("expected", Mark.Line, expected)];
        return SvgChart.Draw($"Lift of {measure}", "bucket of equal exposure", series);
    }

    public static string LorenzCurve(string measure, Score score)
    {
        var curve = new Series("share of claims", Mark.Line, PointsOf(score.Lorenz));
        var diagonal = new Series("no model", Mark.Dashes, [new(0, 0), new(1, 1)]);
        return SvgChart.Draw($"Lorenz curve of {measure}", "share of exposure", [curve, diagonal]);
    }

    private static IEnumerable<ChartPoint> PointsOf(IEnumerable<Point> points) =>
        points.Select(point => new ChartPoint(point.X, point.Y));

    private static string Trend(
        string part,
        TrendReport report,
        Func<TrendPeriod, (Ratio? Found, double Assumed)> levelsOf
    )
    {
        var periods = report.Periods.Select((period, place) => (X: place, Levels: levelsOf(period))).ToList();
        var found = periods
            .Where(period => period.Levels.Found is not null)
            .Select(period => (period.X, Level: period.Levels.Found!))
            .ToList();
        Series[] series =
        [
            .. found.Select(point => new Series(
                "",
                Mark.Whisker,
                [new(point.X, point.Level.Lower), new(point.X, point.Level.Upper)]
            )),
            new("found, 95 % interval", Mark.Dots, found.Select(point => new ChartPoint(point.X, point.Level.Value))),
            new("allowed for", Mark.Line, periods.Select(period => new ChartPoint(period.X, period.Levels.Assumed))),
        ];
        var names = report.Periods.Select(period => period.Period).ToList();
        return found.Count == 0 ? "" : SvgChart.Draw($"{part} against the tariff's level", "", series, names);
    }
}
