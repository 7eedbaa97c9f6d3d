using Ratebook.Pricing;
using Ratebook.Protos.Spec.V1;
using Ratebook.Quotation;
using Ratebook.Rating.Data;
using Ratebook.Tables;

namespace Ratebook.Rating.Measures;

/// <summary>
/// Any column as a readable number of levels: by the spec's bands or groups, by bands of equal weight, or by its
/// commonest values.
/// </summary>
internal sealed record Breakdown(Column Column, IReadOnlyList<string> Levels, int[] LevelOfCode)
{
    private const int MaxUnbandedNumbers = 30;
    private const int MaxLevels = 100;
    private const int BandCount = 15;

    /// <summary>The column's name, or that of the factor which was asked for.</summary>
    public string Name { get; private init; } = Column.Name;

    /// <summary>Breaks down a column, or the column of a factor that the spec declares. The rows are the table's.</summary>
    public static Breakdown Of(Table table, string name, Spec? spec, IEnumerable<(int Row, double Weight)> rows)
    {
        var column = table.Column(RuleNamed(name, spec)?.ColumnName() ?? name);
        var weights = new double[column.DistinctCount];
        foreach (var (row, weight) in rows)
        {
            weights[column.CodeAt(row)] += weight;
        }

        var rule = RuleNamed(name, spec)
            ?? spec?.Factors.FirstOrDefault(rule => IsSame(rule.ColumnName(), column.Name));
        var cuts = CutsOf(column, rule, weights);
        var breakdown = cuts.Length > 0 ? Banded(column, cuts) : Grouped(column, rule, weights);
        return RuleNamed(name, spec) is { From.Length: > 0 } derived
            ? breakdown with
            {
                Name = derived.Name,
            }
            : breakdown;
    }

    /// <summary>Weighs a book's rows by their exposure.</summary>
    public static Breakdown Of(Book book, string column, Spec? spec)
    {
        var rows = Enumerable.Range(0, book.Count).Select(row => (book.TableRow(row), book.Exposure[row]));
        return Of(book.Table, column, spec, rows);
    }

    public int LevelOf(int tableRow) => LevelOfCode[Column.CodeAt(tableRow)];

    private static FactorRule? RuleNamed(string name, Spec? spec) =>
        spec?.Factors.FirstOrDefault(rule => IsSame(rule.Name, name));

    private static bool IsSame(string name, string other) => Cells.NameKey(name) == Cells.NameKey(other);

    private static double[] CutsOf(Column column, FactorRule? rule, double[] weights)
    {
        if (rule is { Bands.Count: > 0 })
        {
            return [.. rule.Bands];
        }

        var isDeclaredCategorical = rule is { Type: "", AutoBands: false };
        if (isDeclaredCategorical || column.DistinctCount <= MaxUnbandedNumbers)
        {
            return [];
        }

        var holdsNumbers = column.Profile().Type is ColumnType.Integer or ColumnType.Number;
        return holdsNumbers ? BookField.EqualBands(column.DistinctNumbersOrNaN().Zip(weights), BandCount) : [];
    }

    private static Breakdown Banded(Column column, double[] cuts)
    {
        string[] levels = [.. Bands.Names(cuts), Cells.MissingLevel];
        var levelOfCode = Array.ConvertAll(column.DistinctNumbersOrNaN(), number =>
            double.IsNaN(number) ? levels.Length - 1 : Bands.IndexOf(cuts, number)
        );
        return new Breakdown(column, levels, levelOfCode);
    }

    private static Breakdown Grouped(Column column, FactorRule? rule, double[] weights)
    {
        var groupOfKey = new Dictionary<string, string>();
        foreach (var group in rule?.Groups ?? [])
        {
            foreach (var member in group.Levels)
            {
                groupOfKey.TryAdd(Cells.LevelKey(member), group.Name);
            }
        }

        var levels = column.Levels();
        string[] names = [.. levels.Names.Select(name => groupOfKey.GetValueOrDefault(Cells.LevelKey(name), name))];
        var nameOfCode = Array.ConvertAll(levels.OfDistinct, level => names[level]);
        var heaviest = Heaviest(nameOfCode, weights);
        List<string> shown = [.. names.Distinct().Where(heaviest.Contains)];
        var placeOfName = shown.Index().ToDictionary(pair => pair.Item, pair => pair.Index);
        var levelOfCode = Array.ConvertAll(nameOfCode, name => placeOfName.GetValueOrDefault(name, shown.Count));
        return new Breakdown(column, [.. shown, "(other)"], levelOfCode);
    }

    // Weights are compared in single precision, so that the order of the rows cannot break a tie.
    private static HashSet<string> Heaviest(string[] nameOfCode, double[] weights) =>
        [
            .. nameOfCode
                .Zip(weights, (name, weight) => (Name: name, Weight: weight))
                .AggregateBy(code => code.Name, 0.0, (sum, code) => sum + code.Weight)
                .OrderByDescending(level => (float)level.Value)
                .ThenBy(level => level.Key, StringComparer.Ordinal)
                .Take(MaxLevels)
                .Select(level => level.Key),
        ];
}
