namespace Ratebook.Pricing;

/// <summary>What a line of a quote stands for.</summary>
/// <param name="Code">Its name for programs.</param>
internal sealed record LineKind(string Code)
{
    public static LineKind Base { get; } = new("base");

    public static LineKind Relativity { get; } = new("relativity");

    public static LineKind ZeroPart { get; } = new("zero-part");

    public static LineKind Class { get; } = new("class");

    public static LineKind BonusMalus { get; } = new("bonus-malus");

    public static LineKind OffBalance { get; } = new("off-balance");

    public static LineKind Extreme { get; } = new("extreme");

    public static LineKind Rule { get; } = new("rule");

    public static LineKind Underwriter { get; } = new("underwriter");

    public static LineKind Renewal { get; } = new("renewal");

    public static LineKind Of(Loading loading) => new(loading.LineKind);
}

/// <summary>A step from the base premium to the total.</summary>
/// <param name="Kind">What it stands for.</param>
/// <param name="Amount">What it adds.</param>
/// <param name="Factor">The multiplier, if the step is one.</param>
/// <param name="Name">For a relativity, the factor; for a rule, its name.</param>
/// <param name="Level">For a relativity, the level or value; for the class factor, the class.</param>
/// <param name="Cover">Empty for a line of the whole policy.</param>
internal readonly record struct PriceLine(
    LineKind Kind,
    decimal Amount,
    double? Factor = null,
    string Name = "",
    string Level = "",
    string Cover = ""
);
