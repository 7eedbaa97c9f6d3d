using Ratebook.Pricing;
using Ratebook.Protos.Spec.V1;
using Ratebook.Quotation;
using Ratebook.Tables;

namespace Ratebook.Rating.Specs;

/// <summary>What a spec says about the columns of its files.</summary>
internal static class SpecColumns
{
    /// <summary>The policy file's columns that have a role. A role without a column gives an empty name.</summary>
    public static string[] RoleColumns(this PolicyColumns policies) =>
        [
            policies.Id,
            .. policies.MoreId,
            policies.Period,
            policies.Exposure,
            policies.Claims,
            policies.Amount,
            policies.MeanAmount,
            policies.Start,
            policies.End,
            policies.HistoryYears,
            policies.HistoryClaims,
            policies.Premium,
            policies.Offset,
            .. policies.Where.Select(condition => condition.Field),
        ];

    /// <summary>The claims file's columns that have a role. A role without a column gives an empty name.</summary>
    public static string[] RoleColumns(this ClaimColumns claims) =>
        [claims.Policy, .. claims.MorePolicy, claims.Id, claims.Period, claims.Amount, claims.Date, claims.Type];

    /// <summary>The columns that together identify a policy; none if the spec names no id.</summary>
    public static string[] IdColumns(this PolicyColumns policies) =>
        policies.Id.Length > 0 ? [policies.Id, .. policies.MoreId] : [];

    /// <summary>The columns that together give a claim's policy.</summary>
    public static string[] PolicyIdColumns(this ClaimColumns claims) => [claims.Policy, .. claims.MorePolicy];

    /// <summary>The policy file's column of totals or of averages; empty if it has neither.</summary>
    public static string AmountColumn(this PolicyColumns policies) =>
        policies.MeanAmount.Length > 0 ? policies.MeanAmount : policies.Amount;

    public static ExposureUnit Unit(this PolicyColumns policies) =>
        ExposureUnit.Parse(policies.ExposureUnit, "policies.exposure_unit");

    public static DateOnly? LastDayObserved(this PolicyColumns policies) =>
        policies.Until.Length > 0 ? Cells.ParseDate(policies.Until, "policies.until") : null;

    /// <summary>The columns that the factors and risk classes read.</summary>
    public static IEnumerable<string> RatingColumns(this Spec spec)
    {
        var undeclaredClasses = spec.Credibility?.Classes.Except(spec.Factors.Select(rule => rule.Name)) ?? [];
        var links = spec.Factors.SelectMany(LinkColumns);
        return spec.Factors.Select(rule => rule.ColumnName()).Union(undeclaredClasses).Union(links);
    }

    /// <summary>What a file gives for the derived factors.</summary>
    public static IEnumerable<string> InputColumns(this Spec spec) =>
        spec.Factors.Where(rule => rule.IsDerived()).SelectMany(DerivedRules.Inputs);

    /// <summary>The columns that covers, options, scales, rules and renewals read, if a file has them.</summary>
    public static IEnumerable<string> ProductColumns(this Spec spec)
    {
        var own = new CoverSpec
        {
            Deductible = spec.Deductible,
            Limit = spec.Limit,
            SumInsured = spec.SumInsured,
            BonusMalus = spec.BonusMalus,
        };
        var ofCovers = spec.Covers.Prepend(own).SelectMany(ColumnsOf);
        var prefixes = spec.Covers.Select(cover => HistoryColumns.PrefixOf(cover.Name)).Prepend("");
        var ofRecords = prefixes.SelectMany(prefix =>
            HistoryColumns.After(prefix).Names.Append(prefix + HistoryColumns.StandardLevel)
        );
        var ofRules = spec.Rules.SelectMany(rule => rule.When).Select(condition => condition.Field);
        return [.. ofCovers, .. ofRecords, .. ofRules, spec.Renewal?.Previous ?? "", DateColumns.Standard.Start];

        static string[] ColumnsOf(CoverSpec cover) =>
            [
                cover.Held,
                cover.Deductible?.Column ?? "",
                cover.Limit?.Column ?? "",
                cover.SumInsured,
                cover.BonusMalus?.Scale?.Column ?? "",
            ];
    }

    /// <summary>The columns that link a factor's levels: that of their parent, or those of their coordinates.</summary>
    public static string[] LinkColumns(this FactorRule rule) => rule.Parent.Length > 0 ? [rule.Parent] : [.. rule.Near];

    /// <summary>Null if the policy file has no dates of cover.</summary>
    public static DateColumns? Dates(this PolicyColumns policies) =>
        policies.Start.Length > 0 ? new DateColumns(policies.Start, policies.End, policies.EndExclusive) : null;

    /// <summary>The key that names the column of claim amounts, in whichever file has them.</summary>
    public static string AmountKey(this Spec spec) => spec.Claims is null ? spec.Policies.AmountKey() : "claims.amount";

    public static string AmountKey(this PolicyColumns policies) =>
        policies.MeanAmount.Length > 0 ? "policies.mean_amount" : "policies.amount";
}
