using Ratebook.Protos.Spec.V1;
using Ratebook.Tables;
using Ratebook.Web.Tariffs;

namespace Ratebook.Web.Models;

/// <summary>A frequency relativity that is set and not estimated.</summary>
public sealed record FixedLevel(string Factor, string Level, double Relativity);

/// <summary>
/// One cover's models while they are edited. A spec without covers has one of these, with an empty name.
/// <see cref="CoverDrafts"/> turns it into a message and back.
/// </summary>
public sealed class CoverDraft
{
    /// <summary>What it started from, which has the order of the terms and all that the form does not edit.</summary>
    public CoverSpec Origin { get; init; } = new();

    public string Name { get; set; } = "";

    public string Label { get; set; } = "";

    /// <summary>Its values of the claims file's column of types.</summary>
    public List<string> Types { get; init; } = [];

    /// <summary>The column that says who holds it; empty if everybody does.</summary>
    public string Held { get; set; } = "";

    public string FrequencyFamily { get; set; } = "";

    /// <summary>Empty for a model of counts alone.</summary>
    public string SeverityFamily { get; set; } = "";

    public bool SelectsFrequency { get; set; }

    public bool SelectsSeverity { get; set; }

    public bool SearchesZeroFactors { get; set; }

    public bool FindsPairs { get; set; }

    public double? ClassFloor { get; set; }

    public double? ClassCap { get; set; }

    public string SumInsured { get; set; } = "";

    public PenaltyDraft FrequencyPenalty { get; init; } = new();

    public PenaltyDraft SeverityPenalty { get; init; } = new();

    public TailDraft Tail { get; init; } = new();

    public BonusMalusDraft BonusMalus { get; init; } = new();

    public OptionDraft Deductible { get; init; } = new();

    public OptionDraft Limit { get; init; } = new();

    /// <summary>Its own. Whatever this leaves out is the product's.</summary>
    public TrendDraft Trend { get; set; } = new();

    public DevelopmentDraft Development { get; set; } = new();

    /// <summary>The terms ticked for each part, sorted so that the same ticks give the same JSON.</summary>
    public Dictionary<ModelPart, List<string>> Terms { get; init; } =
        Enum.GetValues<ModelPart>().ToDictionary(part => part, _ => new List<string>());

    public List<FixedLevel> Fixed { get; init; } = [];

    internal string Title => string.IsNullOrWhiteSpace(Label) ? Name : Label;

    internal bool HasSeverity => SeverityFamily != "";

    internal bool HasAmounts => HasSeverity || Tail.Kind != TailKind.None;

    internal bool HasOptions => Deductible.Amounts.Count > 0 || Limit.Amounts.Count > 0 || SumInsured != "";

    internal bool HasZeroPart =>
        CountFamilyChoice.All.Any(family => family.HasZeroPart && family.Name == FrequencyFamily);

    /// <summary>Whether terms can be chosen for a part, as the other settings are now.</summary>
    public bool Has(ModelPart part) =>
        part switch
        {
            ModelPart.Zero => HasZeroPart && !SearchesZeroFactors,
            ModelPart.Severity => HasSeverity,
            ModelPart.Extreme => Tail is { Kind: not TailKind.None, Frequency: TailDraft.Proportional },
            _ => true,
        };

    /// <summary>The key of a field that the product has too.</summary>
    public string Key(string key) => $"covers.{Name}.{key}";

    public PenaltyDraft PenaltyOf(ModelPart part) => part == ModelPart.Severity ? SeverityPenalty : FrequencyPenalty;

    public bool Uses(string term) => Terms.Values.Any(terms => terms.Contains(term));

    public void Use(string term, ModelPart part, bool isUsed = true)
    {
        var terms = Terms[part];
        terms.Remove(term);
        if (isUsed)
        {
            terms.Add(term);
            terms.Sort(StringComparer.Ordinal);
        }
    }

    public void Forget(string term)
    {
        foreach (var terms in Terms.Values)
        {
            terms.Remove(term);
        }

        Fixed.RemoveAll(FixedOf(term).Contains);
    }

    public List<FixedLevel> FixedOf(string factor) =>
        Fixed.FindAll(given => Cells.NameKey(given.Factor) == Cells.NameKey(factor));

    public void Fix(string factor, string level, double relativity)
    {
        Fixed.RemoveAll(FixedOf(factor).FindAll(given => given.Level == level).Contains);
        Fixed.Add(new FixedLevel(factor, level, relativity));
    }
}
