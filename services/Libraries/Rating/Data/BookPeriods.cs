using Ratebook.Core;
using Ratebook.Protos.Spec.V1;
using Ratebook.Rating.Specs;
using Ratebook.Tables;

namespace Ratebook.Rating.Data;

/// <summary>
/// A book's rows in time: by its periods, or else by the calendar year in which the middle of each row's cover falls.
/// </summary>
internal sealed class BookPeriods
{
    public const string Whole = "all";

    private readonly Book book;
    private readonly Column? periods;
    private readonly Column? starts;
    private readonly int[] periodOfCode = [];
    private readonly double[] startOfCode = [];
    private readonly int firstYear;

    public BookPeriods(Book book)
    {
        this.book = book;
        if (book.Columns.Start.Length > 0)
        {
            starts = book.Table.Column(book.Columns.Start);
            startOfCode = Array.ConvertAll(starts.DistinctDatesOrNull(), day =>
                day is { } known ? Calendar.YearOf(known) : double.NaN
            );
        }

        if (book.Columns.Period.Length > 0)
        {
            periods = book.Table.Column(book.Columns.Period);
            (Names, Stretches, periodOfCode) = InTimeOrder(periods, CodesInUse(periods));
        }
        else if (starts is not null && CodesInUse(starts).All(code => !double.IsNaN(startOfCode[code])))
        {
            var years = Enumerable.Range(0, book.Count).Select(row => (int)MiddleOfCover(row)).ToHashSet();
            firstYear = years.Min();
            Names = [.. Enumerable.Range(firstYear, years.Max() - firstYear + 1).Select(year => $"{year}")];
            Stretches = [.. Names.Select((_, place) => new Stretch(firstYear + place, firstYear + place + 1))];
        }
    }

    /// <summary>In time order. Undated rows are one period.</summary>
    public string[] Names { get; } = [Whole];

    /// <summary>Null unless every row has a place in the calendar.</summary>
    public Stretch[]? Stretches { get; }

    /// <summary>The middle of the table's last period, whichever of its rows a book keeps; null if it has no calendar.</summary>
    public static double? LatestIn(Table table, PolicyColumns columns)
    {
        if (columns.Period.Length > 0)
        {
            var column = table.Column(columns.Period);
            var known = Enumerable
                .Range(0, column.DistinctCount)
                .Where(code => !Cells.IsMissing(column.DistinctText(code)));
            return InTimeOrder(column, [.. known]).Stretches is [.., var last] ? last.Middle : null;
        }

        var lastDay = columns.Start.Length > 0 ? table.Column(columns.Start).DistinctDatesOrNull().Max() : null;
        return (columns.LastDayObserved() ?? lastDay)?.Year + 0.5;
    }

    public int PeriodOf(int row)
    {
        if (periods is not null)
        {
            return periodOfCode[periods.CodeAt(book.TableRow(row))];
        }

        return Stretches is null ? 0 : (int)MiddleOfCover(row) - firstYear;
    }

    /// <summary>The middle of a row's cover, or else of its period. Without a calendar, periods are a year apart.</summary>
    public double TimeOf(int row)
    {
        if (Stretches is null)
        {
            return PeriodOf(row);
        }

        var ofCover = starts is null ? double.NaN : MiddleOfCover(row);
        var period = Stretches[PeriodOf(row)];

        // A row's period may be one year of a cover that started long before.
        return ofCover >= period.From && ofCover < period.To + 1 ? ofCover : period.Middle;
    }

    /// <summary>The mean time of the exposure.</summary>
    public double MeanTime() =>
        Enumerable.Range(0, book.Count).Sum(row => TimeOf(row) * book.Years[row]) / book.Years.Sum();

    /// <summary>Refuses rows that have no place in the calendar.</summary>
    public Stretch[] RequireCalendar(string key)
    {
        if (Stretches is null && periods is not null)
        {
            _ = Calendar.Require(Names, $"{book.Table.Name}, column {Wording.Quoted(periods.Name)}", key);
        }

        return Stretches
            ?? throw new InputException(
                $"'{key}' needs a period or a first day of cover in every row of {book.Table.Name}.",
                key
            );
    }

    private static (string[] Names, Stretch[]? Stretches, int[] OfCode) InTimeOrder(Column column, int[] codes)
    {
        var levels = column.Levels();
        int[] codeOfEach =
        [
            .. codes.DistinctBy(code => levels.OfDistinct[code]).OrderBy(code => levels.OfDistinct[code]),
        ];
        var names = Array.ConvertAll(codeOfEach, code => levels.Names[levels.OfDistinct[code]]);
        var stretches = StretchesOf(column, codeOfEach, names);
        int[] order = [.. Enumerable.Range(0, names.Length).OrderBy(period => stretches?[period].From ?? period)];
        var placeOfLevel = order
            .Index()
            .ToDictionary(pair => levels.OfDistinct[codeOfEach[pair.Item]], pair => pair.Index);
        return (
            Array.ConvertAll(order, period => names[period]),
            stretches is null ? null : Array.ConvertAll(order, period => stretches[period]),
            Array.ConvertAll(levels.OfDistinct, level => placeOfLevel.GetValueOrDefault(level))
        );
    }

    private static Stretch[]? StretchesOf(Column column, int[] codes, string[] names)
    {
        var named = Calendar.Of(names);
        if (named is not null || names.All(name => name.All(char.IsAsciiDigit) && name.Length < 8))
        {
            return named;
        }

        try
        {
            var days = column.DistinctDatesOrNull();
            return codes.All(code => days[code] is not null)
                ? Calendar.Of([.. codes.Select(code => days[code]!.Value)])
                : null;
        }
        catch (InputException)
        {
            // Dates whose order of day and month is unclear are no calendar. Whoever needs one says so.
            return null;
        }
    }

    private double MiddleOfCover(int row)
    {
        // A column of exposures may pool many policies in a row.
        var years = book.Columns.Exposure.Length > 0 ? Math.Min(book.Years[row], 1) : book.Years[row];
        return startOfCode[starts!.CodeAt(book.TableRow(row))] + (years / 2);
    }

    private int[] CodesInUse(Column column)
    {
        var exposure = book.Factors.ExposureByCode(book, column);
        return [.. Enumerable.Range(0, exposure.Length).Where(code => exposure[code] > 0)];
    }
}
