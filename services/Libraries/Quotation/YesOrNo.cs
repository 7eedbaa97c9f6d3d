using System.Buffers;
using Ratebook.Tables;

namespace Ratebook.Quotation;

/// <summary>Reads the many ways in which files say yes and no.</summary>
internal static class YesOrNo
{
    public static readonly string[] YesWords =
    [
        "YES",
        "Y",
        "TRUE",
        "T",
        "OUI",
        "VRAI",
        "JA",
        "WAHR",
        "SI",
        "SÍ",
        "TAK",
    ];
    public static readonly string[] NoWords = ["NO", "N", "FALSE", "F", "NON", "FAUX", "NEIN", "NEE", "FALSCH", "NIE"];

    private static readonly SearchValues<char> NumberCharacters = SearchValues.Create("0123456789., ");

    /// <summary>A number is yes above 0, so a column of premiums tells who has a cover. Null for any other text.</summary>
    public static bool? Read(string text)
    {
        if ((text is "yes" or "no" ? text == "yes" : Word(text)) is { } answer)
        {
            return answer;
        }

        // Whichever its decimal mark, a number is above 0 if it has no minus and a digit other than 0.
        var number = text.AsSpan().Trim();
        var digits = number.TrimStart("+-");
        var isNumber = digits.ContainsAnyInRange('0', '9') && !digits.ContainsAnyExcept(NumberCharacters);
        return isNumber ? number[0] != '-' && number.ContainsAnyInRange('1', '9') : null;
    }

    /// <summary>The answer of each distinct text of a column. An empty cell is no.</summary>
    public static bool?[] Read(Column column)
    {
        bool?[] answers = [.. Enumerable.Range(0, column.DistinctCount).Select(column.DistinctText).Select(OrNo)];
        if (!answers.Contains(null))
        {
            return answers;
        }

        // Amounts may have a currency or an exponent.
        var numbers = column.DistinctNumbersOrNaN();
        return [.. answers.Zip(numbers, (answer, number) => answer ?? (double.IsNaN(number) ? null : number > 0))];
    }

    /// <summary>As <see cref="Read(string)"/>, with an empty text as no.</summary>
    public static bool? OrNo(string text) => Cells.IsMissing(text) ? false : Read(text);

    private static bool? Word(string text)
    {
        var word = Cells.NameKey(text);
        if (YesWords.Contains(word))
        {
            return true;
        }

        return NoWords.Contains(word) ? false : null;
    }
}
