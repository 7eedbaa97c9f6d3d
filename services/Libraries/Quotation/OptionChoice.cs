using System.Globalization;
using Ratebook.Core;
using Ratebook.Protos.Rates.V1;
using Ratebook.Tables;

namespace Ratebook.Quotation;

/// <summary>Turns a chosen deductible or limit, however the amount is written, into the level that prices it.</summary>
internal sealed class OptionChoice(RatingField field) : Derivation(field.ColumnName(), [field.ColumnName()])
{
    public const string Deductible = "deductible";
    public const string Limit = "limit";
    public const string NoLimit = "none";

    public static readonly string[] WordsForNone = ["NONE", "UNLIMITED"];

    private readonly FieldOption option = field.Option;

    public static string LevelOf(double amount) =>
        double.IsPositiveInfinity(amount) ? NoLimit : amount.ToString("0.########", CultureInfo.InvariantCulture);

    /// <summary>NaN for a level that is no amount.</summary>
    public static double AmountOf(string level)
    {
        if (level == NoLimit)
        {
            return double.PositiveInfinity;
        }

        return double.TryParse(level, NumberStyles.AllowDecimalPoint, CultureInfo.InvariantCulture, out var amount)
            ? amount
            : double.NaN;
    }

    public override string Derive(RiskTexts texts)
    {
        var text = texts.Take(Name) ?? "";
        if (option.Offered.Contains(text))
        {
            return text;
        }

        var isAmount = text.AsSpan().ContainsAnyInRange('0', '9');
        var amount = isAmount ? Cells.ParseNumber(text, $"risk.{Name}", texts.DecimalMark) : double.NaN;
        return Choose(text, amount, RowsAre.Quotes);
    }

    public override ComputedCells Derive(Table table, RowsAre rows)
    {
        // Recorded claims are not cut at a limit, so neither are the rates that they are set against.
        var isAsRecorded = rows == RowsAre.Experience && option.Kind == Limit;
        if (isAsRecorded || table.Find(Name) is not { } column)
        {
            var level = rows == RowsAre.Experience ? field.BaseLevel : Choose("", double.NaN, rows);
            return new ComputedCells(_ => 0, _ => level);
        }

        var amounts = column.DistinctNumbersOrNaN();
        return new ComputedCells(
            row => column.CodeAt(row),
            row => Choose(column.Text(row), amounts[column.CodeAt(row)], rows)
        );
    }

    private string Choose(string text, double amount, RowsAre rows)
    {
        var offered = Wording.List(option.Offered);
        if (Cells.IsMissing(text) && option.Default.Length > 0)
        {
            return option.Default;
        }

        if (Cells.IsMissing(text))
        {
            return rows == RowsAre.Quotes
                ? Problem($"{Name}: choose a {option.Kind} from {offered}.")
                : field.BaseLevel;
        }

        var saysNone = WordsForNone.Contains(Cells.NameKey(text));
        var level = saysNone ? LevelOf(option.Kind == Limit ? double.PositiveInfinity : 0) : LevelOf(amount);
        var isAllowed = rows == RowsAre.Quotes ? option.Offered.Contains(level) : field.Levels.Contains(level);
        return isAllowed
            ? level
            : Problem($"{Name}: {Wording.Quoted(text)} is not a {option.Kind} on sale. Choose from {offered}.");
    }
}
