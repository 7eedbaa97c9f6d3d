namespace Ratebook.Web.Kit.Language;

/// <summary>A key of the spec as the pages know it.</summary>
/// <param name="Label">The label of its field.</param>
/// <param name="Field">The key of the field that sets it.</param>
public sealed record SpecKey(string Label, string Field)
{
    /// <summary>The cover whose field it is, if the key names one.</summary>
    public string? Cover { get; init; }

    /// <summary>It is set with the portfolio's column roles, and not with the model.</summary>
    public bool IsRole =>
        Field.Split('.') is ["claims", ..] or ["policies", not ("premium" or "offset" or "where"), ..];
}

/// <summary>The services' messages name keys of the YAML spec. This gives the field that stands for each.</summary>
internal static class SpecKeys
{
    private static readonly Dictionary<string, string> Labels = new()
    {
        ["policies.id"] = "Policy id",
        ["policies.period"] = "Period",
        ["policies.exposure"] = "Exposure",
        ["policies.exposure_unit"] = "Unit of exposure",
        ["policies.start"] = "First day of cover",
        ["policies.end"] = "Last day of cover",
        ["policies.end_exclusive"] = "The end column is the first day without cover",
        ["policies.until"] = "Last day observed",
        ["policies.claims"] = "Number of claims",
        ["policies.amount"] = "Cost of claims",
        ["policies.mean_amount"] = "Average claim",
        ["policies.history_years"] = "Years of history",
        ["policies.history_claims"] = "Claims in that history",
        ["policies.premium"] = "Earned premium",
        ["policies.offset"] = "Offset",
        ["policies.where"] = "Row filter",
        ["claims.policy"] = "Claim's policy",
        ["claims.period"] = "Claim's period",
        ["claims.date"] = "Claim's date",
        ["claims.amount"] = "Claim's amount",
        ["claims.id"] = "Claim's id",
        ["claims.type"] = "Claim's type",
        ["frequency.family"] = "Frequency family",
        ["frequency.select"] = "Drop frequency factors that fail a 5 % test",
        ["frequency.penalty"] = "Frequency penalty",
        ["frequency.seed"] = "Seed of the frequency's folds",
        ["frequency.interactions"] = "Find two-way tables",
        ["severity.penalty"] = "Severity penalty",
        ["severity.seed"] = "Seed of the severity's folds",
        ["complement"] = "Draw towards",
        ["severity.family"] = "Severity family",
        ["severity.select"] = "Drop severity factors that fail a 5 % test",
        ["tail.threshold"] = "Threshold",
        ["tail.limit"] = "Limit for one claim",
        ["tail.frequency"] = "Their premium",
        ["tail.from"] = "Scan from",
        ["tail.to"] = "Scan to",
        ["tail.step"] = "Scan step",
        ["tail.seed"] = "Scan seed",
        ["tail.max_share"] = "Most claims above it, %",
        ["credibility.floor"] = "Lowest class factor",
        ["credibility.cap"] = "Highest class factor",
        ["rebalance"] = "Rebalance to the observed cost",
        ["holdout.share"] = "Policies held out, %",
        ["holdout.seed"] = "Holdout seed",
        ["holdout.periods"] = "Or periods held out",
        ["bonus_malus.predictor"] = "Claim history",
        ["bonus_malus.loss"] = "Loss",
        ["bonus_malus.asymmetry"] = "Asymmetry",
        ["bonus_malus.shape"] = "Prior shape",
        ["bonus_malus.floor"] = "Lowest factor",
        ["bonus_malus.cap"] = "Highest factor",
        ["bonus_malus.count_share"] = "Share that moves",
        ["bonus_malus.years"] = "Usual years of history",
        ["bonus_malus.basis"] = "Measure a history against",
        ["bonus_malus.dependence"] = "Estimate it",
        ["bonus_malus.scale.levels"] = "Number of levels",
        ["bonus_malus.scale.entry"] = "A new driver's level",
        ["bonus_malus.scale.penalty"] = "Up for a claim",
        ["bonus_malus.scale.bonus"] = "Down without one",
        ["bonus_malus.scale.transitions"] = "Or each level's moves",
        ["bonus_malus.scale.relativities"] = "Relativities of the levels",
        ["bonus_malus.scale.column"] = "Column of the level",
        ["deductible.default"] = "Default deductible",
        ["deductible.column"] = "Column of the deductible",
        ["deductible.net"] = "Claims were recorded",
        ["limit.options"] = "Limits on sale",
        ["limit.default"] = "Default limit",
        ["limit.column"] = "Column of the limit",
        ["trend.frequency"] = "Frequency trend",
        ["trend.severity"] = "Severity trend",
        ["trend.to"] = "Date priced",
        ["trend.from"] = "Mean date of the data",
        ["development"] = "Development",
        ["development.cost"] = "Factors of the cost",
        ["development.claims"] = "Factors of late claims",
        ["indication.handling"] = "Handling, % of losses",
        ["indication.fixed_expense"] = "Fixed expenses, %",
        ["indication.variable_expense"] = "Variable expenses, %",
        ["indication.profit"] = "Profit, %",
        ["indication.premium_trend"] = "Premium trend, % a year",
        ["indication.on_level"] = "On-level factors",
        ["renewal.previous"] = "Column of last year's premium",
        ["renewal.min"] = "Lowest change, %",
        ["renewal.max"] = "Highest change, %",
        ["discretion.min"] = "Largest discount, %",
        ["discretion.max"] = "Largest load, %",
    };

    // These have no field of their own, so they lead to the nearest one.
    private static readonly Dictionary<string, SpecKey> Parts = new()
    {
        ["policies.file"] = new("Policy file", "policies.id"),
        ["claims.file"] = new("Claims file", "claims.policy"),
        ["frequency.factors"] = new("Frequency factors", "frequency.family"),
        ["frequency.zero_factors"] = new("Factors of the zero part", "frequency.family"),
        ["frequency.fixed"] = new("Fixed relativities", "frequency.family"),
        ["severity.factors"] = new("Severity factors", "severity.family"),
        ["tail.factors"] = new("Factors of extreme claims", "tail.frequency"),
        ["credibility.classes"] = new("Class factors", "frequency.family"),
        ["complement.file"] = new("Draw towards", "complement"),
        ["complement.tariff"] = new("Draw towards", "complement"),
        ["trend"] = new("Trend", "trend.severity"),
        ["development.triangle"] = new("Triangle", "development"),
        ["indication"] = new("the indication", "indication.handling"),
        ["loadings"] = new("loadings", "loadings.safety"),
        ["bonus_malus.scale"] = new("the scale", "bonus_malus.scale.levels"),
        ["deductible.options"] = new("Deductibles on sale", "deductible"),
        ["limit.net"] = new("Claims were recorded", "deductible.net"),
    };

    private static readonly Dictionary<string, SpecKey> OfACover = new()
    {
        ["name"] = new("Name", "cover label"),
        ["label"] = new("Label of the cover", "cover label"),
        ["types"] = new("Its claim types", "types"),
        ["held"] = new("Held by", "held"),
        ["frequency"] = new("Frequency family", "frequency.family"),
        ["severity"] = new("Severity family", "severity.family"),
        ["tail"] = new("Extreme claims", "tail"),
        ["credibility"] = new("Class factors", "frequency.family"),
        ["bonus_malus"] = new("Claim history", "bonus_malus.predictor"),
        ["deductible"] = new("Deductibles on sale", "deductible"),
        ["limit"] = new("Limits on sale", "limit.options"),
        ["sum_insured"] = new("Sum insured", "sum_insured"),
    };

    private static readonly Dictionary<string, string> OfARule = new()
    {
        ["name"] = "Name of the rule",
        ["when"] = "When",
        ["factor"] = "Its factor",
        ["outcome"] = "What it does",
        ["reason"] = "Reason on the quote",
        ["covers"] = "Only for these covers",
    };

    private static readonly Dictionary<string, string> OfAFactor = new()
    {
        ["type"] = "Enters as",
        ["transform"] = "Enters as",
        ["bands"] = "Cut points",
        ["groups"] = "Groups",
        ["base"] = "Base",
        ["from"] = "Column",
        ["advances"] = "Grows by one each year",
        ["label"] = "Label",
        ["labels"] = "Labels of levels",
        ["range"] = "Accepted values",
        ["monotone"] = "Direction",
        ["near"] = "Longitude and latitude",
        ["parent"] = "Parent",
        ["lookup"] = "Lookup table",
        ["control"] = "As a control, held at",
        ["years_between"] = "The years between two dates",
    };

    public static string Label(string key) => Labels[key];

    /// <summary>Null for text that is no key.</summary>
    public static SpecKey? Find(string key)
    {
        if (Labels.TryGetValue(key, out var label))
        {
            return new SpecKey(label, key);
        }

        if (Tariffs.LoadingField.All.FirstOrDefault(loading => loading.FormName == key) is { } named)
        {
            return new SpecKey(named.Label, key);
        }

        return key.Split('.') switch
        {
            ["factors", _, .., var last] when OfAFactor.TryGetValue(last, out var part) => new SpecKey(
                $"{part} ({key["factors.".Length..^(last.Length + 1)]})",
                key
            ),
            ["factors", _, ..] => new SpecKey(key["factors.".Length..], $"{key}.type"),
            ["frequency", "fixed", var factor, ..] => new SpecKey(
                $"Fixed relativities ({factor})",
                $"factors.{factor}.type"
            ),
            ["covers", var cover, _, ..] => InCover(cover, key[$"covers.{cover}.".Length..]),
            ["rules", var rule, var last] when OfARule.TryGetValue(last, out var part) => new SpecKey(
                $"{part} ({rule})",
                key
            ),
            _ => Parts.GetValueOrDefault(key),
        };
    }

    private static SpecKey? InCover(string cover, string key) =>
        (OfACover.GetValueOrDefault(key) ?? Find(key)) is { } own
            ? own with
            {
                Label = $"{own.Label} ({cover})",
                Cover = cover,
            }
            : null;
}
