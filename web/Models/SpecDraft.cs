using System.Text.Json.Serialization;
using Ratebook.Protos.Portfolios.V1;
using Ratebook.Protos.Spec.V1;
using Ratebook.Tables;
using Ratebook.Web.Tariffs;

namespace Ratebook.Web.Models;

/// <summary>
/// The model page's form. <see cref="SpecDrafts"/> turns it into a spec and back, and as JSON it outlives a reload.
/// </summary>
public sealed class SpecDraft
{
    /// <summary>It rebalances, lets extreme claims follow the risk, and bounds the experience factors.</summary>
    public const int Version2 = 2;

    public string PortfolioId { get; set; } = "";

    [JsonIgnore]
    public Portfolio Portfolio { get; private set; } = new();

    /// <summary>The column roles, and all else of the spec that the form has no field for.</summary>
    [JsonRequired]
    public Spec Unedited { get; init; } = new();

    /// <summary>The version whose adjustments a fit may repeat; empty if there is none.</summary>
    public string BasedOn { get; set; } = "";

    public bool CarriesOver { get; set; } = true;

    public int Version { get; set; }

    public string Name { get; set; } = "";

    public string Currency { get; set; } = "";

    /// <summary>The name of the tariff file that a penalty draws towards; empty if there is none.</summary>
    public string Complement { get; set; } = "";

    public bool Rebalances { get; set; }

    public bool TestsFactors { get; set; }

    public double? HoldoutShare { get; set; }

    public int? HoldoutSeed { get; set; }

    public string HoldoutPeriods { get; set; } = "";

    public LoadingsDraft Loadings { get; init; } = new();

    public List<RuleDraft> Rules { get; init; } = [];

    public BoundsDraft Bounds { get; init; } = new();

    public TrendDraft Trend { get; init; } = new();

    public DevelopmentDraft Development { get; set; } = new();

    public IndicationDraft Indication { get; init; } = new();

    /// <summary>Only the rows for which all these hold are used.</summary>
    public List<ConditionDraft> Filter { get; init; } = [];

    /// <summary>All covers share the factors and their coding.</summary>
    public List<FactorDraft> Factors { get; init; } = [];

    public List<string> Interactions { get; init; } = [];

    /// <summary>At least one.</summary>
    public List<CoverDraft> Covers { get; init; } = [];

    // These two are kept among the column roles, because a portfolio may set them too.
    internal string Premium
    {
        get => Unedited.Policies?.Premium ?? "";
        set => Unedited.Policies?.Premium = value;
    }

    internal string Offset
    {
        get => Unedited.Policies?.Offset ?? "";
        set => Unedited.Policies?.Offset = value;
    }

    internal bool HasCovers => Covers[0].Name != "";

    internal IEnumerable<string> Terms => Factors.Select(factor => factor.Name).Concat(Interactions);

    internal IEnumerable<(string, string)> CoverOptions =>
        HasCovers ? Covers.Select(cover => (cover.Name, cover.Title)) : [];

    internal IEnumerable<string> ColumnNames => Portfolio.Policies.Columns.Select(column => column.Name);

    internal IEnumerable<LookupDraft> Lookups => Factors.Select(factor => factor.Lookup).OfType<LookupDraft>();

    /// <summary>The key of the first field of a condition of the filter.</summary>
    public static string FilterKey(int index) => index == 0 ? "policies.where" : $"policies.where {index + 1}";

    public FactorDraft? Find(string name) => Factors.Find(factor => Cells.NameKey(factor.Name) == Cells.NameKey(name));

    public CoverDraft? FindCover(string? name) =>
        Covers.Find(cover => Cells.NameKey(cover.Name) == Cells.NameKey(name ?? ""));

    public CoverDraft CoverOrFirst(string? name) => FindCover(name) ?? Covers[0];

    /// <summary>Gives the factors their columns.</summary>
    public void Attach(Portfolio portfolio)
    {
        Portfolio = portfolio;
        PortfolioId = portfolio.Id;
        Factors.ForEach(factor => factor.Attach(portfolio.Policies));
    }

    /// <summary>A term as the form spells it. An interaction is listed if it is new.</summary>
    public string ListTerm(string name)
    {
        var term = Find(name)?.Name ?? string.Join(':', name.Split(':').Select(each => Find(each)?.Name ?? each));
        if (!Terms.Contains(term))
        {
            Interactions.Add(term);
        }

        return term;
    }

    /// <summary>Adds a factor that is no column of the file, after another one or else first.</summary>
    /// <param name="rule">Its source and coding.</param>
    /// <param name="nameKey">The key of the field in which its name was typed.</param>
    /// <param name="after">The factor that it follows in the list.</param>
    public FactorDraft Add(FactorRule rule, string nameKey, FactorDraft? after = null)
    {
        var isTaken =
            Find(rule.Name) is not null || ColumnNames.Select(Cells.NameKey).Contains(Cells.NameKey(rule.Name));
        InputException.Unless(!isTaken, $"There is a factor or column {Wording.Quoted(rule.Name)} already.", nameKey);
        var factor = FactorDraft.Of(rule.Name, rule, Portfolio.Policies);

        // An age or a table may be there for a rule alone.
        factor.IsDeclared = factor.IsDerived;
        Factors.Insert(after is null ? 0 : Factors.IndexOf(after) + 1, factor);
        return factor;
    }

    /// <summary>Removes a factor with its interactions. Returns those of them that a cover used.</summary>
    public List<string> Remove(FactorDraft factor)
    {
        List<string> terms = [factor.Name, .. Interactions.Where(term => term.Split(':').Contains(factor.Name))];
        var used = terms.FindAll(term => Covers.Exists(cover => cover.Uses(term)));
        Covers.ForEach(cover => terms.ForEach(cover.Forget));
        Interactions.RemoveAll(terms.Contains);
        Factors.Remove(factor);
        return used;
    }
}
