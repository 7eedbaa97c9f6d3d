using System.Globalization;
using Ratebook.Pricing;
using Ratebook.Protos.Rates.V1;
using Ratebook.Protos.Review.V1;
using Ratebook.Protos.Scoring.V1;
using Ratebook.Quotation;
using Ratebook.Rating.Data;
using Ratebook.Rating.Measures;
using Ratebook.Tables;

namespace Ratebook.Rating.Review;

/// <summary>Walks a book's risk premium from one tariff to the next: first the trend, then the level, then the relativities.</summary>
internal static class PremiumSplits
{
    public static PremiumSplit Of(
        CheckedProduct before,
        CheckedProduct after,
        Comparison comparison,
        PremiumChanges changes
    )
    {
        var atStart = 0.0;
        var trended = 0.0;
        var levelled = 0.0;
        var atEnd = 0.0;
        foreach (var (name, oldPremium, newPremium) in changes.RiskPremiums())
        {
            var old = Find(before, name);
            var now = Find(after, name);
            atStart += oldPremium;
            atEnd += newPremium;

            // A cover that comes or goes has no base risk on both sides, and counts as level.
            trended += old is null || now is null ? oldPremium : oldPremium * TrendBetween(old.Message, now.Message);
            levelled +=
                old is null || now is null
                    ? newPremium
                    : oldPremium * PremiumAtBaseOf(old, now) / PremiumAtBaseOf(old, old);
        }

        return new PremiumSplit
        {
            Total = comparison.AverageChange,
            Trend = (trended / atStart) - 1,
            Level = (levelled / trended) - 1,
            Relativities = (atEnd / levelled) - 1,
            Loadings = ((1 + comparison.AverageChange) / (atEnd / atStart)) - 1,
            OldAverage = comparison.OldTotal / comparison.Policies,
            NewAverage = comparison.NewTotal / comparison.Policies,
        };
    }

    public static CheckedTariff? Find(CheckedProduct product, string cover) =>
        product.Covers.FirstOrDefault(own => Cells.NameKey(own.Name) == Cells.NameKey(cover))?.Rates;

    /// <summary>A tariff without a trend was priced for the mean date of its data.</summary>
    private static double TrendBetween(Tariff old, Tariff now)
    {
        string?[] dates = [old.PricedFor, old.Fit?.Trend?.MeanDate, now.Fit.Trend?.MeanDate];
        if (now.Spec.Trend is null || Array.Find(dates, date => date is { Length: > 0 }) is not { } from)
        {
            return 1;
        }

        var time = Restating.TimeOf(from);
        return 1 / (Restating.FrequencyOf(now.Spec).LevelAt(time) * Restating.SeverityOf(now.Spec).LevelAt(time));
    }

    /// <summary>What one tariff charges for the base risk of another. Where that has no value, its own base serves.</summary>
    private static double PremiumAtBaseOf(CheckedTariff owner, CheckedTariff pricing)
    {
        var values = new RiskValue[pricing.Readers.Length];
        foreach (var (place, field) in pricing.Message.Fields.Index())
        {
            var reader = pricing.Readers[place];
            var theirs = owner.Message.Fields.FirstOrDefault(other => other.Name == field.Name);
            var value = ValueAtBaseOf(theirs ?? field, reader);
            values[place] = value.IsRefused ? ValueAtBaseOf(field, reader) : value;
        }

        var rate = pricing.Plan.Rate(values);
        return rate.Premium + rate.ExtremePremium;
    }

    private static RiskValue ValueAtBaseOf(RatingField field, VariableReader reader)
    {
        var level = reader.Variable.IsNumeric ? -1 : reader.LevelNamed(field.BaseLevel);
        if (level >= 0 || field.Kind == FieldKind.Categorical)
        {
            return new RiskValue(level, double.NaN);
        }

        return reader.Read(field.Reference.ToString("0.############", CultureInfo.InvariantCulture), "point");
    }
}
