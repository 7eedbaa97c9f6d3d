using Ratebook.Core;
using Ratebook.Protos.Spec.V1;
using Ratebook.Quotation;
using Ratebook.Tables;

namespace Ratebook.Rating.Data;

/// <summary>The deductibles that a portfolio's policies had. A book's amounts are always what was paid after them.</summary>
internal static class OwnDeductibles
{
    /// <summary>Gives a table row's deductible. Without the column it is 0, and the claims are whole losses.</summary>
    public static Func<int, double> Of(Table table, OptionSpec? option)
    {
        if (option is null || table.AsRead.Find(option.Column) is not { } column)
        {
            InputException.Unless(
                option is not { Net: true },
                $"The claims are net of a deductible, but {table.Name} has no column {Wording.Quoted(option?.Column ?? "")} "
                    + "that gives each policy's. Name it as 'deductible.column'.",
                "deductible.column"
            );
            return _ => 0;
        }

        InputException.Unless(
            option.HasNet,
            $"{table.Name} gives each policy's deductible as {Wording.Quoted(column.Name)}. Say how the claims were "
                + "recorded: 'deductible.net: true' for what was paid after it, or 'false' for the whole loss.",
            "deductible.net"
        );
        double[] amounts =
        [
            .. column
                .DistinctNumbersOrNaN()
                .Select((number, code) => AmountIn(column.DistinctText(code), number, option)),
        ];
        const string Problem = "is not a deductible. Give an amount of 0 or more.";
        return row =>
            amounts[column.CodeAt(row)] is >= 0 and < double.PositiveInfinity and var amount
                ? amount
                : throw CheckedCells.Refusal(column, row, Problem, "deductible.column");
    }

    /// <summary>Takes the deductible off the claims that were recorded whole, and leaves out those that it absorbs.</summary>
    /// <param name="book">The claims.</param>
    /// <param name="options">By cover, or one for a spec without covers.</param>
    public static Book Deduct(Book book, IEnumerable<OptionSpec?> options)
    {
        var areWhole = options.Select(option => option is { HasNet: true, Net: false } ? option : null).ToList();
        if (book.Claims is not { } claims || areWhole.TrueForAll(option => option is null))
        {
            return book;
        }

        var deductibleOf = areWhole.ConvertAll(option => Of(book.Table, option));
        double Paid(double amount, int entry) =>
            amount - deductibleOf[claims.Covers?[entry] ?? 0](book.TableRow(claims.Rows[entry]));

        var paid = claims with { Amounts = [.. claims.Amounts.Select(Paid)] };
        return book.WithClaims(paid.Where(entry => paid.Amounts[entry] > 0));
    }

    // The amount goes through its level, so that it equals the amount on sale that is written alike.
    private static double AmountIn(string text, double number, OptionSpec option)
    {
        if (Cells.IsMissing(text))
        {
            return option.HasDefault ? option.Default : double.NaN;
        }

        return Cells.NameKey(text) == "NONE" ? 0 : OptionChoice.AmountOf(OptionChoice.LevelOf(number));
    }
}
