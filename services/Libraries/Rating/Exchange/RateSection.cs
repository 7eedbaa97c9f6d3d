namespace Ratebook.Rating.Exchange;

/// <summary>What a row of a rate table describes, as its first column says.</summary>
internal enum RateSection
{
    Unknown,
    Tariff,
    Premium,
    Tail,
    Relativity,
    ExtremeRelativity,
    Loading,
    BonusMalus,
    BonusMalusTable,
    Field,
    Column,
    Advances,
    Level,
    Group,
    OtherLevel,
    ParentColumn,
    LongitudeColumn,
    LatitudeColumn,
    MaxDistance,
    Reference,
    Minimum,
    Maximum,
    Lowest,
    Highest,
    Label,
    ClassField,
    OtherClasses,
    ClassBound,
    Class,
    ClassExperience,
    Cover,
    Option,
    OnSale,
    OptionDefault,
    Scale,
    ScaleLevel,
    ScaleMove,
    Rule,
    RuleCover,
    When,
    WhenFrom,
    WhenBelow,
    Renewal,
    Discretion,
    YearsBetween,
    LookupColumn,
    LookupDefault,
    Lookup,
}

internal static class RateSections
{
    private static readonly OrderedDictionary<RateSection, string> Labels = new()
    {
        [RateSection.Tariff] = "tariff",
        [RateSection.Premium] = "premium",
        [RateSection.Tail] = "tail",
        [RateSection.Relativity] = "relativity",
        [RateSection.ExtremeRelativity] = "extreme relativity",
        [RateSection.Loading] = "loading",
        [RateSection.BonusMalus] = "bonus-malus",
        [RateSection.BonusMalusTable] = "bonus-malus table",
        [RateSection.Field] = "field",
        [RateSection.Column] = "column",
        [RateSection.Advances] = "advances",
        [RateSection.Level] = "level",
        [RateSection.Group] = "group",
        [RateSection.OtherLevel] = "other level",
        [RateSection.ParentColumn] = "parent column",
        [RateSection.LongitudeColumn] = "longitude column",
        [RateSection.LatitudeColumn] = "latitude column",
        [RateSection.MaxDistance] = "max distance",
        [RateSection.Reference] = "reference",
        [RateSection.Minimum] = "minimum",
        [RateSection.Maximum] = "maximum",
        [RateSection.Lowest] = "lowest",
        [RateSection.Highest] = "highest",
        [RateSection.Label] = "label",
        [RateSection.ClassField] = "class field",
        [RateSection.OtherClasses] = "other classes",
        [RateSection.ClassBound] = "class bound",
        [RateSection.Class] = "class",
        [RateSection.ClassExperience] = "class experience",
        [RateSection.Cover] = "cover",
        [RateSection.Option] = "option",
        [RateSection.OnSale] = "on sale",
        [RateSection.OptionDefault] = "option default",
        [RateSection.Scale] = "scale",
        [RateSection.ScaleLevel] = "scale level",
        [RateSection.ScaleMove] = "scale move",
        [RateSection.Rule] = "rule",
        [RateSection.RuleCover] = "rule cover",
        [RateSection.When] = "when",
        [RateSection.WhenFrom] = "when from",
        [RateSection.WhenBelow] = "when below",
        [RateSection.Renewal] = "renewal",
        [RateSection.Discretion] = "discretion",
        [RateSection.YearsBetween] = "years between",
        [RateSection.LookupColumn] = "lookup column",
        [RateSection.LookupDefault] = "lookup default",
        [RateSection.Lookup] = "lookup",
    };

    private static readonly Dictionary<string, RateSection> ByKeyword = Labels.ToDictionary(
        pair => Keyword.Of(pair.Value),
        pair => pair.Key
    );

    public static IEnumerable<string> Keywords => Labels.Values.Select(Keyword.Of);

    /// <summary>The section's name as an export writes it.</summary>
    public static string Label(this RateSection section) => Labels[section];

    /// <summary>Whether its rows hold for all covers together, and so name none.</summary>
    public static bool IsOfWholeProduct(this RateSection section) =>
        section is RateSection.Loading or RateSection.Renewal or RateSection.Discretion
        || section is RateSection.Rule or RateSection.RuleCover
        || section is RateSection.When or RateSection.WhenFrom or RateSection.WhenBelow
        || section is RateSection.YearsBetween
        || section is RateSection.LookupColumn or RateSection.LookupDefault or RateSection.Lookup;

    public static RateSection FromKeyword(string keyword) => ByKeyword.GetValueOrDefault(keyword, RateSection.Unknown);
}
