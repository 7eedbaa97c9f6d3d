using System.Text.Json;
using Ratebook.Core;
using Ratebook.Pricing;

namespace Ratebook.Quotation;

/// <summary>Writes a file's premiums unrounded, and each total as money.</summary>
internal static class PricedJson
{
    public static void Write(RiskTable risks, PricedRow[] prices, IEnumerable<Notice> warnings, Stream output)
    {
        var currency = risks.Product.Plan.Currency;
        using var json = new Utf8JsonWriter(output, JsonOutput.Options);
        json.WriteStartObject();
        json.WriteString("tariff", risks.Product.Plan.Name);
        json.WriteString("currency", currency.Code);
        json.WriteStartArray("quotes");
        foreach (var (row, price) in prices.Index())
        {
            var total = price.WhyUnpriced is null ? (double)currency.Round(price.Total) : double.NaN;
            json.WriteStartObject();
            json.WriteNumber("row", risks.Table.LineOf(row));
            json.WriteNumberOrNull("moderate_premium", price.Moderate);
            json.WriteNumberOrNull("extreme_premium", price.Extreme);
            json.WriteNumberOrNull("pure_premium", price.Pure);
            json.WriteNumberOrNull("class_factor", price.ClassFactor);
            json.WriteNumberOrNull("bonus_malus_factor", price.BonusMalusFactor);
            json.WriteNumberOrNull("total_premium", total);
            WriteDetails(json, risks, price);
            json.WriteRowOutcome(risks, row, price.Refusal);
            json.WriteEndObject();
            json.FlushIfFull();
        }

        json.WriteEndArray();
        json.WriteWarnings(warnings);
        json.WriteEndObject();
    }

    private static void WriteDetails(Utf8JsonWriter json, RiskTable risks, in PricedRow price)
    {
        json.WriteString("outcome", price.Refusal is null ? price.Outcome.Word() : null);
        if (price.Details is not { } details)
        {
            return;
        }

        if (!risks.Product.Plan.Rules.IsEmpty)
        {
            var rules = details.Terms.Rules ?? [];
            WriteTexts(
                json,
                "reasons",
                rules.Where(rule => rule.Outcome != Outcome.Accept).Select(rule => rule.Reason)
            );
            WriteTexts(json, "rules_applied", price.Outcome == Outcome.Decline ? [] : price.FactorRules);
        }

        if (risks.Product.HasCovers)
        {
            WriteCovers(json, risks.Product, details);
        }

        if (details.ScaleLevel is { } level && risks.Covers[0].Plan.Scale is { } scale)
        {
            json.WriteNumber("bonus_malus_level", level);
            json.WriteNumber("next_level_without_claims", scale.Next(level, claims: 0));
        }

        if (risks.PolicyTerms.HasPrevious)
        {
            json.WriteNumberOrNull("renewal_adjustment", price.Total - details.Unbounded);
        }
    }

    private static void WriteTexts(Utf8JsonWriter json, string name, IEnumerable<string> texts)
    {
        json.WriteStartArray(name);
        foreach (var text in texts)
        {
            json.WriteStringValue(text);
        }

        json.WriteEndArray();
    }

    private static void WriteCovers(Utf8JsonWriter json, CheckedProduct product, RowDetails details)
    {
        json.WriteStartArray("covers");
        foreach (var (place, premium) in details.PurePremiums.Index().Where(cover => cover.Item > 0))
        {
            json.WriteStartObject();
            json.WriteString("cover", product.Covers[place].Name);
            json.WriteNumber("pure_premium", premium);
            json.WriteNumber("risk_premium", details.RiskPremiums[place]);
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }
}
