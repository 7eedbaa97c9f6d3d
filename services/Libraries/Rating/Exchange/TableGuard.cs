namespace Ratebook.Rating.Exchange;

/// <summary>
/// A product's calculator follows edited numbers, but its formulas were chosen by the rows and words that the rate
/// table had. This finds out when those have changed, so that it gives no price instead of the old one.
/// </summary>
internal static class TableGuard
{
    private static readonly RateColumn[] TextColumns = [RateColumn.Name, RateColumn.Level, RateColumn.SecondLevel];

    /// <summary>Returns a cell that is true while the table has the rows and words that were exported.</summary>
    public static string IsUnchanged(RatesSheet rates, StackedLists lists)
    {
        var rowsWithHeading = rates.AllRows.Count() + 1;
        List<string> tests = [$"COUNTA({rates.WholeColumn(RateColumn.Section)})={rowsWithHeading}"];
        foreach (var (number, row) in rates.AllRows.Where(each => ShapesFormulas(each.Row.Section)))
        {
            var isNumber = row.Value is double;
            RateColumn[] words =
            [
                RateColumn.Section,
                .. TextColumns,
                .. isNumber ? [] : (RateColumn[])[RateColumn.Value],
            ];
            var now = string.Join("&\"|\"&", words.Select(column => rates.Address(column, number)));
            var exported = lists.Add([string.Join('|', words.Select(column => row[column]))]);
            var keepsItsNumber = isNumber ? $"ISNUMBER({rates.Address(RateColumn.Value, number)})" : "TRUE";
            tests.Add($"AND(EXACT({now},{exported}),{keepsItsNumber})");
        }

        var failures = lists.AddFormulas(tests.Select(test => $"IFERROR(IF({test},0,1),1)"));
        return lists.AddFormulas([$"SUM({failures})=0"]);
    }

    private static bool ShapesFormulas(RateSection section) =>
        section is RateSection.Cover or RateSection.Column
        || section is RateSection.Option or RateSection.OnSale or RateSection.OptionDefault
        || section is RateSection.Scale or RateSection.ScaleLevel or RateSection.ScaleMove
        || section is RateSection.YearsBetween or RateSection.LookupColumn
        || section is RateSection.Rule or RateSection.RuleCover
        || section is RateSection.When or RateSection.WhenFrom or RateSection.WhenBelow
        || section is RateSection.Renewal or RateSection.Discretion;
}
