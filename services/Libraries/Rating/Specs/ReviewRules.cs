using Ratebook.Core;
using Ratebook.Protos.Spec.V1;
using Ratebook.Quotation;
using Ratebook.Tables;

namespace Ratebook.Rating.Specs;

/// <summary>Checks a spec's trend, development and indication.</summary>
internal static class ReviewRules
{
    public const int MaxEntries = 100_000;

    // Beyond this a rate is far more likely a percentage without its sign than a trend.
    private const double MaxRate = 1;
    private const double MinRate = -0.5;
    private const double MaxFactor = 100;

    public static void Check(Spec spec)
    {
        if (spec.Trend is { } trend)
        {
            CheckTrend(trend, spec);
        }

        if (spec.Development is { } development)
        {
            CheckDevelopment(development, spec);
        }

        Check(spec.Indication);
    }

    public static void Check(IndicationSpec? assumptions)
    {
        if (assumptions is null)
        {
            return;
        }

        double[] shares = [assumptions.Handling, assumptions.FixedExpense, assumptions.VariableExpense];
        InputException.Unless(
            shares.All(share => share is >= 0 and < 1) && assumptions.Profit is > -1 and < 1,
            "The expenses and the profit of 'indication' are shares below 1: write 12 % as 12% or 0.12.",
            "indication"
        );
        CheckRate(assumptions.PremiumTrend, "indication.premium_trend");
        CheckFactors(assumptions.OnLevel, "indication.on_level", needsCalendar: false);
    }

    /// <summary>A cover's trend, completed from the product's.</summary>
    public static Trend? Merged(Trend? ofProduct, Trend? ofCover)
    {
        if (ofProduct is null || ofCover is null)
        {
            return (ofCover ?? ofProduct)?.Clone();
        }

        return new Trend
        {
            Frequency = (ofCover.Frequency ?? ofProduct.Frequency)?.Clone(),
            Severity = (ofCover.Severity ?? ofProduct.Severity)?.Clone(),
            To = ofCover.To.Length > 0 ? ofCover.To : ofProduct.To,
            From = ofCover.From.Length > 0 ? ofCover.From : ofProduct.From,
        };
    }

    /// <summary>The one date that a spec's covers are priced for; empty without a trend.</summary>
    public static string PricedFor(this Spec spec)
    {
        var given = spec.Covers.Select(cover => cover.Trend?.To).Append(spec.Trend?.To);
        var dates = given.Where(date => date is { Length: > 0 }).Select(date => Days.Parse(date!, "trend.to"));
        var distinct = dates.Distinct().ToList();
        InputException.Unless(distinct.Count <= 1, "All covers need the same 'trend.to'. Give it once.", "trend.to");
        return distinct.Select(Days.Text).FirstOrDefault("");
    }

    /// <summary>Whether a fit has the premiums and the amounts for an indication.</summary>
    public static bool HasIndication(this Spec spec) => spec.Policies.Premium.Length > 0 && HasAmounts(spec);

    public static bool EstimatesTrend(this Spec spec) =>
        spec.Trend is { Frequency.Auto: true } or { Severity.Auto: true };

    private static void CheckTrend(Trend trend, Spec spec)
    {
        var policies = spec.Policies;
        trend.To = spec.PricedFor();
        InputException.Unless(
            trend.To.Length > 0,
            "'trend' needs 'to', the mean date of the claims to be priced. For yearly policies sold during 2027 it is "
                + "2028-01-01.",
            "trend.to"
        );
        var isDated = policies.Period.Length > 0 || policies.Start.Length > 0;
        InputException.Unless(
            isDated != trend.From.Length > 0,
            isDated
                ? "'trend.from' is for data without dates, and these rows have their own. Remove it."
                : "'trend' needs the time of each row: name 'policies.period', or 'policies.start' and 'policies.end'. "
                    + "Or give the mean date of all claims as 'trend.from'.",
            "trend.from"
        );
        trend.From = isDated ? "" : Days.Text(Days.Parse(trend.From, "trend.from"));
        InputException.Unless(
            isDated || !spec.EstimatesTrend(),
            "An automatic trend needs periods or dates of cover. State its rate.",
            "trend"
        );
        InputException.Unless(
            trend.Severity is null || HasAmounts(spec),
            "'trend.severity' needs claim amounts.",
            "trend.severity"
        );
        CheckRate(trend.Frequency, "trend.frequency");
        CheckRate(trend.Severity, "trend.severity");
    }

    private static bool HasAmounts(Spec spec) => (spec.Claims?.Amount ?? spec.Policies.AmountColumn()).Length > 0;

    private static void CheckRate(TrendRate? rate, string key)
    {
        CheckRate(rate?.Index?.Then ?? rate?.Rate ?? 0, key);

        // The entries of a file are read after the spec's text.
        if (rate?.Index is { } index and not { File.Length: > 0, Entries.Count: 0 })
        {
            InputException.Unless(index.Entries.Count >= 2, $"The index of '{key}' needs two entries or more.", key);
            var areDays = index.Entries.All(entry => Calendar.DayIn(entry.Period) is not null);
            CheckPeriods(index.Entries, key, needsCalendar: !areDays);
            InputException.Unless(
                index.Entries.All(entry => TariffChecks.IsPositive(entry.Value)),
                $"The index of '{key}' must be above 0.",
                key
            );
        }
    }

    private static void CheckRate(double rate, string key) =>
        InputException.Unless(
            rate is > MinRate and < MaxRate,
            $"'{key}' is {Wording.Number(rate)}, but it is a change a year from -50% to 100%: write 8 % as 8% or 0.08.",
            key
        );

    private static void CheckDevelopment(Development development, Spec spec)
    {
        InputException.Unless(
            spec.Policies.Period.Length > 0 || spec.Policies.Start.Length > 0,
            "'development' needs the time of each row: name 'policies.period', or 'policies.start' and 'policies.end'.",
            "development"
        );
        InputException.Unless(
            development.Triangle is null || development.Cost.Count == 0,
            "'development' takes either the factors of the cost or a triangle.",
            "development"
        );
        InputException.Unless(
            development is { Triangle: null, Cost.Count: 0 } || HasAmounts(spec),
            "The data has no amounts to develop. Give the factors of the counts as 'development.claims'.",
            "development"
        );
        CheckFactors(development.Cost, "development.cost", needsCalendar: true);
        CheckFactors(development.Claims, "development.claims", needsCalendar: true);
    }

    private static void CheckFactors(IList<PeriodValue> factors, string key, bool needsCalendar)
    {
        CheckPeriods(factors, key, needsCalendar);
        foreach (var factor in factors)
        {
            InputException.Unless(
                factor.Value is > 1 / MaxFactor and < MaxFactor,
                $"'{key}' gives {factor.Period} the factor {Wording.Number(factor.Value)}. Write a rise of 20 % as 1.2.",
                key
            );
        }
    }

    private static void CheckPeriods(IList<PeriodValue> entries, string key, bool needsCalendar)
    {
        InputException.Unless(
            entries.Count <= MaxEntries,
            $"'{key}' is past the limit of {Wording.Number(MaxEntries)} entries.",
            key
        );
        var periods = entries.Select(entry => entry.Period).ToList();
        var repeated = periods.GroupBy(Cells.LevelKey).FirstOrDefault(alike => alike.Count() > 1)?.First();
        InputException.Unless(repeated is null, $"'{key}' lists {Wording.Quoted(repeated ?? "")} twice.", key);
        if (needsCalendar)
        {
            _ = Calendar.Require(periods, $"'{key}'", key);
        }
    }
}
