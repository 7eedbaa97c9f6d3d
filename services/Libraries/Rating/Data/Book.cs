using System.Numerics.Tensors;
using Ratebook.Core;
using Ratebook.Protos.Scoring.V1;
using Ratebook.Protos.Spec.V1;
using Ratebook.Rating.Specs;
using Ratebook.Tables;

namespace Ratebook.Rating.Data;

/// <summary>The usable rows of a policy file, each with its exposure and claims.</summary>
public sealed class Book
{
    private readonly RecentCache<double, double[]> moderateCountsByThreshold = new(capacity: 1);

    internal Book(Table table, PolicyColumns columns)
    {
        Table = table;
        Columns = columns;
    }

    public Table Table { get; }

    public PolicyColumns Columns { get; }

    public int Count => Exposure.Length;

    /// <summary>Under a trend of frequency or late claims, the years at the date priced that would give as many claims.</summary>
    public required double[] Exposure { get; init; }

    /// <summary>All claims, moderate and extreme.</summary>
    public required double[] Counts { get; init; }

    /// <summary>Null if the files have no amounts.</summary>
    public required ClaimAmounts? Claims { get; init; }

    public required IReadOnlyList<Notice> Warnings { get; init; }

    public PortfolioTotals Totals
    {
        get
        {
            var totals = new PortfolioTotals
            {
                Policies = Count,
                Exposure = TensorPrimitives.Sum<double>(Years),
                Claims = (int)TensorPrimitives.Sum<double>(Counts),
            };
            Optional.Set(Claims?.Recorded().Total, amount => totals.Amount = amount);
            return totals;
        }
    }

    /// <summary>The years at risk as recorded.</summary>
    internal double[] Years => RecordedYears ?? Exposure;

    internal bool IsRestated => RecordedYears is not null;

    /// <summary>The table's row for each of the book's; null if they are the same.</summary>
    internal int[]? TableRows { get; init; }

    /// <summary>For each row of the table, the first row with its id and period; null if none repeats.</summary>
    internal int[]? FirstWithKey { get; init; }

    /// <summary>Pairs of table rows that a claim could equally belong to.</summary>
    internal IReadOnlyList<(int Taken, int Other)> AmbiguousRows { get; init; } = [];

    internal FactorCache Factors { get; } = new();

    private double[]? RecordedYears { get; init; }

    public int TableRow(int row) => TableRows is null ? row : TableRows[row];

    /// <summary>The cost of each row's claims.</summary>
    public double[]? Costs() => Claims?.ByRow(Count);

    public Book Where(Func<int, bool> keep, params Notice[] warnings)
    {
        const int Dropped = -1;
        var newRowOf = new int[Count];
        var keptCount = 0;
        for (var row = 0; row < Count; row++)
        {
            newRowOf[row] = keep(row) ? keptCount++ : Dropped;
        }

        var tableRows = new int[keptCount];
        var exposure = new double[keptCount];
        var counts = new double[keptCount];
        for (var row = 0; row < Count; row++)
        {
            var newRow = newRowOf[row];
            if (newRow != Dropped)
            {
                tableRows[newRow] = TableRow(row);
                exposure[newRow] = Exposure[row];
                counts[newRow] = Counts[row];
            }
        }

        var claims = Claims?.Where(entry => newRowOf[Claims.Rows[entry]] != Dropped);
        return new Book(Table, Columns)
        {
            TableRows = tableRows,
            Exposure = exposure,
            RecordedYears = RecordedYears?.Where((_, row) => newRowOf[row] != Dropped).ToArray(),
            Counts = counts,
            Claims = claims is null ? null : claims with { Rows = Array.ConvertAll(claims.Rows, row => newRowOf[row]) },
            Warnings = [.. Warnings, .. warnings],
            FirstWithKey = FirstWithKey,
            AmbiguousRows = AmbiguousRows,
        };
    }

    /// <summary>The same rows, in a table that has further columns or under other roles.</summary>
    internal Book In(Table table, PolicyColumns columns) => Copy(table, columns, Counts, Claims, []);

    /// <summary>The same rows at another level of cost.</summary>
    internal Book Restated(double[] exposure, ClaimAmounts? claims) =>
        Copy(Table, Columns, Counts, claims, [], exposure);

    /// <summary>The same rows with some of their claims.</summary>
    internal Book WithClaims(ClaimAmounts claims, params Notice[] warnings)
    {
        var counts = new double[Count];
        foreach (var (row, weight) in claims.Rows.Zip(claims.Weights))
        {
            counts[row] += weight;
        }

        return Copy(Table, Columns, counts, claims, warnings);
    }

    /// <summary>Refuses a claim that could belong to either of two rows, unless they agree in these columns.</summary>
    public void RequireClaimsSettled(IEnumerable<string> ratingColumns)
    {
        if (AmbiguousRows.Count == 0)
        {
            return;
        }

        foreach (var column in ratingColumns.Select(Table.Column))
        {
            foreach (var (taken, other) in AmbiguousRows)
            {
                if (Cells.LevelKey(column.Text(taken)) != Cells.LevelKey(column.Text(other)))
                {
                    throw AmbiguousClaim(taken, other, column);
                }
            }
        }
    }

    /// <summary>
    /// Each row's number of claims up to a threshold. Every stage of a fit asks for the same threshold and gets the
    /// same array, so nobody may write to it.
    /// </summary>
    internal double[] CountsUpTo(double threshold) =>
        moderateCountsByThreshold.GetOrAdd(threshold, () => CountUpTo(threshold));

    private Book Copy(
        Table table,
        PolicyColumns columns,
        double[] counts,
        ClaimAmounts? claims,
        Notice[] warnings,
        double[]? restatedExposure = null
    ) =>
        new(table, columns)
        {
            TableRows = TableRows,
            Exposure = restatedExposure ?? Exposure,
            RecordedYears = restatedExposure is null ? RecordedYears : Years,
            Counts = counts,
            Claims = claims,
            Warnings = [.. Warnings, .. warnings],
            FirstWithKey = FirstWithKey,
            AmbiguousRows = AmbiguousRows,
        };

    private double[] CountUpTo(double threshold)
    {
        var claims = Claims ?? throw new InvalidOperationException("A threshold needs claim amounts.");
        double[] counts = [.. Counts];
        for (var entry = 0; entry < claims.Rows.Length; entry++)
        {
            if (claims.Amounts[entry] > threshold)
            {
                counts[claims.Rows[entry]] -= claims.Weights[entry];
            }
        }

        return counts;
    }

    private InputException AmbiguousClaim(int taken, int other, Column differing)
    {
        var policy = Wording.Quoted(RowIds.Text(Columns.IdColumns().Select(Table.Column), taken));
        return new InputException(
            $"{Table.Name}, rows {Table.LineOf(taken)} and {Table.LineOf(other)}: the policy {policy} is duplicated "
                + $"with a different {Wording.Quoted(differing.Name)}, so its claim could belong to either. "
                + "Tell the rows apart with 'period' in both files, "
                + "or with 'policies.start', 'policies.end' and 'claims.date'.",
            "policies.id"
        );
    }
}
