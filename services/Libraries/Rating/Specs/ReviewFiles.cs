using Ratebook.Core;
using Ratebook.Protos.Spec.V1;
using Ratebook.Quotation;
using Ratebook.Tables;

namespace Ratebook.Rating.Specs;

/// <summary>Reads triangles and index tables from files.</summary>
public static class ReviewFiles
{
    /// <summary>A copy of a triangle with the cells of a table. Without names, its columns are the first three.</summary>
    public static Triangle Read(Table table, Triangle settings)
    {
        InputException.Unless(
            table.Columns.Count >= 3 && table.RowCount is > 0 and <= ReviewRules.MaxEntries,
            $"{table.Name} is no triangle: it needs columns of origin, age and amount, and a row for each of up to "
                + $"{Wording.Number(ReviewRules.MaxEntries)} cells.",
            "triangle"
        );
        var namesNone = settings is { Origin: "", Age: "", Amount: "" };
        InputException.Unless(
            !namesNone || table.Columns.Count == 3,
            $"{table.Name} has more than three columns. Name those of the origin, the age and the amount.",
            "triangle"
        );
        Column Find(string name, int place) => name.Length > 0 ? table.Column(name) : table.Columns[place];
        Column[] columns = [Find(settings.Origin, 0), Find(settings.Age, 1), Find(settings.Amount, 2)];
        InputException.Unless(
            columns.Distinct().Count() == columns.Length,
            $"{table.Name}: the origin, the age and the amount need three different columns.",
            "triangle"
        );

        var triangle = new Triangle(settings)
        {
            Origin = columns[0].Name,
            Age = columns[1].Name,
            Amount = columns[2].Name,
        };
        triangle.Cells.Clear();
        triangle.Cells.Add(CellsOf(columns[0], columns[1], columns[2]));
        return triangle;
    }

    /// <summary>The entries of a table of two columns: periods or dates, and the index.</summary>
    public static TrendIndex Read(Table table, TrendIndex settings)
    {
        InputException.Unless(
            table.Columns.Count == 2 && table.RowCount <= ReviewRules.MaxEntries,
            $"{table.Name} is no index: it needs two columns, of periods and of values, and at most "
                + $"{Wording.Number(ReviewRules.MaxEntries)} rows.",
            "index"
        );
        var periods = NamesOf(table.Columns[0]);
        var values = table.Columns[1].Numbers();
        var index = new TrendIndex(settings);
        index.Entries.Clear();
        for (var row = 0; row < table.RowCount; row++)
        {
            InputException.Unless(values[row] > 0, $"{table.Columns[1].Cell(row)}: an index is above 0.", "index");
            index.Entries.Add(new PeriodValue { Period = periods[row], Value = values[row] });
        }

        return index;
    }

    /// <summary>The files that a spec's trend and development read, so that no result is written over one.</summary>
    public static IEnumerable<string> PathsOf(Spec spec, string specPath)
    {
        var indexes = RatesOf(spec).Select(rate => rate.Index?.File);
        var files = indexes.Concat(DevelopmentsOf(spec).Select(development => development.Triangle?.File));
        return files.Where(file => file is { Length: > 0 }).Select(file => LookupFile.PathOf(file!, specPath));
    }

    /// <summary>Fills in the tables that name a file, which is relative to the spec.</summary>
    internal static void ReadAll(Spec spec, string specPath)
    {
        Table Open(string file) => TableReader.Read(LookupFile.PathOf(file, specPath));
        foreach (var rate in RatesOf(spec).Where(rate => rate.Index is { File.Length: > 0 }))
        {
            rate.Index = Read(Open(rate.Index.File), rate.Index);
        }

        foreach (var development in DevelopmentsOf(spec).Where(each => each.Triangle is { File.Length: > 0 }))
        {
            development.Triangle = Read(Open(development.Triangle.File), development.Triangle);
        }
    }

    private static IEnumerable<TrendRate> RatesOf(Spec spec) =>
        spec
            .Covers.Select(cover => cover.Trend)
            .Append(spec.Trend)
            .SelectMany(trend => new[] { trend?.Frequency, trend?.Severity })
            .OfType<TrendRate>();

    private static IEnumerable<Development> DevelopmentsOf(Spec spec) =>
        spec.Covers.Select(cover => cover.Development).Append(spec.Development).OfType<Development>();

    private static IEnumerable<TriangleCell> CellsOf(Column origin, Column age, Column amount)
    {
        var origins = NamesOf(origin);
        var ages = age.Numbers();
        var amounts = amount.Numbers();

        // A square that was unrolled has empty cells for the future.
        foreach (var row in Enumerable.Range(0, origins.Length).Where(row => !double.IsNaN(amounts[row])))
        {
            InputException.Unless(!double.IsNaN(ages[row]), $"{age.Cell(row)}: the cell has no age.", "triangle.age");
            yield return new TriangleCell
            {
                Origin = origins[row],
                Age = ages[row],
                Amount = amounts[row],
            };
        }
    }

    /// <summary>Each row's period, with dates as yyyy-mm-dd however the file writes them.</summary>
    private static string[] NamesOf(Column column)
    {
        var levels = column.Levels();
        var nameOfCode = Array.ConvertAll(levels.OfDistinct, level => levels.Names[level]);
        if (Calendar.Of(nameOfCode) is null && column.DistinctDatesOrNull() is var days && !days.Contains(null))
        {
            nameOfCode = Array.ConvertAll(days, day => Days.Text(day.GetValueOrDefault()));
        }

        var names = Enumerable.Range(0, column.RowCount).Select(row => nameOfCode[column.CodeAt(row)]).ToArray();
        var empty = Array.IndexOf(names, Cells.MissingLevel);
        return empty < 0 ? names : throw new InputException($"{column.Cell(empty)}: the row has no period.", "period");
    }
}
