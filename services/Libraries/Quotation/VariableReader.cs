using System.Collections.Immutable;
using System.Globalization;
using Ratebook.Core;
using Ratebook.Pricing;
using Ratebook.Protos.Rates.V1;
using Ratebook.Tables;

namespace Ratebook.Quotation;

/// <summary>Turns text into a variable's value, the same way for fitting, for files of risks and for single quotes.</summary>
internal sealed class VariableReader
{
    private const int LevelsListed = 30;

    private readonly Dictionary<string, int> levelOfName = [];
    private readonly Dictionary<string, int> levelOfKey;

    // The levels as the tariff spells them, which spares the usual request the work of making a key.
    private readonly Dictionary<string, int> levelOfExactText = [];
    private readonly int otherLevel;
    private readonly Lazy<string> knownLevels;

    public VariableReader(RatingField field)
    {
        foreach (var (level, name) in field.Levels.Index())
        {
            levelOfName[Cells.LevelKey(name)] = level;
        }

        levelOfKey = new Dictionary<string, int>(levelOfName);
        foreach (var group in field.Groups)
        {
            foreach (var member in group.Levels)
            {
                levelOfKey[Cells.LevelKey(member)] = LevelNamed(group.Name);
            }
        }

        foreach (var name in field.Levels)
        {
            levelOfExactText[name] = levelOfKey[Cells.LevelKey(name)];
        }

        otherLevel = field.OtherLevel.Length > 0 ? LevelNamed(field.OtherLevel) : RiskValue.NoLevel;
        Fallback = field.Fallback is null ? null : new FallbackReader(field, LevelNamed);
        string[] values = [.. field.Levels, .. field.Groups.SelectMany(group => group.Levels)];
        knownLevels = new(() => $"Known levels: {Wording.List(values.Distinct(), LevelsListed)}.");
        Variable = new RatingVariable(field.Name, KindOf(field))
        {
            Column = field.ColumnName(),
            Advances = field.Advances,
            LevelOfNumber = LevelsOfNumbers(field).ToImmutableDictionary(),
            Levels = field.Kind == FieldKind.Numeric ? [] : [.. field.Levels],
            Cuts = [.. field.Bands],
            LevelOfBand = [.. Bands.Names(field.Bands).Select(Level)],
            IsLog = field.Log,
            Reference = field.Reference,
            Minimum = field.HasMinimum ? field.Minimum : null,
            Maximum = field.HasMaximum ? field.Maximum : null,
            Lowest = field.HasLowest ? field.Lowest : double.NegativeInfinity,
            Highest = field.HasHighest ? field.Highest : double.PositiveInfinity,
        };
    }

    public RatingVariable Variable { get; }

    /// <summary>Null if an unknown value is refused whatever else the risk gives.</summary>
    public FallbackReader? Fallback { get; }

    public string RangeWarning =>
        $"{Variable.Column} lies outside {Wording.Number(Variable.Minimum ?? 0)} to "
        + $"{Wording.Number(Variable.Maximum ?? 0)}, the range that the tariff was fitted on.";

    /// <summary>The level that a name or a group's member stands for; else the other level, or −1.</summary>
    public int Level(string text) =>
        levelOfExactText.TryGetValue(text, out var level)
            ? level
            : levelOfKey.GetValueOrDefault(Cells.LevelKey(text), otherLevel);

    /// <summary>The level with this name, or −1. A group can have the name of a value that belongs to another.</summary>
    public int LevelNamed(string name) => levelOfName.GetValueOrDefault(Cells.LevelKey(name), RiskValue.NoLevel);

    /// <summary>Reads a form field. An ambiguous number is refused with an exception that names the key.</summary>
    public RiskValue Read(string text, string? decimalMark, string? key = null)
    {
        if (Variable.Kind == VariableKind.Categorical)
        {
            return Category(text);
        }

        // Whole numbers are the usual case, and need none of the other spellings.
        if (int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var whole))
        {
            return Variable.ValueOf(whole);
        }

        if (Cells.IsMissing(text) || Level(text) >= 0)
        {
            return WithoutNumber(text);
        }

        return Variable.ValueOf(Cells.ParseNumber(text, key ?? $"risk.{Variable.Column}", decimalMark));
    }

    /// <summary>Reads each distinct text of a column.</summary>
    public RiskValue[] Read(Column column)
    {
        if (Variable.Kind == VariableKind.Categorical)
        {
            var columnLevels = column.Levels();
            RiskValue[] categories = [.. columnLevels.Names.Select(Category)];
            return Array.ConvertAll(columnLevels.OfDistinct, level => categories[level]);
        }

        var numbers = column.DistinctNumbersOrNaN();
        var values = new RiskValue[numbers.Length];
        for (var code = 0; code < numbers.Length; code++)
        {
            var number = numbers[code];
            values[code] = double.IsNaN(number) ? WithoutNumber(column.DistinctText(code)) : Variable.ValueOf(number);
        }

        return values;
    }

    /// <summary>Whether the fallback decides about a value that was read. An empty one stays refused.</summary>
    public bool IsUnseen(string text, RiskValue value) =>
        value.IsRefused && Fallback is not null && !Cells.IsMissing(text);

    /// <summary>Why a value was refused.</summary>
    public string Problem(string text, RiskValue value)
    {
        if (Derivation.ProblemIn(text) is { } ofDerivation)
        {
            return ofDerivation;
        }

        var shown = text.Trim().Length == 0 ? "an empty value" : Wording.Quoted(text);
        var subject = $"{Variable.Column}: {shown}";
        if (Variable.Kind == VariableKind.Categorical)
        {
            var suggestion = Cells.IsMissing(text) ? "" : Wording.Suggestion(text, Variable.Levels);
            return $"{subject} is not a level that the tariff knows.{suggestion} {knownLevels.Value}";
        }

        if (double.IsNaN(value.Number))
        {
            return $"{subject} is not a number.";
        }

        if (Variable.IsOutOfRange(value.Number))
        {
            var limit =
                value.Number < Variable.Lowest
                    ? $"below {Wording.Number(Variable.Lowest)}, the lowest"
                    : $"above {Wording.Number(Variable.Highest)}, the highest";
            return $"{subject} is {limit} value that the tariff accepts.";
        }

        return Variable.IsNumeric
            ? $"{subject} must be above 0, since the tariff takes its logarithm."
            : $"{subject} falls in a band that the tariff has never seen. {knownLevels.Value}";
    }

    private static VariableKind KindOf(RatingField field) =>
        field.Kind switch
        {
            FieldKind.Numeric => VariableKind.Numeric,
            FieldKind.Banded => VariableKind.Banded,
            _ => VariableKind.Categorical,
        };

    private static double NumberIn(string level) =>
        double.TryParse(level, NumberStyles.Float, CultureInfo.InvariantCulture, out var number) ? number : double.NaN;

    // Ages may be levels of their own, or members of groups. To count years back they are needed as numbers.
    private Dictionary<double, int> LevelsOfNumbers(RatingField field)
    {
        Dictionary<double, int> levels = [];
        if (field is { Advances: true, Kind: FieldKind.Categorical })
        {
            foreach (var (key, level) in levelOfKey.Where(pair => double.IsFinite(NumberIn(pair.Key))))
            {
                levels[NumberIn(key)] = level;
            }
        }

        return levels;
    }

    private RiskValue Category(string text) =>
        new(Level(text), Variable.Advances ? NumberIn(Cells.LevelKey(text)) : double.NaN);

    // A banded variable also takes a band by its name, and an empty cell as the level "(missing)".
    private RiskValue WithoutNumber(string text) =>
        new(Variable.IsNumeric ? RiskValue.NoLevel : Level(text), double.NaN);
}
