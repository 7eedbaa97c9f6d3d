using System.Globalization;
using Ratebook.Core;
using Ratebook.Protos.Rates.V1;
using Ratebook.Tables;

namespace Ratebook.Quotation;

/// <summary>The whole years from one date to another, such as an age at the start of cover.</summary>
internal sealed class YearsBetween(DerivedField field, bool endsOnStartDate) : Derivation(field.Name, field.Columns)
{
    private static readonly string[] StartWords = ["START", "INCEPTION", "EFFECTIVE", "BEGIN", "RENEWAL"];
    private static readonly string[] FillerWords = ["DATE", "DAY", "OF", "COVER", "POLICY"];

    /// <summary>The second date is the first day of cover. A quote may then leave it out, and a renewal moves it on.</summary>
    public bool EndsOnStartDate => endsOnStartDate;

    /// <summary>"start_date" and "PolicyInception" name the first day of cover, and "licence_start" does not.</summary>
    public static bool NamesTheStart(string column, string startColumn) =>
        Cells.NameKey(column) == Cells.NameKey(startColumn)
        || (NameWords.Of(column).Except(FillerWords).ToList() is [var word] && StartWords.Contains(word));

    /// <summary>Someone born on 29 February is a year older on 1 March.</summary>
    public static int WholeYears(DateOnly from, DateOnly to)
    {
        var isBeforeAnniversary = to.Month < from.Month || (to.Month == from.Month && to.Day < from.Day);
        return to.Year - from.Year - (isBeforeAnniversary ? 1 : 0);
    }

    public override string? Derive(RiskTexts texts)
    {
        var first = texts.Take(Columns[0]);
        var second = texts.Take(Columns[1]);
        var endsOnQuoteStart = endsOnStartDate && (second is null || Cells.IsMissing(second));
        if (first is null || (second is null && !endsOnQuoteStart))
        {
            return null;
        }

        if (Cells.IsMissing(first) || (!endsOnQuoteStart && Cells.IsMissing(second!)))
        {
            return "";
        }

        var end = endsOnQuoteStart ? texts.Start : Days.Parse(second!, $"risk.{Columns[1]}");
        if (endsOnStartDate && end != texts.Start)
        {
            texts.Warn(QuoteTerm.OtherStart(end, texts.Start));
        }

        return TextOf(WholeYears(Days.Parse(first, $"risk.{Columns[0]}"), end));
    }

    public override ComputedCells Derive(Table table, RowsAre rows)
    {
        var standIn = endsOnStartDate ? table.Find(DateColumns.Standard.Start) : null;
        Column[] columns = [table.Column(Columns[0]), table.Find(Columns[1]) ?? standIn ?? table.Column(Columns[1])];
        var dates = Array.ConvertAll(columns, column => column.DistinctDatesOrNull());
        DateOnly? Day(int side, int row) => dates[side][columns[side].CodeAt(row)];

        return new ComputedCells(KeyOf, TextOfRow);

        // A row without two dates is keyed by its cells, below all numbers of years.
        long KeyOf(int row) =>
            Day(0, row) is { } from && Day(1, row) is { } to
                ? WholeYears(from, to)
                : long.MinValue + (CodeIfNoDate(0, row) << 31) + CodeIfNoDate(1, row);

        long CodeIfNoDate(int side, int row) => Day(side, row) is null ? columns[side].CodeAt(row) + 1L : 0;

        string TextOfRow(int row)
        {
            if (Day(0, row) is { } from && Day(1, row) is { } to)
            {
                return TextOf(WholeYears(from, to));
            }

            var faulty = columns.Where((column, side) => Day(side, row) is null && !Cells.IsMissing(column.Text(row)));
            return faulty.FirstOrDefault() is { } first
                ? Problem($"{first.Name}: {Wording.Quoted(first.Text(row))} is not a date.")
                : "";
        }
    }

    private string TextOf(int years) =>
        years < 0
            ? Problem($"{Columns[0]} is after {Columns[1]}, so there is no {Name}.")
            : years.ToString(CultureInfo.InvariantCulture);
}
