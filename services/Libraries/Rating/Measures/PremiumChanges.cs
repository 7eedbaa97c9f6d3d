using MathNet.Numerics.Statistics;
using Ratebook.Core;
using Ratebook.Pricing;
using Ratebook.Protos.Common.V1;
using Ratebook.Protos.Scoring.V1;
using Ratebook.Protos.Spec.V1;
using Ratebook.Quotation;
using Ratebook.Rating.Data;
using Ratebook.Tables;

namespace Ratebook.Rating.Measures;

/// <summary>
/// How premiums move from one tariff to another, over the rows that both can price. Totals are for each row's own
/// cover. A policy's change is that of its annual premium, since a fee would make every one-day policy a great mover.
/// </summary>
internal sealed class PremiumChanges
{
    private const int MoversListed = 10;

    // A smaller change is floating-point noise.
    private const double Noise = 1e-12;
    private const int PercentDecimals = 9;

    private static readonly double[] Probabilities = [0, 0.01, 0.05, 0.25, 0.5, 0.75, 0.95, 0.99, 1];
    private static readonly double[] PercentCuts = [-50, -25, -10, -5, -1, 1, 5, 10, 25, 50];

    private readonly Table risks;
    private readonly CheckedProduct oldProduct;
    private readonly CheckedProduct newProduct;
    private readonly PricedRow[] before;
    private readonly PricedRow[] after;
    private readonly PricedRow[] annualBefore;
    private readonly PricedRow[] annualAfter;
    private readonly List<int> pricedRows = [];

    public PremiumChanges(RiskTable old, RiskTable @new, bool[]? isCompared, CancellationToken cancel)
    {
        oldProduct = old.Product;
        newProduct = @new.Product;
        risks = newProduct.Derivations.AddTo(
            oldProduct.Derivations.AddTo(old.Table, RowsAre.Portfolio),
            RowsAre.Portfolio
        );
        before = old.Price(cancel: cancel);
        after = @new.Price(cancel: cancel);
        annualBefore = old.PriceForAYear(cancel);
        annualAfter = @new.PriceForAYear(cancel);
        var refusedRows = new RowNotes(risks);
        string? firstRefusal = null;
        foreach (var row in Enumerable.Range(0, risks.RowCount).Where(row => isCompared?[row] ?? true))
        {
            var refusal = before[row].WhyUnpriced
                ?? after[row].WhyUnpriced
                ?? annualBefore[row].WhyUnpriced
                ?? annualAfter[row].WhyUnpriced;
            if (refusal is null)
            {
                pricedRows.Add(row);
            }
            else
            {
                refusedRows.Add(row);
                firstRefusal ??= refusal;
            }
        }

        InputException.Unless(
            pricedRows.Count > 0,
            $"No row of {risks.Name} can be priced by both tariffs. {firstRefusal}"
        );
        Warnings = refusedRows.Notice(
            "unpriced-rows",
            $"a tariff cannot price them, so they are left out. {firstRefusal}"
        );
    }

    public IEnumerable<Notice> Warnings { get; }

    /// <summary>The totals, the spread of the changes, and the policies that move most.</summary>
    /// <param name="id">Names a policy.</param>
    /// <param name="fields">Describe it.</param>
    public Comparison Summarise(Column[] id, Column[] fields)
    {
        int[] rowsByChange = [.. pricedRows];
        var sortedChanges = Array.ConvertAll(rowsByChange, Change);
        Array.Sort(sortedChanges, rowsByChange);
        var rises = rowsByChange.TakeLast(MoversListed).Reverse().Where(row => Change(row) > Noise);
        var falls = rowsByChange.Take(MoversListed).Where(row => Change(row) < -Noise);

        var all = Tally([""], _ => 0)[0];
        return new Comparison
        {
            Policies = all.Policies,
            OldTotal = all.OldTotal,
            NewTotal = all.NewTotal,
            AverageChange = all.Change,
            Quantiles = { Probabilities.Select(probability => Quantile(sortedChanges, probability)) },
            Distribution = { Tally(RangeNames(), RangeOf) },
            Covers = { oldProduct.HasCovers || newProduct.HasCovers ? ByCover() : [] },
            Rises = { rises.Select(row => Describe(row, id, fields)) },
            Falls = { falls.Select(row => Describe(row, id, fields)) },
        };
    }

    public ChangeByColumn By(string column, Spec? spec)
    {
        var breakdown = Breakdown.Of(risks, column, spec, pricedRows.Select(row => (row, 1.0)));
        var levels = Tally(breakdown.Levels, breakdown.LevelOf).Where(level => level.Policies > 0);
        return new ChangeByColumn { Column = breakdown.Name, Rows = { levels } };
    }

    /// <summary>Each cover's risk premium before and after, ahead of rules and loadings.</summary>
    public IEnumerable<(string Cover, double Old, double New)> RiskPremiums() =>
        CoverNames()
            .Select(name =>
                (
                    name,
                    pricedRows.Sum(RiskPremiumOf(name, oldProduct, before)),
                    pricedRows.Sum(RiskPremiumOf(name, newProduct, after))
                )
            );

    private static Point Quantile(double[] sorted, double probability) =>
        new() { X = probability, Y = SortedArrayStatistics.QuantileCustom(sorted, probability, QuantileDefinition.R7) };

    private static string[] RangeNames()
    {
        var inner = PercentCuts.Zip(PercentCuts.Skip(1), (from, to) => $"{from:+0;-0} to {to:+0;-0} %");
        return [$"below {PercentCuts[0]} %", .. inner, $"+{PercentCuts[^1]} % or more"];
    }

    private IEnumerable<string> CoverNames() =>
        newProduct.Covers.Concat(oldProduct.Covers).Select(cover => cover.Name).DistinctBy(Cells.NameKey);

    private IEnumerable<ChangeRow> ByCover()
    {
        foreach (var name in CoverNames())
        {
            var oldPremium = RiskPremiumOf(name, oldProduct, before);
            var newPremium = RiskPremiumOf(name, newProduct, after);
            var sum = new ChangeRow
            {
                Level = name.Length > 0 ? name : "(without covers)",
                Policies = pricedRows.Count(row => oldPremium(row) + newPremium(row) > 0),
                OldTotal = pricedRows.Sum(oldPremium),
                NewTotal = pricedRows.Sum(newPremium),
            };
            Optional.Set((sum.NewTotal / sum.OldTotal) - 1, change => sum.Change = change);
            yield return sum;
        }
    }

    private static Func<int, double> RiskPremiumOf(string cover, CheckedProduct product, PricedRow[] rows)
    {
        var place = product.Covers.Select(own => Cells.NameKey(own.Name)).ToList().IndexOf(Cells.NameKey(cover));
        return row => place < 0 ? 0 : rows[row].Details?.RiskPremiums[place] ?? rows[row].RiskPremium;
    }

    private double Change(int row) => (annualAfter[row].Total / annualBefore[row].Total) - 1;

    // Rounding puts a rise of exactly 5 % in the range that starts there.
    private int RangeOf(int row) => Bands.IndexOf(PercentCuts, Math.Round(Change(row) * 100, PercentDecimals));

    private List<ChangeRow> Tally(IReadOnlyList<string> levels, Func<int, int> levelOf)
    {
        var sums = levels.Select(level => new ChangeRow { Level = level }).ToList();
        foreach (var row in pricedRows)
        {
            var sum = sums[levelOf(row)];
            sum.Policies++;
            sum.OldTotal += before[row].Total;
            sum.NewTotal += after[row].Total;
        }

        foreach (var sum in sums)
        {
            Optional.Set((sum.NewTotal / sum.OldTotal) - 1, change => sum.Change = change);
        }

        return sums;
    }

    private Mover Describe(int row, Column[] id, Column[] fields) =>
        new()
        {
            Row = risks.LineOf(row),
            Policy = RowIds.Text(id, row),
            Risk = string.Join(", ", fields.Select(column => $"{column.Name}={column.Text(row)}")),
            OldPremium = annualBefore[row].Total,
            NewPremium = annualAfter[row].Total,
            Change = Change(row),
        };
}
