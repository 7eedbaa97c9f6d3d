using Ratebook.Core;
using Ratebook.Pricing;
using Ratebook.Protos.Rates.V1;

namespace Ratebook.Quotation;

/// <summary>Checks a tariff's deductibles and limits, whose relativities may have been edited by hand.</summary>
internal static class OptionChecks
{
    // Two options may cost the same, but for the rounding of their relativities' product.
    public const double Noise = 1e-9;

    public static void CheckFields(Tariff tariff)
    {
        var options = tariff.Fields.Where(field => field.Option is not null).ToList();
        tariff.Require(
            options.DistinctBy(field => field.Option.Kind).Count() == options.Count,
            "it can have one deductible and one limit"
        );
        foreach (var field in options)
        {
            var name = Wording.Quoted(field.Name);
            var option = field.Option;
            var areAmounts = field.Levels.All(level => OptionChoice.LevelOf(OptionChoice.AmountOf(level)) == level);
            tariff.Require(
                option.Kind is OptionChoice.Deductible or OptionChoice.Limit
                    && field.Kind == FieldKind.Categorical
                    && areAmounts,
                $"{name} must be a deductible or a limit, whose levels are plain amounts or '{OptionChoice.NoLimit}'"
            );
            tariff.Require(
                option.Offered.Count > 0 && option.Offered.Append(field.BaseLevel).All(field.Levels.Contains),
                $"the amounts on sale and the base of {name} must be among its levels"
            );
            tariff.Require(
                option.Default.Length == 0 || option.Offered.Contains(option.Default),
                $"the default of {name} must be on sale"
            );
        }
    }

    /// <summary>Less cover never costs more, whatever else the risk has.</summary>
    public static void CheckOrder(Tariff tariff, RatingPlan plan)
    {
        foreach (var (place, field) in tariff.Fields.Index().Where(pair => pair.Item.Option is not null))
        {
            var tables = plan.Factors.Where(factor => factor.Places.Contains(place)).ToList();
            int[] partners = [.. tables.SelectMany(table => table.Places).Where(other => other != place).Distinct()];
            tariff.Require(
                partners.All(other => tariff.Fields[other].Option is not null),
                $"{Wording.Quoted(field.Name)} can share a table only with another option"
            );
            var risk = new RiskValue[plan.Variables.Length];
            var partnerLevels = partners is [var partner] ? plan.Variables[partner].Levels.Length : 1;
            for (var level = 0; level < partnerLevels; level++)
            {
                Array.Fill(risk, new RiskValue(level, double.NaN));
                CheckOrder(tariff, place, tables, risk);
            }
        }
    }

    private static void CheckOrder(Tariff tariff, int place, List<RelativityTable> tables, RiskValue[] risk)
    {
        var field = tariff.Fields[place];
        var direction = field.Option.Kind == OptionChoice.Deductible ? 1 : -1;
        var fromMostCover = field.Levels.Index().OrderBy(level => direction * OptionChoice.AmountOf(level.Item));
        var (moderateBefore, extremeBefore, nameBefore) = (double.MaxValue, double.MaxValue, "");
        foreach (var (level, name) in fromMostCover)
        {
            risk[place] = new RiskValue(level, double.NaN);
            var moderate = tables.Aggregate(1.0, (product, table) => product * table.For(risk).Premium);
            var extreme = tables.Aggregate(1.0, (product, table) => product * table.For(risk).ExtremePremium);
            tariff.Require(
                moderate / moderateBefore <= 1 + Noise && extreme / extremeBefore <= 1 + Noise,
                $"the {field.Option.Kind} {name} would cost more than {nameBefore}, which gives more cover"
            );
            (moderateBefore, extremeBefore, nameBefore) = (moderate, extreme, name);
        }
    }
}
