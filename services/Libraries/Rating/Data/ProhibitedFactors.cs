using Ratebook.Protos.Rates.V1;
using Ratebook.Quotation;
using Ratebook.Tables;

namespace Ratebook.Rating.Data;

/// <summary>Recognises fields that a tariff must not rate by, from their names and their levels.</summary>
internal static class ProhibitedFactors
{
    /// <summary>Sex and gender, in English, French, German, Polish, Slovak, Czech, Dutch, Spanish and Italian.</summary>
    public const string DefaultWords =
        "sex,gender,male,female,sexe,geschlecht,płeć,pohlavie,pohlaví,geslacht,sexo,sesso";

    // A shorter word would be found inside too many harmless names.
    private const int MinLengthWithinAWord = 6;

    private static readonly string[] HarmlessWords = ["ESSEX", "SUSSEX", "WESSEX", "MIDDLESEX", "UNISEX"];

    /// <summary>Whether the default checks would refuse a column as a factor, or warn that it looks like sex.</summary>
    public static bool IsSex(string name, IEnumerable<string> levels) =>
        DefaultWords.Split(',').Any(word => IsNamedBy(name, word)) || SexLevels.Match(levels);

    /// <summary>The tariff's fields that one of the comma-separated words names.</summary>
    public static List<string> UsedBy(Tariff tariff, string prohibited)
    {
        var words = prohibited.Split(',', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);

        // Fields cover every use of a column: alone, in an interaction, in the zero part and in a risk class.
        var columns = tariff.AllFields().SelectMany(field => field.ColumnNames());
        var ofRules = tariff.Rules.SelectMany(rule => rule.When).Select(condition => condition.Field);
        var inputs = tariff
            .Derived.SelectMany(field => field.Columns)
            .Concat(tariff.Covers.Select(cover => cover.Held));
        var names = tariff.AllFields().Select(field => field.Name).Union(columns).Union(ofRules).Union(inputs);
        return [.. names.Where(name => words.Any(word => IsNamedBy(name, word)))];
    }

    /// <summary>A field's levels, before or after grouping, if they look like a person's sex; else null.</summary>
    public static IReadOnlyList<string>? LevelsLikeSex(RatingField field)
    {
        if (SexLevels.Match(field.Levels))
        {
            return field.Levels;
        }

        // Groups can give the sexes other names. One group that holds them all does not tell them apart.
        var ungrouped = field.Levels.Except(field.Groups.Select(group => group.Name));
        List<string> original = [.. field.Groups.SelectMany(group => group.Levels), .. ungrouped];
        return field.Levels.Count > 1 && SexLevels.Match(original) ? original : null;
    }

    // DrivSex, driver_gender and DRIVSEX count, and Essex does not.
    private static bool IsNamedBy(string name, string prohibited)
    {
        var words = NameWords.Of(name);
        var sought = NameWords.Of(prohibited);
        return Cells.NameKey(name) == Cells.NameKey(prohibited)
            || (sought.Length > 0 && words.AsSpan().IndexOf(sought) >= 0)
            || words.Except(HarmlessWords).Any(word => StartsOrEndsWith(word, string.Concat(sought)));
    }

    private static bool StartsOrEndsWith(string word, string sought)
    {
        if (sought.Length < MinLengthWithinAWord && sought != "SEX")
        {
            return false;
        }

        return word.StartsWith(sought, StringComparison.Ordinal) || word.EndsWith(sought, StringComparison.Ordinal);
    }
}
