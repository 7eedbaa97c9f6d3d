using Ratebook.Core;
using Ratebook.Protos.Review.V1;
using Ratebook.Protos.Spec.V1;
using Ratebook.Quotation;
using Ratebook.Rating.Data;
using Ratebook.Rating.Measures;
using Ratebook.Rating.Specs;

namespace Ratebook.Rating.Fitting;

/// <summary>Shows how a fit's claims moved with time, and warns of a movement that nothing allows for.</summary>
internal sealed class TrendReporting
{
    private const double StdErrorsOfChance = 3;
    private const double MaterialSlope = 0.02;
    private const int MaxPeriods = 600;

    private readonly RatedBook rated;
    private readonly Spec spec;
    private readonly BookPeriods periods;
    private readonly PeriodLevels levels;

    private TrendReporting(RatedBook rated, BookPeriods periods, double[] classFactors)
    {
        this.rated = rated;
        this.periods = periods;
        spec = rated.Tariff.Message.Spec;
        levels = new PeriodLevels(rated, periods, classFactors);
    }

    /// <summary>Null if the data has no calendar.</summary>
    public static TrendReport? Of(RatedBook rated, double[] classFactors, List<Notice> warnings)
    {
        var periods = new BookPeriods(rated.Book);
        if (periods.Names is [BookPeriods.Whole])
        {
            return Undated(rated.Book, rated.Tariff.Message.Spec);
        }

        var reporting = new TrendReporting(rated, periods, classFactors);
        warnings.AddRange(reporting.IgnoredTrend());
        return periods.Stretches is null ? null : reporting.Report(periods.Stretches, warnings);
    }

    private static TrendReport? Undated(Book book, Spec spec) =>
        spec.Trend is { From.Length: > 0 } trend
            ? Summary(new Restating(book, spec), spec, Restating.TimeOf(trend.From))
            : null;

    private static TrendReport Summary(Restating restating, Spec spec, double meanTime)
    {
        var years = spec.Trend is null ? 0 : Restating.TimeOf(spec.Trend.To) - meanTime;
        AppliedTrend? Describe(TrendRate? rate, EstimatedTrend? estimate, TrendCurve curve)
        {
            if (rate is null)
            {
                return null;
            }

            var factor = 1 / curve.LevelAt(meanTime);
            var ofIndex = Math.Abs(years) > 0.01 ? Math.Pow(factor, 1 / years) - 1 : 0;
            return new AppliedTrend
            {
                Source =
                    rate.Auto ? "estimated"
                    : rate.Index is null ? "stated"
                    : "index",
                Rate = rate.Index is null ? estimate?.Rate ?? rate.Rate : ofIndex,
                Estimate = estimate?.Clone(),
                Factor = factor,
            };
        }

        return new TrendReport
        {
            To = spec.Trend?.To ?? "",
            MeanDate = Days.Text(Calendar.DayOf(meanTime)),
            Frequency = Describe(spec.Trend?.Frequency, spec.Restatement?.Frequency, restating.Frequency),
            Severity = Describe(spec.Trend?.Severity, spec.Restatement?.Severity, restating.Severity),
        };
    }

    private TrendReport Report(Stretch[] stretches, List<Notice> warnings)
    {
        var book = rated.Book;
        var restating = new Restating(book, spec);
        var meanTime = levels.Times.Zip(levels.Years, (time, years) => time * years).Sum() / levels.Years.Sum();
        var report = Summary(restating, spec, meanTime);
        var lastDay = Calendar.DayOf(stretches.Max(period => period.To)).AddDays(-1);
        report.LastDay = Days.Text(book.Columns.LastDayObserved() ?? lastDay);
        report.Periods.Add(stretches.Length <= MaxPeriods ? Periods(restating) : []);
        if (spec.Development?.Triangle is { } triangle)
        {
            report.ChainLadder = Triangles.Develop(triangle);
            warnings.AddRange(report.ChainLadder.Warnings.Select(warning => new Notice(warning.Code, warning.Message)));
        }

        if (spec.Trend is not null && Restating.TimeOf(spec.Trend.To) < meanTime)
        {
            var message = $"'trend.to' is {spec.Trend.To}, before the data's mean date of {report.MeanDate}.";
            warnings.Add(new Notice("trend-backwards", $"{message} The claims are taken back in time."));
        }

        return report;
    }

    private IEnumerable<TrendPeriod> Periods(Restating restating)
    {
        var book = rated.Book;
        var sums = new (double Development, double Frequency, double Cost)[periods.Names.Length];
        for (var row = 0; row < book.Count; row++)
        {
            ref var sum = ref sums[periods.PeriodOf(row)];
            var share = book.Years[row] / levels.Years[periods.PeriodOf(row)];
            var (frequency, cost) = rated.Controls?.At(book.TableRow(row)) ?? (1, 1);
            sum.Development += share * (spec.Development is null ? 1 : restating.CostDevelopment(row));
            sum.Frequency += share * frequency;
            sum.Cost += share * cost;
        }

        return Enumerable.Range(0, sums.Length).Where(period => levels.Years[period] > 0).Select(Describe);

        TrendPeriod Describe(int period)
        {
            var time = levels.Times[period];
            var frequency = restating.Frequency.LevelAt(time) * sums[period].Frequency;
            var severity = restating.Severity.LevelAt(time) * sums[period].Cost / sums[period].Frequency;
            return new TrendPeriod
            {
                Period = periods.Names[period],
                Time = time,
                Exposure = levels.Years[period],
                Claims = levels.Claims[period],
                Frequency = levels.Frequency[period].Times(frequency),
                AssumedFrequency = frequency,
                Severity = levels.Severity[period].Times(severity),
                AssumedSeverity = severity,
                Development = Math.Round(sums[period].Development, 12),
            };
        }
    }

    private IEnumerable<Notice> IgnoredTrend()
    {
        bool IsAllowedFor(TrendRate? trend, IEnumerable<string>? factors) =>
            trend is not null || spec.ControlsPeriod(factors);
        (string Part, LogLevel Slope)[] parts =
        [
            (
                "frequency",
                IsAllowedFor(spec.Trend?.Frequency, spec.Frequency.Factors) ? default : levels.SlopeOf(levels.Frequency)
            ),
            (
                "severity",
                IsAllowedFor(spec.Trend?.Severity, spec.Severity?.Factors) ? default : levels.SlopeOf(levels.Severity)
            ),
        ];

        // A cost can move clearly though its noisier part does not, and two parts that cancel need no trend.
        var cost = new LogLevel(parts.Sum(part => part.Slope.Value), parts.Sum(part => part.Slope.Variance));
        bool IsClear(LogLevel slope) => Math.Abs(slope.Value) > StdErrorsOfChance * Math.Sqrt(slope.Variance);
        if (Math.Abs(cost.Value) < MaterialSlope || !(IsClear(cost) || parts.Any(part => IsClear(part.Slope))))
        {
            yield break;
        }

        var unit = periods.Stretches is null ? "period" : "year";
        var moves = parts
            .Where(part => part.Slope.IsKnown)
            .Select(part => $"{part.Part} by {Wording.Number(Math.Round(100 * double.ExpM1(part.Slope.Value), 1))} %");
        var advice = cost.Value < 0 ? " If the latest claims are not all known yet, give 'development'." : "";
        yield return new Notice(
            "trend-ignored",
            $"The cost of like risks clearly moves from period to period: {string.Join(" and ", moves)} a {unit}. The "
                + $"tariff charges the average of the past. Give 'trend', or make the period a control factor.{advice}"
        );
    }
}
