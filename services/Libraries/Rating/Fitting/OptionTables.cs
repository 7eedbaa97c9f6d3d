using Ratebook.Core;
using Ratebook.Protos.Rates.V1;
using Ratebook.Protos.Spec.V1;
using Ratebook.Quotation;
using Ratebook.Rating.Data;
using Ratebook.Rating.Specs;

namespace Ratebook.Rating.Fitting;

/// <summary>Adds the deductible, the limit, the sum insured and the offset to a rate table, as factors like any other.</summary>
internal sealed class OptionTables(Tariff tariff, Dataset data)
{
    // So many claims of exactly a limit on sale are no coincidence.
    private const int ClaimsAtALimit = 3;

    public void Add(List<Notice> warnings)
    {
        if (OptionOffsets.SumInsuredOf(data) is { } sumInsured)
        {
            AddProportional(sumInsured, "Sum insured", new LayerCost(1, Math.E, Math.E));
        }

        if (KnownMultipliers.FieldOf(data) is { } offset)
        {
            AddProportional(offset, "Offset", new LayerCost(Math.E, Math.E, Math.E));
        }

        if (OptionPrices.Of(data) is not { } prices)
        {
            return;
        }

        if (data.Spec.Deductible is { } deductible)
        {
            AddDeductible(deductible, prices);
        }

        if (data.Spec.Limit is { } limit)
        {
            AddLimit(limit, prices);
        }

        if (data.Spec is { Deductible: not null, Limit: not null })
        {
            AddBoth(prices);
        }

        warnings.AddRange(Doubts());
        warnings.AddRange(DeductibleReview.Warnings(data, prices));
    }

    private static LayerCost Over(LayerCost first, LayerCost second) =>
        new(first.Claims / second.Claims, first.Cost / second.Cost, first.ExtremeCost / second.ExtremeCost);

    private static RateFactor FactorOf(params string[] fields) =>
        new() { Name = string.Join(':', fields), Fields = { fields } };

    private void AddProportional(BookField field, string label, LayerCost perUnit)
    {
        // A relativity of e for each unit of the logarithm makes the premium proportional.
        var rate = RateOf(perUnit, "");
        rate.Exposure = field.Exposure[0];
        rate.Claims = data.SharedModerateCounts.Sum();
        tariff.Fields.Add(new RatingField(field.Field) { Label = label });
        tariff.Factors.Add(new RateFactor(FactorOf(field.Field.Name)) { Rates = { rate } });
    }

    private void AddDeductible(OptionSpec option, OptionPrices prices)
    {
        var rates = prices.Deductibles.ToDictionary(
            amount => amount,
            amount => RateOf(prices.RelativityOf(amount), OptionChoice.LevelOf(amount))
        );
        var counts = data.SharedModerateCounts;
        for (var row = 0; row < data.Book.Count; row++)
        {
            var rate = rates[prices.DeductibleOf(row)];
            rate.Exposure += data.Book.Exposure[row];
            rate.Claims += counts[row];
        }

        AddField(OptionChoice.Deductible, "Deductible", option, prices.Deductibles, prices.Deductibles[0]);
        tariff.Factors.Add(new RateFactor(FactorOf(OptionChoice.Deductible)) { Rates = { rates.Values } });
    }

    private void AddLimit(OptionSpec option, OptionPrices prices)
    {
        double[] rising = [.. prices.Limits.Order()];
        var rates = rising.Select(amount =>
            RateOf(prices.RelativityOf(prices.Deductibles[0], amount), OptionChoice.LevelOf(amount))
        );
        AddField(OptionChoice.Limit, "Limit", option, rising, double.PositiveInfinity);
        tariff.Factors.Add(new RateFactor(FactorOf(OptionChoice.Limit)) { Rates = { rates } });
    }

    // A limit takes off a larger share of what a higher deductible leaves.
    private void AddBoth(OptionPrices prices)
    {
        var factor = FactorOf(OptionChoice.Deductible, OptionChoice.Limit);
        foreach (var deductible in prices.Deductibles)
        {
            foreach (var limit in prices.Limits.Order())
            {
                var ofLimit = Over(prices.RelativityOf(deductible, limit), prices.RelativityOf(deductible));
                var beyondEach = Over(ofLimit, prices.RelativityOf(prices.Deductibles[0], limit));
                factor.Rates.Add(RateOf(beyondEach, OptionChoice.LevelOf(deductible), OptionChoice.LevelOf(limit)));
            }
        }

        tariff.Factors.Add(factor);
    }

    private void AddField(string kind, string label, OptionSpec option, double[] amounts, double baseAmount)
    {
        var offered = option.Options.Select(amount => OptionRules.LevelOf(amount, kind)).OrderBy(OptionChoice.AmountOf);
        tariff.Fields.Add(
            new RatingField
            {
                Name = kind,
                Label = label,
                Column = option.Column == kind ? "" : option.Column,
                Kind = FieldKind.Categorical,
                Levels = { amounts.Select(OptionChoice.LevelOf) },
                BaseLevel = OptionChoice.LevelOf(baseAmount),
                Option = new FieldOption
                {
                    Kind = kind,
                    Offered = { offered },
                    Default = option.HasDefault ? OptionRules.LevelOf(option.Default, kind) : "",
                },
            }
        );
    }

    private Rate RateOf(LayerCost relativity, params string[] levels)
    {
        var rate = new Rate
        {
            Levels = { levels },
            Frequency = relativity.Claims,
            Severity = relativity.Cost / relativity.Claims,
            Fitted = relativity.Cost,
            Selected = relativity.Cost,
        };
        if (data.Spec.Tail is not null)
        {
            rate.Extreme = relativity.ExtremeCost / relativity.Claims;
        }

        return rate;
    }

    private IEnumerable<Notice> Doubts()
    {
        var claims = data.Amounts;
        var pooled = claims.Weights.Where(weight => weight > 1).Sum();
        if (pooled > 0)
        {
            yield return new Notice(
                "amounts-are-means",
                $"{Wording.Count((long)pooled, "claim")} are known only by their policy's total. Averages spread less than "
                    + "claims do, so deductibles and limits are priced less well. Give a claims file."
            );
        }

        foreach (var limit in data.Spec.Limit?.Options.Where(amount => amount > 0) ?? [])
        {
            var cutOff = claims.Amounts.Count(amount => amount == limit);
            if (cutOff >= ClaimsAtALimit)
            {
                yield return new Notice(
                    "claims-at-limit",
                    $"{Wording.Count(cutOff, "claim")} cost exactly {Wording.Number(limit)}, so they seem to have been cut "
                        + "at that limit. Higher limits are then priced too low. Give the claims' cost before any limit."
                );
            }
        }
    }
}
