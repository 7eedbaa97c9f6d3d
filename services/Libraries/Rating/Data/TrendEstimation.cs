using Ratebook.Actuarial.Regression;
using Ratebook.Core;
using Ratebook.Protos.Spec.V1;
using Ratebook.Quotation;
using Ratebook.Rating.Specs;

namespace Ratebook.Rating.Data;

/// <summary>
/// Estimates an automatic trend as the slope of time in a regression on the model's own factors, so that a changing
/// mix of risks is not taken for trend.
/// </summary>
internal static class TrendEstimation
{
    private const string Time = "(time)";

    // A factor with more levels would need a penalty, and its mix drifts too evenly to bend the slope much.
    private const int MaxLevels = 500;

    /// <param name="data">Developed, and without the trends that are to be estimated.</param>
    public static Restatement Of(Dataset data)
    {
        var spec = data.Spec;
        var found = new Restatement();
        if (spec.Development is not null && BookPeriods.LatestIn(data.Book.Table, data.Book.Columns) is { } latest)
        {
            found.Latest = latest;
        }

        if (!spec.EstimatesTrend())
        {
            return found;
        }

        var periods = new BookPeriods(data.Book);
        var mean = periods.MeanTime();
        double[] times = [.. Enumerable.Range(0, data.Book.Count).Select(row => periods.TimeOf(row) - mean)];
        found.Frequency = spec.Trend.Frequency is { Auto: true } ? OfFrequency(data, times) : null;
        found.Severity = spec.Trend.Severity is { Auto: true } ? OfSeverity(data, times, mean) : null;
        return found;
    }

    // It counts all claims, since inflation alone would move some from moderate to extreme.
    private static EstimatedTrend OfFrequency(Dataset data, double[] times)
    {
        var book = data.Book;
        var effects = Effects(data, data.Spec.Frequency?.Factors, rows: null, times);
        var offsets = KnownMultipliers.Of(data)?.Select(multiplier => Math.Log(multiplier)).ToArray();
        var fit = new CountRegression(book.Counts, book.Exposure, offsets).Fit(CountFamily.QuasiPoisson, effects);
        return SlopeOf(fit, "trend.frequency");
    }

    private static EstimatedTrend OfSeverity(Dataset data, double[] times, double meanTime)
    {
        var claims = data.Amounts;
        InputException.Unless(
            claims.Rows.Length > 1,
            "There are too few claims to estimate a trend.",
            "trend.severity"
        );
        double TimeOf(int row, int entry) => claims.Times?[entry] is { } time ? time - meanTime : times[row];

        // The threshold would hide part of the trend, so all claims count. Their logarithms keep one of millions
        // from setting the slope.
        var spec = data.Spec;
        var stated = AmountFamily.All.FirstOrDefault(family => family.Name == spec.Severity?.Family);
        var family = spec.Tail is null && stated is not null ? stated : AmountFamily.Lognormal;
        var effects = Effects(data, spec.Severity?.Factors, claims.Rows, [.. claims.Rows.Select(TimeOf)]);
        if (spec.SumInsured.Length > 0)
        {
            // Sums insured rise with prices too, and a premium that follows them must not be trended twice.
            var sums = data.Book.Table.Column(spec.SumInsured).Numbers();
            double[] rates =
            [
                .. claims.Amounts.Zip(claims.Rows, (amount, row) => amount / sums[data.Book.TableRow(row)]),
            ];
            claims = rates.All(TariffChecks.IsPositive) ? claims with { Amounts = rates } : claims;
        }

        return SlopeOf(AmountFit.Of(family, claims.Amounts, claims.Weights, effects), "trend.severity");
    }

    private static List<Effect> Effects(Dataset data, IEnumerable<string>? factors, int[]? rows, double[] times)
    {
        bool IsSmall(string effect) =>
            SpecRules.Parts(data.Spec, effect).Aggregate(1L, (cells, name) => cells * data.Field(name).Exposure.Length)
            <= MaxLevels;

        // Rising deductibles lower what is claimed, and the tariff prices them apart.
        var deductible = data.Spec.Deductible?.Column ?? "";
        string[] names =
        [
            .. factors ?? [],
            .. data.Book.Table.Find(deductible) is null ? Array.Empty<string>() : [deductible],
        ];

        // Of two aliased terms the later is dropped, which must be time and not a factor that stands for it.
        return [.. data.Effects(names.Where(IsSmall), rows), new Effect(Factor.Numeric(Time, times))];
    }

    private static EstimatedTrend SlopeOf(RegressionFit fit, string key)
    {
        var slope = fit.Coefficients.FirstOrDefault(estimate => estimate.Term.Name == Time);
        if (slope is not { Lower: { } lower, Upper: { } upper } || !double.IsFinite(Math.Exp(upper)))
        {
            throw new InputException(
                $"'{key}' cannot be estimated: the data has only one period, or a factor stands for time. State its rate.",
                key
            );
        }

        return new EstimatedTrend
        {
            Rate = double.ExpM1(slope.Value),
            Lower = double.ExpM1(lower),
            Upper = double.ExpM1(upper),
        };
    }
}
