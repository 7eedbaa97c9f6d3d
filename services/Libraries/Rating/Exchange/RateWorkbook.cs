using ClosedXML.Excel;
using Ratebook.Quotation;
using Ratebook.Rating.Pricing;

namespace Ratebook.Rating.Exchange;

/// <summary>
/// A rate table as a workbook. Only the first sheet is imported, so the others are locked and take their figures
/// from it.
/// </summary>
internal static class RateWorkbook
{
    public static void Write(CheckedProduct product, List<RateRow> rows, Stream output)
    {
        using var book = new XLWorkbook { FullCalculationOnLoad = true };
        book.Properties.Title = product.Message.Name;
        book.Properties.Author = "Ratebook";
        var rates = new RatesSheet(rows);
        rates.Write(book);
        if (product.Message.HasPrices())
        {
            WriteCalculator(book, product, rates);
        }

        foreach (var (place, cover) in product.Covers.Index())
        {
            var own = rates.OfCover(cover.Name);
            if (own.FindRow(RateSection.BonusMalusTable) is { } firstFactorRow)
            {
                var name = product.HasCovers ? $"Bonus-malus{place + 1}" : "Bonus-malus";
                BonusMalusSheet.Write(book, own, firstFactorRow, name);
            }
        }

        // ClosedXML needs a stream that can seek.
        using var bytes = new MemoryStream();
        book.SaveAs(bytes);
        bytes.WriteTo(output);
    }

    private static void WriteCalculator(XLWorkbook book, CheckedProduct product, RatesSheet rates)
    {
        if (product.ReadsItsFieldsAlone)
        {
            CalculatorSheet.Write(book, new RateCard(product.Message), rates);
        }
        else
        {
            ProductCalculator.Write(book, product, rates);
        }
    }
}
