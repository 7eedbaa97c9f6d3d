using Ratebook.Core;
using Ratebook.Pricing;
using Ratebook.Tables;

namespace Ratebook.Quotation;

/// <summary>The driver's record in each row of a file.</summary>
internal sealed class TableHistories(NumberColumn years, NumberColumn claims, NumberColumn? expected)
{
    /// <summary>Reads the first of these pairs of columns that the table has; null if it has none.</summary>
    public static TableHistories? Find(Table table, IEnumerable<HistoryColumns> candidates)
    {
        HistoryColumns? last = null;
        foreach (var names in candidates)
        {
            last = names;
            var years = NumberColumn.Find(table, names.Years);
            var claims = NumberColumn.Find(table, names.Claims);
            if (years is not null && claims is not null)
            {
                return new TableHistories(years, claims, NumberColumn.Find(table, names.Expected));
            }

            InputException.Unless(
                years is null && claims is null,
                $"{table.Name} has only one of the columns {names.Years} and {names.Claims}. They go together."
            );
        }

        InputException.Unless(
            last is null || table.Find(last.Expected) is null,
            $"{table.Name} has the column {last?.Expected}, but not {last?.Years} and {last?.Claims}. They go together."
        );
        return null;
    }

    /// <summary>NaN if the row gives none.</summary>
    public double Years(int row) => years[row];

    /// <summary>Empty cells are a new driver. A record that cannot be is refused with an exception.</summary>
    public ClaimHistory Read(int row)
    {
        double? stated = expected is null || expected.IsEmpty(row) ? null : expected[row];
        var isNewDriver = years.IsEmpty(row) && claims.IsEmpty(row);
        return isNewDriver ? new ClaimHistory(0, 0, stated) : new ClaimHistory(years[row], claims[row], stated);
    }
}
