using System.Globalization;
using System.Text.RegularExpressions;
using Ratebook.Core;
using Ratebook.Tables;

namespace Ratebook.Rating.Specs;

/// <summary>A stretch of time in years: 2025 runs from 2025.0 to 2026.0.</summary>
internal readonly record struct Stretch(double From, double To)
{
    public double Middle => (From + To) / 2;

    public bool Contains(double time) => time >= From && time < To;
}

/// <summary>Puts dates and the names of periods on one scale of years.</summary>
internal static partial class Calendar
{
    private const int Months = 12;

    /// <summary>The start of a day.</summary>
    public static double YearOf(DateOnly day) => day.Year + ((day.DayOfYear - 1.0) / DaysOf(day.Year));

    public static DateOnly DayOf(double time)
    {
        var year = (int)Math.Floor(time);
        return new DateOnly(year, 1, 1).AddDays((int)Math.Round((time - year) * DaysOf(year)));
    }

    /// <summary>
    /// Years, half years, quarters, months, business years such as 2024/25, or the dates that start or end periods.
    /// Null unless every name is one.
    /// </summary>
    public static Stretch[]? Of(IReadOnlyList<string> names)
    {
        var keys = names.Select(Cells.LevelKey).ToList();
        var days = keys.ConvertAll(DayIn);
        if (keys.Count > 0 && !days.Contains(null))
        {
            return Of(days.ConvertAll(day => day.GetValueOrDefault()));
        }

        // 2011/12 alone could be a month, so it is a business year only among its like.
        var areBusinessYears = keys.TrueForAll(key => BusinessYear(key) is not null);
        var stretches = keys.ConvertAll(key => areBusinessYears ? BusinessYear(key) : Period(key.ToUpperInvariant()));
        return stretches.Contains(null) ? null : [.. stretches.Select(stretch => stretch.GetValueOrDefault())];
    }

    /// <summary>Periods that are named by their first or by their last day. Null if the days are neither.</summary>
    public static Stretch[]? Of(IReadOnlyList<DateOnly> days)
    {
        var areLastDays = days.All(day => day.AddDays(1).Day == 1);
        if (!areLastDays && !days.All(day => day.Day == 1))
        {
            return null;
        }

        var months = days.Select(day => (day.Year * Months) + day.Month - (areLastDays ? 0 : 1)).ToList();
        var rising = months.Distinct().Order().ToList();
        var length = rising.Zip(rising.Skip(1), (first, next) => next - first).Append(Months).Min();
        return [.. months.Select(month => OfMonths(areLastDays ? month - length : month, length))];
    }

    /// <summary>Refuses names that are no periods.</summary>
    public static Stretch[] Require(IReadOnlyList<string> names, string subject, string key)
    {
        if (Of(names) is { } stretches)
        {
            return stretches;
        }

        var faulty = names.FirstOrDefault(name => Of([name]) is null, names[0]);
        throw new InputException(
            $"{subject}: {Wording.Quoted(faulty)} has no place in the calendar. Write all periods in one way, as 2025, "
                + "2025Q3, 2025-07, 2024/25 or their first day.",
            key
        );
    }

    /// <summary>Null unless the text is yyyy-mm-dd.</summary>
    public static DateOnly? DayIn(string text) =>
        DateOnly.TryParseExact(text, "O", CultureInfo.InvariantCulture, DateTimeStyles.None, out var day) ? day : null;

    private static int DaysOf(int year) => DateTime.IsLeapYear(year) ? 366 : 365;

    private static Stretch OfMonths(int first, int length) =>
        new((double)first / Months, (double)(first + length) / Months);

    private static int NumberIn(Match match, string group) =>
        int.Parse(match.Groups[group].Value, CultureInfo.InvariantCulture);

    // Its first month is unknown, so it is taken to start in July.
    private static Stretch? BusinessYear(string name)
    {
        var match = TwoYears().Match(name);
        var isOne = match.Success && (NumberIn(match, "year") + 1) % 100 == NumberIn(match, "next");
        return isOne ? OfMonths((NumberIn(match, "year") * Months) + (Months / 2), Months) : null;
    }

    private static Stretch? Period(string name)
    {
        var match = YearAndPart().Match(name);
        if (!match.Success)
        {
            return null;
        }

        var length = match.Groups["kind"].Value switch
        {
            "H" or "S" => Months / 2,
            "Q" or "T" => Months / 4,
            _ => match.Groups["part"].Success ? 1 : Months,
        };
        var first = match.Groups["part"].Success ? (NumberIn(match, "part") - 1) * length : 0;
        return first is >= 0 and < Months ? OfMonths((NumberIn(match, "year") * Months) + first, length) : null;
    }

    [GeneratedRegex(@"^(?<year>(19|20)\d\d)[-/](19|20)?(?<next>\d\d)$", RegexOptions.ECMAScript)]
    private static partial Regex TwoYears();

    // Without a letter a month needs its two digits, since 2025-1 and 20251 are as often quarters.
    [GeneratedRegex(
        @"^([A-Z]{1,4}[ _-]?)?(?<year>(19|20)\d\d)$"
            + @"|^(?<year>(19|20)\d\d)[-/ ]?((?<kind>[HSQTM])(?<part>\d\d?)|(?<part>\d\d))$"
            + @"|^((?<kind>[HSQTM])(?<part>\d\d?)[-/ ]?|(?<part>\d\d)[-/. ])(?<year>(19|20)\d\d)$",
        RegexOptions.ECMAScript
    )]
    private static partial Regex YearAndPart();
}
