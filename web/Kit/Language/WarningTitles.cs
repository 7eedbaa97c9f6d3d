namespace Ratebook.Web.Kit.Language;

/// <summary>A warning's code as a heading.</summary>
internal static class WarningTitles
{
    // Every other code reads well once its hyphens are spaces.
    private static readonly Dictionary<string, string> Titles = new()
    {
        ["aliased"] = "A term repeats others",
        ["amounts-are-means"] = "Only average claims are known",
        ["balance-unchecked"] = "The balance was not checked",
        ["bonus-malus-explodes"] = "Bonus-malus is extreme",
        ["bonus-malus-idle"] = "Bonus-malus does nothing",
        ["boundary"] = "A simpler model fits as well",
        ["charge-mismatch"] = "Cost and premium differ",
        ["claims-at-limit"] = "Claims seem cut at a limit",
        ["claims-without-cover"] = "Claims outside every cover",
        ["class-factor-stale"] = "The class factor may be old",
        ["classes-undo-fixed"] = "Classes undo a fixed relativity",
        ["calibration-tainted"] = "The calibration still has the reversed record in it",
        ["complement-unused"] = "Part of the earlier tariff is not used",
        ["count-mismatch"] = "The files count claims differently",
        ["cover-after-until"] = "Cover after the last day observed",
        ["claims-after-until"] = "Claims after the last day observed",
        ["control-ignored"] = "The indication leaves out a control",
        ["control-misses-tail"] = "A control does not hold the extreme claims",
        ["declined"] = "Risks that a rule declines",
        ["deductible-by-size"] = "One deductible relativity for small and large sums",
        ["development-carried"] = "The earlier development is used again",
        ["exposure-unit"] = "Exposure may be in another unit",
        ["factor-follows-claims"] = "A factor follows from the claims",
        ["few-exceedances"] = "Few extreme claims",
        ["filter-lifted"] = "The filter on periods is lifted",
        ["flat-extreme"] = "All risks pay the same for extreme claims",
        ["imported"] = "An imported table",
        ["infinite-mean"] = "An infinite mean claim",
        ["linex-unpriced"] = "Some histories cannot be priced",
        ["lookup-default"] = "Keys that take the lookup's default",
        ["lookup-unrated"] = "Lookup values without a rate",
        ["looks-like-sex"] = "A factor looks like a person's sex",
        ["new-scheme"] = "Class experience moves to a new scheme",
        ["nil-claims"] = "Claims without a cost",
        ["no-coordinates"] = "Levels without coordinates",
        ["no-history"] = "Every driver counts as new",
        ["no-mix"] = "The version records no mix",
        ["no-previous-premium"] = "Last year's premium is not given",
        ["no-trend"] = "The indication has no trend",
        ["not-carried"] = "An adjustment was not carried over",
        ["not-converged"] = "A fit did not converge",
        ["not-counts"] = "The losses are not counts",
        ["not-cumulative"] = "The triangle may not be cumulative",
        ["not-on-level"] = "Premiums are not at today's rates",
        ["off-balance"] = "Bonus-malus changes the book's income",
        ["origin-without-cost"] = "An origin has no cost to develop",
        ["other-start"] = "Another first day",
        ["other-version"] = "Another version is in force for some rows",
        ["outside-range"] = "Beyond the data fitted",
        ["period-as-factor"] = "The period is a rating factor",
        ["rule-not-applied"] = "A rule could not be applied",
        ["several-parents"] = "Levels with more than one parent",
        ["tariff-aged"] = "The tariff is for an earlier time",
        ["tariff-unconfirmed"] = "The version could not be confirmed",
        ["thin-levels"] = "Levels with few claims",
        ["trend-backwards"] = "The date priced is before the data",
        ["trend-ignored"] = "Costs move, and no trend allows for it",
        ["unbalanced"] = "The premium is off balance",
        ["unplaced-quotes"] = "Quotes without a level",
        ["unpriced-rows"] = "Rows that cannot be priced",
        ["unseen-level"] = "A level that the data did not have",
    };

    public static string Of(string code) =>
        Titles.TryGetValue(code, out var title) || code.Length == 0
            ? title ?? "Warning"
            : char.ToUpperInvariant(code[0]) + code[1..].Replace('-', ' ');
}
