using Ratebook.Core;
using Ratebook.Pricing;
using Ratebook.Protos.Rates.V1;
using Ratebook.Tables;

namespace Ratebook.Quotation;

/// <summary>Warns of cover whose middle is more than a year after the date that a tariff's trend was taken to.</summary>
internal sealed class TariffAge(DateOnly pricedFor)
{
    private const string Code = "tariff-aged";
    private const double DaysPerYear = 365.25;

    private readonly int lastFreshDay = pricedFor.AddYears(1).DayNumber;

    private string Limit => $"more than a year after {Days.Text(pricedFor)}, the date that the rates are for";

    /// <summary>Null for a tariff without a trend.</summary>
    public static TariffAge? Of(Tariff tariff) =>
        tariff.PricedFor.Length == 0 ? null : new TariffAge(Days.Parse(tariff.PricedFor, "priced_for"));

    public Notice? WarningFor(DateOnly start, double years)
    {
        var middle = MiddleOf(start, years);
        return middle > lastFreshDay ? new Notice(Code, $"The middle of cover, {Text(middle)}, is {Limit}.") : null;
    }

    /// <param name="table">The risks.</param>
    /// <param name="terms">Their lengths of cover.</param>
    /// <param name="defaultStart">The first day of cover of a row that gives none.</param>
    public IEnumerable<RowCheck> Checks(Table table, TableTerms terms, DateOnly defaultStart)
    {
        var startOf = StartsOf(terms.StartColumn, defaultStart);

        // A row without a length of cover is refused anyway.
        int MiddleOfRow(int row) =>
            terms.Years(row) is > 0 and <= CoverTerm.MaxYears and var years ? MiddleOf(startOf(row), years) : 0;

        var latest = Enumerable.Range(0, table.RowCount).Max(MiddleOfRow);
        if (latest > lastFreshDay)
        {
            var doubt = new Notice(Code, $"the middle of cover is {Limit}. The file's latest is {Text(latest)}.");
            yield return new RowCheck(doubt, row => MiddleOfRow(row) > lastFreshDay);
        }
    }

    private static int MiddleOf(DateOnly start, double years) => start.DayNumber + (int)(years * DaysPerYear / 2);

    private static string Text(int day) =>
        Days.Text(DateOnly.FromDayNumber(Math.Min(day, DateOnly.MaxValue.DayNumber)));

    private static Func<int, DateOnly> StartsOf(Column? column, DateOnly defaultStart)
    {
        try
        {
            return column?.DistinctDatesOrNull() is { } days
                ? row => days[column.CodeAt(row)] ?? defaultStart
                : _ => defaultStart;
        }
        catch (InputException)
        {
            // No price depends on these dates, so ones whose day and month cannot be told apart are passed over.
            return _ => defaultStart;
        }
    }
}
