using System.Runtime.CompilerServices;
using Ratebook.Core;
using Ratebook.Pricing;
using Ratebook.Tables;

namespace Ratebook.Quotation;

/// <summary>The values of a tariff's variables in each row of a table. Each distinct text is read once.</summary>
internal sealed class TableValues
{
    public const int RowsOfABatch = 16_384;

    // Looking for the nearest level is slow, so beyond this many unknown values the reason is a plain one.
    private const int MaxExplained = 1000;

    private readonly Column[] columns;
    private readonly RiskValue[][] valueOfCode;
    private readonly TableFallback?[] fallbacks;
    private readonly Dictionary<(int Variable, int Code), string> problems = [];

    public TableValues(CheckedTariff tariff, Table given, RowsAre rows = RowsAre.Experience)
    {
        var table = tariff.Derivations.AddTo(given, rows);
        Tariff = tariff;
        Table = table;
        columns = [.. tariff.Plan.Variables.Select(variable => table.Column(variable.Column))];
        valueOfCode = [.. tariff.Readers.Zip(columns, (reader, column) => reader.Read(column))];
        fallbacks = [.. tariff.Readers.Zip(valueOfCode, (reader, values) => TableFallback.Of(reader, table, values))];
    }

    public CheckedTariff Tariff { get; }

    /// <summary>With the derived columns.</summary>
    public Table Table { get; }

    /// <summary>Visits rows 0 to count − 1 on all cores, and lends each visit space for one risk's values.</summary>
    public void ForEach(int count, Action<int, RiskValue[]> visit, CancellationToken cancel)
    {
        var batches = (count + RowsOfABatch - 1) / RowsOfABatch;
        Cores.For(batches, VisitBatch, cancel);

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        void VisitBatch(int batch)
        {
            var values = new RiskValue[columns.Length];
            var end = Math.Min(count, (batch + 1L) * RowsOfABatch);
            for (var row = batch * RowsOfABatch; row < end; row++)
            {
                visit(row, values);
            }
        }
    }

    /// <summary>Fills in a row's values, and tells whether all can be rated.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool TryRead(int row, Span<RiskValue> values)
    {
        var allKnown = true;
        for (var variable = 0; variable < columns.Length; variable++)
        {
            values[variable] = ValueAt(variable, row);
            allKnown &= !values[variable].IsRefused;
        }

        return allKnown;
    }

    /// <summary>Why a row cannot be rated.</summary>
    public string Problem(int row)
    {
        var variable = Enumerable.Range(0, columns.Length).First(place => ValueAt(place, row).IsRefused);
        if (fallbacks[variable] is { } fallback && fallback.IsUnseen(row))
        {
            return fallback.Problem(row);
        }

        var key = (variable, columns[variable].CodeAt(row));
        var reader = Tariff.Readers[variable];
        lock (problems)
        {
            if (problems.TryGetValue(key, out var known))
            {
                return known;
            }

            var text = columns[variable].Text(row);
            if (problems.Count >= MaxExplained)
            {
                return Derivation.ProblemIn(text)
                    ?? $"{reader.Variable.Column}: {Wording.Quoted(text)} is not a value that the tariff knows.";
            }

            problems[key] = reader.Problem(text, ValueAt(variable, row));
            return problems[key];
        }
    }

    /// <summary>A check for each column that has values beyond those fitted, or values priced by a fallback.</summary>
    public IEnumerable<RowCheck> Checks() => [.. RangeChecks(), .. FallbackChecks()];

    public IEnumerable<RowCheck> FallbackChecks()
    {
        var derivations = Tariff.Columns.Select(Tariff.Derivations.Find).OfType<Derivation>().Distinct();
        var ofDefaults = derivations.SelectMany(derivation => derivation.Checks(Table.AsRead));
        return fallbacks.OfType<TableFallback>().Select(fallback => fallback.Check).Concat(ofDefaults);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public RiskValue ValueAt(int variable, int row)
    {
        var value = valueOfCode[variable][columns[variable].CodeAt(row)];
        return value.IsRefused && fallbacks[variable] is { } fallback ? fallback.ValueAt(row) : value;
    }

    private IEnumerable<RowCheck> RangeChecks() =>
        Enumerable
            .Range(0, columns.Length)
            .Where(variable => valueOfCode[variable].Any(value => IsOutsideRange(variable, value)))
            .Select(RangeCheck)
            .DistinctBy(check => check.Doubt);

    private RowCheck RangeCheck(int variable)
    {
        var reader = Tariff.Readers[variable];
        var doubt = new Notice("outside-range", reader.RangeWarning);
        return new RowCheck(doubt, row => IsOutsideRange(variable, ValueAt(variable, row)), reader.Variable.Column);
    }

    private bool IsOutsideRange(int variable, RiskValue value) =>
        !value.IsRefused && Tariff.Plan.Variables[variable].IsOutsideFittedRange(value);
}
