using Ratebook.Core;
using Ratebook.Quotation;
using Ratebook.Tables;

namespace Ratebook.Rating.Data;

/// <summary>
/// The dates of cover of a portfolio's rows, cut off after the last day observed if the spec gives one. Cover with no
/// end date then runs to that day.
/// </summary>
internal sealed class ObservedCover
{
    private const int LongYears = 5;

    // Databases and spreadsheets write a missing date as their day zero: 1899-12-30 or 1900-01-01.
    private const int LastYearOfDayZero = 1900;

    private const string UntilAdvice = "give the last day observed as 'policies.until'";

    private readonly Table table;
    private readonly CoverDates stated;
    private readonly Column start;
    private readonly Column end;
    private readonly DateOnly?[] startOfCode;
    private readonly DateOnly?[] endOfCode;
    private readonly bool endExclusive;

    public ObservedCover(Table table, DateColumns columns, DateOnly? until)
    {
        this.table = table;
        stated = new CoverDates(table, columns);
        start = table.Column(columns.Start);
        end = table.Column(columns.End);
        startOfCode = start.DistinctDatesOrNull();
        endOfCode = end.DistinctDatesOrNull();
        endExclusive = columns.EndExclusive;
        Until = until;
    }

    public DateOnly? Until { get; }

    /// <summary>Each row's exposure. A row whose dates give none is refused.</summary>
    public double[] Years(bool[]? isKept = null)
    {
        var years = new double[table.RowCount];
        for (var row = 0; row < years.Length; row++)
        {
            years[row] = Years(row);
            if (isKept?[row] == false && !(years[row] <= LongYears))
            {
                // A row that the filter leaves out is neither refused nor doubted.
                years[row] = 0;
            }

            if (double.IsNaN(years[row]))
            {
                throw new InputException(stated.Problem(row) + Advice(row), "policies.end");
            }
        }

        return years;
    }

    public bool Includes(int row, DateOnly day) =>
        IsCutOff(row) ? Start(row) <= day && day <= Until : stated.Includes(row, day);

    public bool StartsTooLate(int row) => Start(row) > Until;

    public IEnumerable<Notice> Warnings(double[] years) => [.. stated.Doubts(), .. DayZeroEnds(), .. LongCovers(years)];

    private double Years(int row)
    {
        if (Until is not { } until || Start(row) is not { } first || !IsCutOff(row))
        {
            return stated.Years(row);
        }

        return first > until ? 0 : CoverDates.Years(first, until, endExclusive: false);
    }

    private bool IsCutOff(int row) => Until is { } until && (HasNoEnd(row) || LastDayNumber(row) > until.DayNumber);

    private bool HasNoEnd(int row) => !stated.HasEnd(row) || EndsOnDayZero(row);

    private bool EndsOnDayZero(int row) => End(row)?.Year <= LastYearOfDayZero && End(row) < Start(row);

    private int? LastDayNumber(int row) => End(row)?.DayNumber - (endExclusive ? 1 : 0);

    private string Advice(int row)
    {
        if (Start(row) is not { } first)
        {
            return "";
        }

        if (first.Year <= LastYearOfDayZero)
        {
            return " The start looks like a placeholder. Correct it: 'policies.until' only cuts off the end.";
        }

        if (End(row) is null && stated.HasEnd(row))
        {
            return $" If the cover has not ended, empty the cell and {UntilAdvice}.";
        }

        var mayBeOpen = HasNoEnd(row) || End(row) > first;
        return mayBeOpen ? $" If this stands for cover that has not ended, {UntilAdvice}." : "";
    }

    private IEnumerable<Notice> DayZeroEnds() =>
        Until is null
            ? []
            : RowNotes
                .Where(table, EndsOnDayZero)
                .Notice("open-cover", "the end date is a placeholder of 1900 or before. They run to 'policies.until'.");

    private IEnumerable<Notice> LongCovers(double[] years)
    {
        var longRows = Enumerable.Range(0, years.Length).Where(row => years[row] > LongYears).ToList();
        if (longRows.Count == 0)
        {
            return [];
        }

        var notes = new RowNotes(table);
        longRows.ForEach(notes.Add);
        var longest = longRows.MaxBy(row => years[row]);
        var last = IsCutOff(longest) ? Until : End(longest);
        var percent = Math.Round(100 * longRows.Sum(row => years[row]) / years.Sum(), 1);
        var advice = Until is null
            ? $"If that end stands for cover that has not ended, {UntilAdvice}."
            : "Check the start and 'policies.until': the claims of all that time must be in the data.";
        return notes.Notice(
            "long-cover",
            $"the cover lasts over {LongYears} years, the longest from {Start(longest):O} to {last:O}. "
                + $"They make {Wording.Number(percent)} % of the exposure. {advice}"
        );
    }

    private DateOnly? Start(int row) => startOfCode[start.CodeAt(row)];

    private DateOnly? End(int row) => endOfCode[end.CodeAt(row)];
}
