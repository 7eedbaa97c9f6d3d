using System.Globalization;
using System.Text.RegularExpressions;
using Ratebook.Core;

namespace Ratebook.Rating.Experience;

/// <summary>Puts the names of periods in time order.</summary>
public static partial class PeriodOrder
{
    /// <summary>Numbers sort as numbers. In other text, runs of digits do, the year first.</summary>
    public static string[] Sorted(IReadOnlyList<string> names, ICollection<Notice> notices)
    {
        if (names.All(name => AsNumber(name) is not null))
        {
            return [.. names.OrderBy(AsNumber)];
        }

        string[] sorted = [.. names.OrderBy(name => Year().Match(name).Value, StringComparer.Ordinal)
            .ThenBy(name => Digits().Replace(name, digits => digits.Value.PadLeft(20, '0')), StringComparer.OrdinalIgnoreCase)];
        var oneAYear = names.Select(name => Year().Match(name).Value).Where(year => year.Length > 0).Distinct().Count() == names.Count;
        if (!oneAYear && !names.All(StartsWithYearAndNumbers().IsMatch))
        {
            notices.Add(new("period-order", $"The periods were put in this order: {Wording.List(sorted)}. If it is not time order, number them."));
        }

        return sorted;
    }

    private static double? AsNumber(string name) => double.TryParse(name, NumberStyles.Float, CultureInfo.InvariantCulture, out var number) ? number : null;

    [GeneratedRegex("[0-9]+")]
    private static partial Regex Digits();

    [GeneratedRegex("(?<![0-9])(19|20)[0-9]{2}(?![0-9])")]
    private static partial Regex Year();

    [GeneratedRegex("^[0-9]{4}[-/ QHM0-9]*$")]
    private static partial Regex StartsWithYearAndNumbers();
}
