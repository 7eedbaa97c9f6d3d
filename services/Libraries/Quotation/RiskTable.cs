using System.Collections.Immutable;
using System.Runtime.CompilerServices;
using Ratebook.Core;
using Ratebook.Pricing;
using Ratebook.Tables;

namespace Ratebook.Quotation;

/// <summary>A file of risks: the product's inputs and, if it has them, the length of cover and the driver's record.</summary>
internal sealed class RiskTable
{
    private readonly Lazy<ImmutableArray<RowCheck>> checks;

    /// <param name="product">Prices the risks.</param>
    /// <param name="table">The risks.</param>
    /// <param name="fallback">Names for the length of cover that serve if the table lacks the tariff's own.</param>
    /// <param name="rows">In a portfolio a row may pool many policies, and a rule that it leaves open is not applied.</param>
    public RiskTable(CheckedProduct product, Table table, CoverColumns? fallback = null, RowsAre rows = RowsAre.Quotes)
    {
        InputException.Unless(table.RowCount > 0, $"{table.Name} has column names but no risks.");
        Product = product;
        Table = table;
        IsPortfolio = rows != RowsAre.Quotes;
        Covers =
        [
            .. product.Covers.Select(cover =>
                TariffCovers.Within(cover.Name, () => new TableCover(cover, table, rows))
            ),
        ];
        Terms = new TableTerms(table, product.Term, fallback);
        Rules = new TableRules(product, table);
        PolicyTerms = new TablePolicyTerms(product, table);
        checks = new(() =>
            [.. CoverChecks(), .. Terms.Checks(), .. Rules.Checks(discountsOnly: !IsPortfolio), .. AgeChecks()]
        );
    }

    public CheckedProduct Product { get; }

    public Table Table { get; }

    public bool IsPortfolio { get; }

    /// <summary>The first day of cover of a row that gives none, for judging the tariff's age. Default today (UTC).</summary>
    public DateOnly DefaultStart { get; init; } = TimeProvider.System.Today();

    public ImmutableArray<TableCover> Covers { get; }

    public TableTerms Terms { get; }

    public TableRules Rules { get; }

    public TablePolicyTerms PolicyTerms { get; }

    public bool HasHistory => Covers[0].HasHistory;

    /// <summary>What may be doubtful about a row.</summary>
    public ImmutableArray<RowCheck> Checks => checks.Value;

    public List<Notice> Warnings() =>
        [
            .. Table.Warnings,
            .. Checks.SelectMany(check => check.Summary(Table)),
            .. Terms.Warnings(),
            .. Covers.SelectMany(cover => cover.Warnings(Product)),
            .. IsPortfolio ? [] : PolicyTerms.Warnings(),
        ];

    /// <summary>The rows whose first day of cover, if the file has it, meets a condition.</summary>
    public RowNotes Starting(Func<DateOnly, bool> condition)
    {
        if (Terms.StartColumn is not { } column)
        {
            return new RowNotes(Table);
        }

        var isMet = Array.ConvertAll(column.DistinctDatesOrNull(), day => day is not null && condition(day.Value));
        return RowNotes.Where(Table, row => isMet[column.CodeAt(row)]);
    }

    /// <summary>The risk classes that occur, each with the place of its cover.</summary>
    public HashSet<(int Cover, string Class)> Classes()
    {
        HashSet<(int, string)> found = [];
        foreach (var (place, cover) in Covers.Index())
        {
            var risk = new RiskValue[cover.Plan.Variables.Length];
            for (var row = 0; cover.Plan.Classes is { } classes && row < Table.RowCount; row++)
            {
                if (cover.IsHeld(row) == true && cover.TryRead(row, risk))
                {
                    found.Add((place, classes.ClassOf(risk)));
                }
            }
        }

        return found;
    }

    /// <summary>Prices every row, by default with the class factors of the fit.</summary>
    public PricedRow[] Price(Func<int, string, double>? factorOfClass = null, CancellationToken cancel = default)
    {
        Product.RequirePremium();
        return Evaluate((pricer, row) => pricer.Price(row), factorOfClass, cancel);
    }

    /// <summary>Prices every row for a whole year, whatever its own length of cover.</summary>
    public PricedRow[] PriceForAYear(CancellationToken cancel = default)
    {
        Product.RequirePremium();
        return Evaluate((pricer, row) => pricer.Price(row, CoverTerm.OneYear), null, cancel);
    }

    /// <summary>Predicts every row's claims in all its covers, with the class factors of the fit.</summary>
    public ForecastRow[] Forecast(CancellationToken cancel = default)
    {
        Product.RequireFrequency();
        return Evaluate((pricer, row) => pricer.Forecast(row), null, cancel);
    }

    private IEnumerable<RowCheck> AgeChecks() =>
        !IsPortfolio && Product.Age is { } age ? age.Checks(Table, Terms, DefaultStart) : [];

    // Covers that read one column have the same doubts about it, and a row is told of them once.
    private IEnumerable<RowCheck> CoverChecks() =>
        Covers
            .SelectMany(cover => cover.Checks())
            .GroupBy(check => (check.Doubt, check.Column))
            .Select(alike =>
                alike.Aggregate(
                    (first, next) => first with { AppliesTo = row => first.AppliesTo(row) || next.AppliesTo(row) }
                )
            );

    private T[] Evaluate<T>(
        Func<RowPricer, int, T> evaluate,
        Func<int, string, double>? factorOfClass,
        CancellationToken cancel
    )
    {
        const int Batch = TableValues.RowsOfABatch;
        var results = new T[Table.RowCount];
        Cores.For((results.Length + Batch - 1) / Batch, EvaluateBatch, cancel);
        return results;

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        void EvaluateBatch(int batch)
        {
            var pricer = new RowPricer(this, factorOfClass);
            var end = Math.Min(results.Length, (batch + 1L) * Batch);
            for (var row = batch * Batch; row < end; row++)
            {
                results[row] = evaluate(pricer, row);
            }
        }
    }
}
