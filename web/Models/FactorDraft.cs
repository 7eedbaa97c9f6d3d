using System.Text.Json.Serialization;
using Ratebook.Protos.Portfolios.V1;
using Ratebook.Protos.Spec.V1;
using Ratebook.Tables;
using Ratebook.Web.Tariffs;

namespace Ratebook.Web.Models;

public enum Coding
{
    Levels,
    Bands,
    Linear,
    Log,
    AutomaticBands,
}

/// <summary>A column that may become a factor, and how it would be coded.</summary>
public sealed class FactorDraft
{
    private const int MaxLevelsOfANumber = 30;

    private static readonly string[] EditedFields =
    [
        "type",
        "transform",
        "bands",
        "auto_bands",
        "groups",
        "base",
        "advances",
        "label",
        "labels",
        "range",
        "monotone",
        "near",
        "parent",
        "lookup",
        "years_between",
        "control",
    ];

    private ColumnSummary? fileColumn;

    public required string Name { get; init; }

    /// <summary>All of its rule that the form has no field for.</summary>
    public FactorRule Unedited { get; init; } = new();

    /// <summary>It stays in the spec while no model uses it.</summary>
    public bool IsDeclared { get; set; }

    /// <summary>Two columns of dates, if it is the whole years from the first to the second.</summary>
    public IReadOnlyList<string> YearsBetween { get; init; } = [];

    /// <summary>The table in which its column is looked up, if it has one.</summary>
    public LookupDraft? Lookup { get; init; }

    /// <summary>The column that it reads, if that is not its name.</summary>
    public string From { get; init; } = "";

    /// <summary>Its values. Null if the portfolio lacks a column that it reads.</summary>
    [JsonIgnore]
    public ColumnSummary? Column => fileColumn is null ? null : Lookup?.Values ?? fileColumn;

    public Coding Coding { get; set; }

    public IReadOnlyList<double> Cuts { get; set; } = [];

    public string Base { get; set; } = "";

    /// <summary>The level or value at which it is held after the fit; empty for a rating factor.</summary>
    public string Control { get; set; } = "";

    public bool Advances { get; set; }

    /// <summary>"increasing", "decreasing" or empty.</summary>
    public string Monotone { get; set; } = "";

    /// <summary>The column of a coarser level, towards which each level is drawn.</summary>
    public string Parent { get; set; } = "";

    /// <summary>With <see cref="Latitude"/>, the columns by which each level is drawn towards its neighbours.</summary>
    public string Longitude { get; set; } = "";

    public string Latitude { get; set; } = "";

    public string Label { get; set; } = "";

    public double? Lowest { get; set; }

    public double? Highest { get; set; }

    /// <summary>The members of each group, by its name.</summary>
    public OrderedDictionary<string, List<string>> Groups { get; set; } = [];

    /// <summary>By level.</summary>
    public Dictionary<string, string> Labels { get; set; } = [];

    /// <summary>Of the column's numbers; NaN if it has none.</summary>
    [JsonIgnore]
    public double Mean { get; private set; }

    [JsonIgnore]
    public string ColumnName => From == "" ? Name : From;

    [JsonIgnore]
    public bool IsNumber => Column?.Type is null or "integer" or "number";

    internal bool IsDerived => Lookup is not null || YearsBetween.Count > 0;

    internal bool IsControl => !string.IsNullOrWhiteSpace(Control);

    private string SourceInWords =>
        this switch
        {
            { YearsBetween: [var first, ..] } => $" from {first}",
            { Lookup: not null } => $" by {ColumnName}",
            _ => From == "" ? "" : $" of {From}",
        };

    private string CodingInWords =>
        Coding switch
        {
            _ when Column is null => "not in the file",
            _ when Lookup is { HasRows: false } => "table needed",
            Coding.Bands => Cuts.Count > 0 ? "bands" : "bands?",
            Coding.AutomaticBands => "auto bands",
            Coding.Levels when Groups.Count > 0 => "grouped",
            Coding.Levels => YearsBetween.Count > 0 ? "levels" : Wording.Count(Column.Distinct, "level"),
            Coding.Linear => "linear",
            _ => "log",
        };

    /// <param name="name">The factor's name.</param>
    /// <param name="rule">Null for a column that gets a coding which suits it.</param>
    /// <param name="policies">The policy file.</param>
    public static FactorDraft Of(string name, FactorRule? rule, FileProfile policies)
    {
        var factor = new FactorDraft
        {
            Name = name,
            Unedited = rule.Without(EditedFields),
            From = rule?.From ?? "",
            Control = rule?.Control ?? "",
            YearsBetween = [.. rule?.YearsBetween ?? []],
            Lookup = rule?.Lookup is { } lookup ? LookupDraft.Of(lookup) : null,
        };
        factor.Attach(policies);
        factor.Fill(rule);
        return factor;
    }

    public string Summary(bool isFixed) =>
        CodingInWords + (isFixed ? ", fixed" : "") + (IsControl ? ", control" : "") + SourceInWords;

    /// <summary>The key of one of its fields, as in the spec.</summary>
    public string Key(string key) => $"factors.{Name}.{key}";

    public void Attach(FileProfile policies)
    {
        ColumnSummary? Named(string name) =>
            policies.Columns.FirstOrDefault(column => Cells.NameKey(column.Name) == Cells.NameKey(name));

        fileColumn = Named(ColumnName);
        if (YearsBetween.Count > 0)
        {
            fileColumn = YearsBetween.All(date => Named(date) is not null) ? new() { Type = "integer" } : null;
        }

        Mean = Column is { HasSum: true } column ? column.Sum / (policies.Rows - column.Missing) : double.NaN;
    }

    /// <summary>Takes a rule's coding, or without a rule one that suits the column.</summary>
    public void Fill(FactorRule? rule)
    {
        Coding = rule switch
        {
            { Type: "numeric", Transform: "log" } => Coding.Log,
            { Type: "numeric" } => Coding.Linear,
            { AutoBands: true } => Coding.AutomaticBands,
            { Bands.Count: > 0 } => Coding.Bands,
            null when IsNumber && Column?.Distinct > MaxLevelsOfANumber => Coding.Linear,
            _ => Coding.Levels,
        };
        Cuts = [.. rule?.Bands ?? []];
        Base = rule?.Base ?? "";
        Advances = rule?.Advances ?? false;
        Monotone = rule?.Monotone ?? "";
        Parent = rule?.Parent ?? "";
        Longitude = rule?.Near.ElementAtOrDefault(0) ?? "";
        Latitude = rule?.Near.ElementAtOrDefault(1) ?? "";
        Label = rule?.Label ?? "";
        Labels = new(rule?.Labels ?? []);
        Groups = [];
        foreach (var group in rule?.Groups ?? [])
        {
            AddGroup(group.Name, group.Levels);
        }

        Lowest = rule?.Range is [var lowest, _] ? lowest : null;
        Highest = rule?.Range is [_, var highest] ? highest : null;

        // A factor that is levels now gets its range when it becomes a number.
        if (rule is null || Coding == Coding.Levels)
        {
            ProposeRange();
        }
    }

    public void AddGroup(string name, IEnumerable<string> levels) =>
        Groups[name] = [.. Groups.GetValueOrDefault(name, []), .. levels];

    public void ProposeRange()
    {
        if (IsNumber && Column is { HasMin: true, HasMax: true })
        {
            (Lowest, Highest) = AcceptedRange.Around(Column.Min, Column.Max, Mean);
        }
    }

    public FactorRule ToRule()
    {
        var rule = new FactorRule(Unedited)
        {
            Name = Name,
            Type = Coding is Coding.Linear or Coding.Log ? "numeric" : "",
            Transform = Coding == Coding.Log ? "log" : "",
            Base = IsControl ? "" : Base.Trim(),
            Control = Control.Trim(),
            From = From,
            YearsBetween = { YearsBetween },
            Lookup = Lookup?.ToMessage(),
            Advances = Advances,
            AutoBands = Coding == Coding.AutomaticBands,
            Monotone = Monotone,
            Label = Label.Trim(),
            Labels = { Labels },
        };
        if (Coding == Coding.Levels)
        {
            rule.Groups.Add(Groups.Select(group => new LevelGroup { Name = group.Key, Levels = { group.Value } }));
            rule.Parent = Parent;
            rule.Near.Add(Coordinates());
            return rule;
        }

        if (Coding == Coding.Bands)
        {
            InputException.Unless(Cuts.Count > 0, $"Give the cut points of {Name}, such as 21 26 31.", Key("bands"));
            rule.Bands.Add(Cuts);
        }

        InputException.Unless(
            Lowest.HasValue == Highest.HasValue,
            $"Give both ends of the values that {Name} accepts, or neither.",
            Key("range")
        );
        rule.Range.Add(new[] { Lowest, Highest }.OfType<double>());
        return rule;
    }

    public RuleField ToRuleField()
    {
        var levels = Column is { } column && column.Distinct <= column.Levels.Count ? column.Levels : [];
        var options = levels.Select(level => (level.Name, Labels.GetValueOrDefault(level.Name, level.Name)));
        return new RuleField(Name, IsNumber: Coding != Coding.Levels, [.. options]);
    }

    private string[] Coordinates()
    {
        if (Longitude == "" && Latitude == "")
        {
            return [];
        }

        InputException.Unless(
            Longitude != "" && Latitude != "",
            $"Give both the longitude and the latitude of {Name}, or neither.",
            Key("near")
        );
        return [Longitude, Latitude];
    }
}
