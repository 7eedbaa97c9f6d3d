using Ratebook.Rating.Data;
using Ratebook.Rating.Specs;

namespace Ratebook.Rating.Review;

/// <summary>How much of a period lies in the time that some data covers.</summary>
internal enum Overlap
{
    /// <summary>The period or the data has no place in the calendar.</summary>
    Unknown,
    None,
    Part,
    Whole,
}

/// <summary>The time that a book covers: its periods, or else from its first to its last day of cover.</summary>
internal sealed class FittedTime
{
    // Months are twelfths of a year here, so the end of one can be a few days off its date.
    private const double ToleranceYears = 0.01;

    private readonly Stretch[]? stretches;

    public FittedTime(Book book)
    {
        var ofPeriods = book.Columns.Period.Length > 0 ? new BookPeriods(book).Stretches : null;
        var end = book.Columns.LastDayObserved() is { } last ? Calendar.YearOf(last.AddDays(1)) : double.MaxValue;
        stretches = (ofPeriods ?? OfCover(book))?.Select(each => each with { To = Math.Min(each.To, end) }).ToArray();
    }

    /// <summary>The place in the calendar of each name that has one. Each name may be written in its own way.</summary>
    public static Dictionary<string, Stretch> Place(IEnumerable<string> periods)
    {
        Dictionary<string, Stretch> placed = [];
        Dictionary<string, DateOnly> days = [];
        foreach (var name in periods.Distinct())
        {
            if (Calendar.DayIn(name.Trim()) is { Year: >= 1900 and < 2200 } day)
            {
                days[name] = day;
            }
            else if (Calendar.Of([name]) is [var stretch])
            {
                placed[name] = stretch;
            }
        }

        // Dates that all start or end a month name periods. Otherwise they are the days of claims.
        var ofDays = Calendar.Of([.. days.Values]) ?? [.. days.Values.Select(OneDay)];
        foreach (var (name, stretch) in days.Keys.Zip(ofDays))
        {
            placed[name] = stretch;
        }

        return placed;
    }

    public Overlap OverlapWith(Stretch? given)
    {
        if (stretches is null || given is not { } period)
        {
            return Overlap.Unknown;
        }

        var length = period.To - period.From;
        var tolerance = Math.Min(ToleranceYears, length / 2);
        var shared = stretches.Sum(each =>
            Math.Max(0, Math.Min(each.To, period.To) - Math.Max(each.From, period.From))
        );
        if (shared <= tolerance)
        {
            return Overlap.None;
        }

        return shared >= length - tolerance ? Overlap.Whole : Overlap.Part;
    }

    private static Stretch OneDay(DateOnly day) => new(Calendar.YearOf(day), Calendar.YearOf(day.AddDays(1)));

    private static Stretch[]? OfCover(Book book)
    {
        if (book.Columns.Start.Length == 0)
        {
            return null;
        }

        var starts = book.Table.Column(book.Columns.Start);
        var dayOfCode = starts.DistinctDatesOrNull();
        var whole = new Stretch(double.MaxValue, double.MinValue);
        for (var row = 0; row < book.Count; row++)
        {
            if (dayOfCode[starts.CodeAt(book.TableRow(row))] is not { } day)
            {
                return null;
            }

            // A column of exposures may pool many policies in a row.
            var years = book.Columns.Exposure.Length > 0 ? Math.Min(book.Years[row], 1) : book.Years[row];
            var from = Calendar.YearOf(day);
            whole = new Stretch(Math.Min(whole.From, from), Math.Max(whole.To, from + years));
        }

        return [whole];
    }
}
