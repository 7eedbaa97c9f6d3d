using Ratebook.Pricing;
using Ratebook.Protos.Review.V1;
using Ratebook.Quotation;
using Ratebook.Rating.Data;
using Ratebook.Tables;

namespace Ratebook.Rating.Review;

/// <summary>
/// Two tariffs' relativities for the same risks. Tables are matched by their columns and levels by the rows that have
/// them, so bands and groups may differ between the two.
/// </summary>
internal static class SideBySide
{
    private const int MaxRows = 500;

    public static IEnumerable<RelativityChanges> Of(CheckedProduct before, CheckedProduct after, Book whole)
    {
        foreach (var (place, cover) in after.Covers.Index())
        {
            if (PremiumSplits.Find(before, cover.Name) is not { } old)
            {
                continue;
            }

            var book = CoverSorting.BookOf(whole, place, cover.Name, cover.Held);
            var oldTables = TablesOf(old, book);
            var newTables = TablesOf(cover.Rates, book);
            foreach (var key in newTables.Keys.Union(oldTables.Keys))
            {
                var changes = Compare(oldTables.GetValueOrDefault(key), newTables.GetValueOrDefault(key), book);
                changes.Cover = cover.Name;
                yield return changes;
            }
        }
    }

    private static OrderedDictionary<string, Side> TablesOf(CheckedTariff tariff, Book book)
    {
        var values = new TableValues(tariff, book.Table.AsRead, RowsAre.Portfolio);
        OrderedDictionary<string, Side> tables = [];
        foreach (var table in tariff.Plan.Factors)
        {
            var columns = table.Places.Select(place => Cells.NameKey(tariff.Plan.Variables[place].Column));
            var key = string.Join('\0', columns.Order(StringComparer.Ordinal));

            // A second table on the same columns, such as the severity's own bands, is matched by its name.
            tables.Add(
                tables.ContainsKey(key) ? $"{key}\0\0{tables.Count}\0{table.Name}" : key,
                new Side(table, values)
            );
        }

        return tables;
    }

    private static RelativityChanges Compare(Side? old, Side? now, Book book)
    {
        Dictionary<(long New, long Old), RelativityChange> cells = [];
        for (var row = 0; row < book.Count; row++)
        {
            var key = (New: now?.Read(book.TableRow(row)) ?? 0, Old: old?.Read(book.TableRow(row)) ?? 0);
            if (key.New < 0 || key.Old < 0)
            {
                continue;
            }

            if (!cells.TryGetValue(key, out var cell))
            {
                cell = new RelativityChange { Level = now?.Level ?? "", OldLevel = old?.Level ?? "" };
                cells[key] = cell;
            }

            cell.Exposure += book.Years[row];
            cell.OldRelativity += ((old?.Relativity ?? 1) - cell.OldRelativity) * (book.Years[row] / cell.Exposure);
            cell.NewRelativity += ((now?.Relativity ?? 1) - cell.NewRelativity) * (book.Years[row] / cell.Exposure);
        }

        var largest = cells.OrderByDescending(cell => cell.Value.Exposure).Take(MaxRows);
        return new RelativityChanges
        {
            Factor = (now ?? old)!.Name,
            Rows = { largest.OrderBy(cell => cell.Key).Select(cell => cell.Value) },
        };
    }

    /// <summary>One table of one tariff, at the row that was read last.</summary>
    private sealed class Side(RelativityTable table, TableValues values)
    {
        private readonly RiskValue[] risk = new RiskValue[values.Tariff.Plan.Variables.Length];

        public string Name => table.Name;

        public double Relativity => table.For(risk).Premium;

        public string Level =>
            string.Join(
                ':',
                table.Places.Select(place =>
                    values.Tariff.Plan.Variables[place] is { IsNumeric: false } variable
                        ? variable.Describe(risk[place])
                        : "all"
                )
            );

        /// <summary>Returns the number of the row's cell, or −1 if the tariff cannot rate it.</summary>
        public long Read(int tableRow)
        {
            var cell = 0L;
            foreach (var place in table.Places)
            {
                risk[place] = values.ValueAt(place, tableRow);
                if (risk[place].IsRefused)
                {
                    return -1;
                }

                cell = (cell << 32) + risk[place].Level;
            }

            return cell;
        }
    }
}
