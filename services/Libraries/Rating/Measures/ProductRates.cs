using Ratebook.Core;
using Ratebook.Quotation;
using Ratebook.Rating.Data;

namespace Ratebook.Rating.Measures;

/// <summary>The rates of a product's covers, summed for each policy over those that it holds.</summary>
internal sealed class ProductRates(Book book, List<RatedBook> covers) : IBookRates
{
    /// <summary>The policies that hold a cover and can be rated in all that they hold.</summary>
    public Book Book => book;

    /// <summary>The rates of any tariff, with covers or without.</summary>
    public static IBookRates Of(CheckedProduct product, Book whole, CancellationToken cancel)
    {
        if (!product.HasCovers)
        {
            return RatedBook.Of(product.Covers[0].Rates, whole, cancel);
        }

        var isHeld = new bool[whole.Table.RowCount];
        var unratedCovers = new int[whole.Table.RowCount];
        List<RatedBook> covers = [];
        List<Notice> warnings = [];
        foreach (var (place, cover) in product.Covers.Index())
        {
            var own = CoverSorting.BookOf(whole, place, cover.Name, cover.Held);
            if (own.Count == 0)
            {
                continue;
            }

            var rated = TariffCovers.Within(cover.Name, () => RatedBook.Of(cover.Rates, own, cancel));
            foreach (var row in TableRows(own))
            {
                isHeld[row] = true;
                unratedCovers[row]++;
            }

            foreach (var row in TableRows(rated.Book))
            {
                unratedCovers[row]--;
            }

            covers.Add(rated);
            var ownWarnings = rated.Book.Warnings.Except(whole.Warnings);
            warnings.AddRange(
                ownWarnings.Select(notice => notice with { Message = TariffCovers.Prefix(cover.Name) + notice.Message })
            );
        }

        var book = whole.Where(
            row => isHeld[whole.TableRow(row)] && unratedCovers[whole.TableRow(row)] == 0,
            [.. warnings]
        );
        InputException.Unless(
            book.Count > 0,
            $"No row of {whole.Table.Name} holds a cover and can be rated in all that it holds."
        );
        return new ProductRates(book, covers);
    }

    public double[]? Frequency() => Sum(cover => ForRecordedYears(cover, cover.Frequency()));

    public double[]? Premium() => Sum(cover => ForRecordedYears(cover, cover.Premium()));

    public double[]? Costs() => Sum(cover => cover.Costs());

    // Each cover's trend has scaled its exposure in its own way, and the policy has only one.
    private static double[]? ForRecordedYears(RatedBook cover, double[]? annual) =>
        annual is not null && cover.Book.IsRestated
            ? [.. annual.Select((rate, row) => rate * cover.Book.Exposure[row] / cover.Book.Years[row])]
            : annual;

    private static IEnumerable<int> TableRows(Book book) => Enumerable.Range(0, book.Count).Select(book.TableRow);

    private double[]? Sum(Func<RatedBook, double[]?> figure)
    {
        var byTableRow = new double[book.Table.RowCount];
        foreach (var cover in covers)
        {
            if (figure(cover) is not { } values)
            {
                return null;
            }

            for (var row = 0; row < values.Length; row++)
            {
                byTableRow[cover.Book.TableRow(row)] += values[row];
            }
        }

        return [.. TableRows(book).Select(row => byTableRow[row])];
    }
}
