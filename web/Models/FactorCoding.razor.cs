using System.Globalization;
using Ratebook.Protos.Portfolios.V1;
using Ratebook.Web.Tariffs;

namespace Ratebook.Web.Models;

public partial class FactorCoding
{
    private const int MaxLabelled = 60;

    private static readonly (string, string)[] Directions =
    [
        ("increasing", "Never falls"),
        ("decreasing", "Never rises"),
    ];

    private readonly HashSet<string> ticked = [];
    private string rarerLevels = "";
    private string groupName = "";
    private string fixedLevel = "";
    private double? fixedRelativity;
    private bool hadFixed;

    [Parameter, EditorRequired]
    public FactorDraft Factor { get; set; } = null!;

    /// <summary>Has the fixed relativities.</summary>
    [Parameter, EditorRequired]
    public CoverDraft Cover { get; set; } = null!;

    [Parameter]
    public EventCallback OnRemoved { get; set; }

    /// <summary>The portfolio's columns.</summary>
    [Parameter, EditorRequired]
    public IEnumerable<ColumnSummary> Columns { get; set; } = [];

    [CascadingParameter]
    private FitResult? LastFit { get; set; }

    private IEnumerable<ColumnSummary> OtherColumns => Columns.Where(column => column.Name != Factor.Column?.Name);

    private IEnumerable<string> NumberColumns =>
        OtherColumns.Where(column => column.Type is "integer" or "number").Select(column => column.Name);

    private bool HasLevels => Factor.Coding is Coding.Levels or Coding.Bands;

    private IEnumerable<string> Ungrouped =>
        (Factor.Column?.Levels.Select(level => level.Name) ?? [])
            .Except(Factor.Groups.Values.SelectMany(members => members))
            .Order(StringComparer.Create(CultureInfo.InvariantCulture, CompareOptions.NumericOrdering));

    private IEnumerable<string> Levels =>
        Factor.Coding == Coding.Bands ? BandNames : Factor.Groups.Keys.Union(Ungrouped);

    private IEnumerable<string> BandNames
    {
        get
        {
            var cuts = Factor.Cuts.Select(Locale.Invariant).ToList();
            var inner = cuts.Zip(cuts.Skip(1), (from, to) => $"[{from},{to})");
            return cuts.Count == 0 ? [] : [$"<{cuts[0]}", .. inner, $">={cuts[^1]}"];
        }
    }

    protected override void OnInitialized() => hadFixed = Cover.FixedOf(Factor.Name).Count > 0;

    private Task<IEnumerable<string>> SearchLevelsAsync(string? typed, CancellationToken cancel) =>
        Task.FromResult(Levels.Where(level => SearchText.Contains(level, typed ?? "")));

    // Bands of one's own start from those that the last fit found.
    private void OfferFoundCuts()
    {
        var fields = LastFit?.Tariff.FindView(Cover.Name)?.Rates.Fields ?? [];
        var fitted = fields.FirstOrDefault(field => field.Name == Factor.Name);
        if (Factor is { Coding: Coding.Bands, Cuts.Count: 0 } && fitted is not null)
        {
            Factor.Cuts = [.. fitted.Bands];
        }
    }

    // A factor has a parent or coordinates, so choosing one gives up the other.
    private void PreferParent()
    {
        if (Factor.Parent != "")
        {
            Factor.Longitude = "";
            Factor.Latitude = "";
        }
    }

    private void PreferPlace()
    {
        if (Factor.Longitude != "" || Factor.Latitude != "")
        {
            Factor.Parent = "";
        }
    }

    private void SetLabel(string level, string? label)
    {
        if (string.IsNullOrWhiteSpace(label))
        {
            Factor.Labels.Remove(level);
        }
        else
        {
            Factor.Labels[level] = label;
        }
    }

    private void Merge()
    {
        var levels = Ungrouped.Where(ticked.Contains).Union(rarerLevels.Listed()).ToList();
        InputException.Unless(levels.Count > 0, "Tick the levels to merge first.", Factor.Key("groups"));
        Factor.AddGroup(groupName.Trim() == "" ? string.Join('+', levels) : groupName.Trim(), levels);
        ticked.Clear();
        rarerLevels = "";
        groupName = "";
    }

    private void Fix()
    {
        var level = FormState.Required(fixedLevel, "Level", Factor.Key("fixed level"));
        InputException.Unless(fixedRelativity is not null, "Relativity is needed.", Factor.Key("fixed value"));
        Cover.Fix(Factor.Name, level, fixedRelativity.GetValueOrDefault());
        fixedLevel = "";
        fixedRelativity = null;
    }
}
