using ClosedXML.Excel;
using Ratebook.Core;

namespace Ratebook.Rating.Exchange;

/// <summary>Shows the rate table's bonus-malus factors as a grid of years by claims.</summary>
internal static class BonusMalusSheet
{
    private const int HeadingRow = 4;
    private const int YearsColumn = 1;
    private const int NoClaimsColumn = 2;
    private const int ColumnWidth = 13;

    public static void Write(XLWorkbook book, RatesSheet rates, int firstFactorRow, string name)
    {
        var sheet = book.AddWorksheet(name);
        sheet.WriteTitle(
            "The base risk's bonus-malus factor",
            "Another risk's record is measured against its own expected claims."
        );
        var claimCounts = Enumerable.Range(0, BonusMalusRows.MaxClaims + 1).ToList();
        sheet.WriteHeading(HeadingRow, ["years", .. claimCounts.Select(claims => Wording.Count(claims, "claim"))]);
        sheet.Row(HeadingRow).Style.Alignment.Horizontal = XLAlignmentHorizontalValues.Right;

        var factorRow = firstFactorRow;
        for (var years = 1; years <= BonusMalusRows.MaxYears; years++)
        {
            var row = HeadingRow + years;
            sheet.Cell(row, YearsColumn).Value = years;
            foreach (var claims in claimCounts)
            {
                var factor = rates.Address(RateColumn.Value, factorRow);
                sheet.Cell(row, NoClaimsColumn + claims).SetFormula(factor, CellFormat.Percent);
                factorRow++;
            }
        }

        sheet.Columns(YearsColumn, NoClaimsColumn + BonusMalusRows.MaxClaims).Width = ColumnWidth;
        sheet.Protect();
    }
}
