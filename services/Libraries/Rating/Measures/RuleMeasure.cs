using Ratebook.Core;
using Ratebook.Pricing;
using Ratebook.Protos.Scoring.V1;
using Ratebook.Quotation;
using Ratebook.Tables;

namespace Ratebook.Rating.Measures;

/// <summary>Measures what a tariff's rules and its bounds on renewals do to a book, by pricing it with and without each.</summary>
internal sealed class RuleMeasure
{
    private readonly RiskTable risks;
    private readonly ProductPlan plan;
    private readonly PricedRow[] rows;

    private RuleMeasure(RiskTable risks, PricedRow[] rows)
    {
        this.risks = risks;
        this.rows = rows;
        plan = risks.Product.Plan;
    }

    /// <summary>Null for a tariff that has neither, or no prices.</summary>
    /// <param name="product">Has the rules.</param>
    /// <param name="table">The book.</param>
    /// <param name="lastYear">Its premiums stand for last year's, if the book has no column of them.</param>
    /// <param name="cancel">Stops the work.</param>
    public static RuleEffects? Of(
        CheckedProduct product,
        Table table,
        CheckedProduct? lastYear,
        CancellationToken cancel
    )
    {
        if (product.Plan is { Rules.IsEmpty: true, Renewal: null } || product.Covers[0].Plan.BasePremium is null)
        {
            return null;
        }

        var risks = new RiskTable(product, table, lastYear?.Term, RowsAre.Portfolio);
        var measure = new RuleMeasure(risks, risks.Price(cancel: cancel));
        var effects = new RuleEffects
        {
            Policies = measure.rows.Count(row => row.Refusal is null),
            Total = measure.rows.Where(row => row.WhyUnpriced is null).Sum(row => row.Total),
            Rows = { product.Plan.Rules.Select(measure.EffectOf) },
        };
        effects.Warnings.Add(risks.Rules.Checks(discountsOnly: false).SelectMany(check => check.Summary(table)));
        effects.Warnings.Add(measure.Unpriced());
        if (product.Plan.Renewal is { } bounds)
        {
            measure.AddRenewals(effects, bounds, lastYear, cancel);
        }

        return effects;
    }

    private static string KindOf(PricingRule rule)
    {
        if (rule.Outcome != Outcome.Accept)
        {
            return rule.Outcome.Word();
        }

        return rule.IsDiscount ? "discount" : "load";
    }

    private static string Percent(double change) => $"{(change > 0 ? "+" : "")}{Wording.Number(change * 100)} %";

    private RuleEffect EffectOf(PricingRule rule, int place)
    {
        var effect = new RuleEffect { Name = rule.Name, Kind = KindOf(rule) };
        if (!risks.Rules.CanTest(place))
        {
            return effect;
        }

        // A risk that is declined gets no discount and needs no underwriter.
        var affected = rows.Where(row => row.Details?.Terms.Rules?.Contains(rule) is true)
            .Where(row => rule.Outcome == Outcome.Decline || row.WhyUnpriced is null)
            .ToList();
        effect.Policies = affected.Count;
        if (rule.Outcome != Outcome.Decline)
        {
            effect.Amount = affected.Sum(row =>
                rule.Outcome == Outcome.Refer ? row.Total : AddedBy(rule, row.Details!)
            );
        }

        return effect;
    }

    private double AddedBy(PricingRule rule, RowDetails row)
    {
        var without = row.Terms with { Rules = [.. row.Terms.Rules!.Where(other => other != rule)] };
        return row.Unbounded - plan.Price(row.RiskPremiums, without).Unbounded;
    }

    private IEnumerable<Notice> Unpriced()
    {
        var reason = rows.Select(row => row.Refusal).FirstOrDefault(refusal => refusal is not null);
        var refused = RowNotes.Where(risks.Table, row => rows[row].Refusal is not null);
        return refused.Notice("unpriced-rows", $"the tariff cannot price them, so they are left out. {reason}");
    }

    private void AddRenewals(
        RuleEffects effects,
        ChangeBounds bounds,
        CheckedProduct? lastYear,
        CancellationToken cancel
    )
    {
        var cap = new RuleEffect { Name = $"Renewals change by at most {Percent(bounds.Max)}", Kind = "renewal-cap" };
        var floor = new RuleEffect
        {
            Name = $"Renewals change by at least {Percent(bounds.Min)}",
            Kind = "renewal-floor",
        };
        effects.Rows.Add(risks.Product.Message.Renewal.HasMax ? [cap] : []);
        effects.Rows.Add(risks.Product.Message.Renewal.HasMin ? [floor] : []);

        var column = Wording.Quoted(risks.Product.Message.Renewal.Previous);
        if (!risks.PolicyTerms.HasPrevious && lastYear is null)
        {
            effects.RenewalBasis =
                $"The book has no column {column}. Compare with last year's tariff to see what the bounds cost.";
            return;
        }

        var earlier = risks.PolicyTerms.HasPrevious
            ? null
            : new RiskTable(lastYear!, risks.Table, risks.Product.Term, RowsAre.Portfolio).PriceForAYear(cancel);
        effects.RenewalBasis = earlier is null
            ? $"Last year's premiums are those of the column {column}."
            : "Last year's premiums are what the earlier tariff charges for the same risks.";
        var changes = rows.Select((row, place) => ChangeByBounds(row, earlier?[place])).ToList();
        cap.Policies = changes.Count(change => change < 0);
        cap.Amount = changes.Where(change => change < 0).Sum();
        floor.Policies = changes.Count(change => change > 0);
        floor.Amount = changes.Where(change => change > 0).Sum();
    }

    private double ChangeByBounds(PricedRow row, PricedRow? earlier)
    {
        if (row is not { WhyUnpriced: null, Details: { } details } || earlier is { WhyUnpriced: not null })
        {
            return 0;
        }

        var total = earlier is { } last
            ? plan.Price(details.RiskPremiums, details.Terms with { Previous = last.Total }).Total
            : row.Total;
        return total - details.Unbounded;
    }
}
