using System.Globalization;
using Ratebook.Core;
using Ratebook.Tables;

namespace Ratebook.Quotation;

/// <summary>A test of one value of a risk. Its answer is null where the value does not tell.</summary>
internal sealed record RuleCondition
{
    /// <summary>A column, or a derived value.</summary>
    public required string Column { get; init; }

    /// <summary>The levels for which it holds, as level keys.</summary>
    public IReadOnlySet<string> Levels { get; init; } = new HashSet<string>();

    /// <summary>The groups of which it lists only some members. A risk that gives such a group's name does not tell.</summary>
    public IReadOnlySet<string> PartGroups { get; init; } = new HashSet<string>();

    /// <summary>The numbers for which it holds.</summary>
    public (double From, double Below)[] Ranges { get; init; } = [];

    /// <summary>The names of bands, which a risk may give in place of a number.</summary>
    public IReadOnlyDictionary<string, (double From, double Below)> Bands { get; init; } =
        new Dictionary<string, (double, double)>();

    /// <summary>Set if it asks for yes or for no, in any spelling.</summary>
    public bool? Answer { get; init; }

    /// <summary>What an absent or empty value stands for, such as no claims for a driver without a record.</summary>
    public string? Default { get; init; }

    /// <summary>Tests the text of a single quote, which is null if the risk lacks it.</summary>
    public bool? Holds(string? given, string decimalMark)
    {
        var text = given is null || Cells.IsMissing(given) ? Default ?? given : given;
        if (text is null)
        {
            return null;
        }

        return Holds(text, Ranges.Length > 0 ? NumberIn(text, decimalMark) : double.NaN);
    }

    /// <summary>Tests each distinct text of a column.</summary>
    public bool?[] Holds(Column column)
    {
        var numbers = Ranges.Length > 0 ? column.DistinctNumbersOrNaN() : null;
        var answers = new bool?[column.DistinctCount];
        for (var code = 0; code < answers.Length; code++)
        {
            var text = column.DistinctText(code);
            answers[code] = Cells.IsMissing(text) ? Holds(text, "") : Holds(text, numbers?[code] ?? double.NaN);
        }

        return answers;
    }

    /// <summary>Why a value does not tell.</summary>
    public string Problem(string rule, string? text, IEnumerable<string> inputs)
    {
        var subject = $"The rule {Wording.Quoted(rule)}";
        if (text is null || Cells.IsMissing(text))
        {
            return $"{subject} needs {string.Join(" and ", inputs.Select(Wording.Quoted))}.";
        }

        var needed = (Answer, PartGroups.Contains(Cells.LevelKey(text))) switch
        {
            (not null, _) => "yes or no",
            (_, true) => "a member of the group",
            _ => "a number",
        };
        return Derivation.ProblemIn(text) ?? $"{Column}: {subject} needs {needed}, not {Wording.Quoted(text)}.";
    }

    private bool? Holds(string text, double number)
    {
        if (Derivation.ProblemIn(text) is not null)
        {
            return null;
        }

        if (Answer is { } wanted)
        {
            return YesOrNo.OrNo(text) is { } answer ? answer == wanted : null;
        }

        if (Levels.Count > 0)
        {
            var key = Cells.LevelKey(text);
            if (Levels.Contains(key))
            {
                return true;
            }

            if (PartGroups.Contains(key))
            {
                return null;
            }
        }

        if (Ranges.Length == 0)
        {
            return false;
        }

        return double.IsNaN(number) ? HoldsForBand(text) : Contains(number);
    }

    private bool Contains(double number)
    {
        foreach (var (from, below) in Ranges)
        {
            if (number >= from && number < below)
            {
                return true;
            }
        }

        return false;
    }

    // A band that lies across an end of the range does not tell.
    private bool? HoldsForBand(string text)
    {
        if (!Bands.TryGetValue(Cells.LevelKey(text), out var band))
        {
            return null;
        }

        if (Ranges.Any(range => band.From >= range.From && band.Below <= range.Below))
        {
            return true;
        }

        return Ranges.All(range => band.Below <= range.From || band.From >= range.Below) ? false : null;
    }

    private double NumberIn(string text, string decimalMark)
    {
        if (int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var whole))
        {
            return whole;
        }

        var isNoNumber =
            Cells.IsMissing(text) || Derivation.ProblemIn(text) is not null || Bands.ContainsKey(Cells.LevelKey(text));
        return isNoNumber ? double.NaN : Cells.ParseNumber(text, $"risk.{Column}", decimalMark);
    }
}
