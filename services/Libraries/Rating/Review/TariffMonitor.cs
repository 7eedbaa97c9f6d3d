using Ratebook.Core;
using Ratebook.Protos.Rates.V1;
using Ratebook.Protos.Review.V1;
using Ratebook.Protos.Spec.V1;
using Ratebook.Quotation;
using Ratebook.Rating.Data;
using Ratebook.Rating.Measures;
using Ratebook.Rating.Scoring;
using Ratebook.Rating.Specs;

namespace Ratebook.Rating.Review;

/// <param name="By">Further columns to show the experience by.</param>
/// <param name="Until">The last day observed in the data, or empty.</param>
public sealed record MonitorOptions(IReadOnlyList<string>? By = null, string Until = "");

/// <summary>Sets a tariff against later experience, by period, cover and factor.</summary>
public sealed class TariffMonitor
{
    private const int LeftOut = -1;

    private readonly Monitoring result = new();
    private readonly Findings findings = new();
    private readonly BookPeriods periods;
    private readonly int[] periodOfTableRow;
    private readonly bool[] isMonitored;
    private readonly double meanTime;

    private TariffMonitor(Tariff tariff, Book whole)
    {
        periods = new BookPeriods(whole);
        periodOfTableRow = new int[whole.Table.RowCount];
        isMonitored = new bool[whole.Table.RowCount];

        // The periods that the tariff was fitted to agree with it by construction, and would water down the rest.
        var lastDay = tariff.AllRates().Select(rates => rates.Fit?.Trend?.LastDay).Max(StringComparer.Ordinal);
        var fittedUntil =
            lastDay is { Length: > 0 } && periods.Stretches is not null
                ? Restating.TimeOf(lastDay)
                : double.PositiveInfinity;
        var all = Enumerable.Range(0, whole.Count);
        var later = all.Where(row => periods.TimeOf(row) > fittedUntil).ToList();
        var rows = later.Count > 0 ? later : [.. all];
        foreach (var row in all)
        {
            periodOfTableRow[whole.TableRow(row)] = periods.PeriodOf(row);
        }

        rows.ForEach(row => isMonitored[whole.TableRow(row)] = true);
        meanTime = periods.Stretches is null ? double.NaN : rows.Average(periods.TimeOf);
        result.Scope = later.Count > 0 ? $"the rows after {lastDay}, where the data fitted ends" : "all rows";
    }

    /// <param name="tariff">With frequencies.</param>
    /// <param name="files">The later data.</param>
    /// <param name="roles">Names its columns. The trend and the development are the tariff's own.</param>
    /// <param name="options">Null for none.</param>
    /// <param name="cancel">Stops the work.</param>
    public static Monitoring Run(
        Tariff tariff,
        PortfolioFiles files,
        Spec roles,
        MonitorOptions? options = null,
        CancellationToken cancel = default
    )
    {
        var product = new CheckedProduct(tariff);
        product.RequireFrequency();
        var later = new LaterSpec(tariff, roles, options?.Until ?? "");
        var spec = ScoringRoles.For(
            tariff,
            new Spec(later.Spec)
            {
                Trend = null,
                Development = null,
                Holdout = null,
            }
        );
        var whole = files.BookFor(spec);
        var monitor = new TariffMonitor(tariff, whole);
        List<CoverExperience> covers = [];
        foreach (var cover in product.Covers)
        {
            if (files.BookFor(spec.ForCover(cover.Name)) is { Count: > 0 } book)
            {
                covers.Add(TariffCovers.Within(cover.Name, () => new CoverExperience(cover, book, cancel)));
            }
        }

        InputException.Unless(covers.Count > 0, $"No row of {whole.Table.Name} holds a cover.");
        monitor.result.Warnings.Add(covers.SelectMany(cover => cover.Book.Warnings).Concat(later.Warnings).Distinct());
        if (whole.Claims is not null && tariff.HasPrices())
        {
            monitor.SharePremiums(
                covers,
                whole.Columns.Premium.Length > 0
                    ? BookPremiums.OfColumn(whole)
                    : BookPremiums.Under(product, whole, cancel)
            );
        }

        monitor.AddTables(covers, options?.By ?? [], product.HasCovers);
        return monitor.result;
    }

    private static MonitoredTable TableOf(
        string kind,
        string cover,
        IEnumerable<string> levels,
        IEnumerable<Tally> tallies
    )
    {
        var spread = Tally.Sum(tallies).SizeSpread;
        var rows = levels.Zip(tallies).Where(level => level.Second.Years > 0);
        return new MonitoredTable
        {
            Kind = kind,
            Cover = cover,
            Rows = { rows.Select(level => level.Second.ToRow(level.First, spread)) },
        };
    }

    private void SharePremiums(List<CoverExperience> covers, BookPremiums premiums)
    {
        var costOfTableRow = new double[premiums.ByTableRow.Length];
        foreach (var cover in covers)
        {
            for (var row = 0; row < cover.Book.Count; row++)
            {
                costOfTableRow[cover.Book.TableRow(row)] += cover.UltimateCost(row);
            }
        }

        foreach (var cover in covers)
        {
            var tableRows = Enumerable.Range(0, cover.Book.Count).Select(cover.Book.TableRow);
            cover.Premiums =
            [
                .. tableRows.Select(
                    (tableRow, row) =>
                        premiums.ByTableRow[tableRow] * cover.UltimateCost(row) / costOfTableRow[tableRow]
                ),
            ];
        }

        result.PremiumBasis = premiums.Basis;
    }

    private void AddTables(List<CoverExperience> covers, IReadOnlyList<string> by, bool hasCovers)
    {
        covers.ForEach(cover => cover.MoveThresholdWithClaims(row => isMonitored[row]));
        var byPeriod = covers.ConvertAll(cover => cover.By(periods.Names.Length, row => periodOfTableRow[row]));
        var together = periods.Names.Select((_, period) => Tally.Sum(byPeriod.Select(tallies => tallies[period])));
        result.Tables.Add(TableOf("period", "", periods.Names, [.. together]));

        var totals = covers.ConvertAll(cover => cover.By(1, row => isMonitored[row] ? 0 : LeftOut)[0]);
        var all = Tally.Sum(totals);
        InputException.Unless(all.Years > 0, $"The tariff can rate none of {result.Scope}.");
        result.Total = all.ToRow("all", all.SizeSpread);
        var byCover = TableOf("cover", "", covers.Select(cover => cover.Cover.Name), totals);
        result.Tables.Add(hasCovers ? [byCover] : []);
        foreach (var (place, cover) in covers.Index().Where(cover => totals[cover.Index].Years > 0))
        {
            var name = cover.Cover.Name;
            var row = hasCovers ? byCover.Rows.Single(each => each.Level == name) : result.Total;
            findings.AddCover(cover.Cover, totals[place], meanTime, row);
            result.Tables.Add(hasCovers ? [TableOf("period", name, periods.Names, byPeriod[place])] : []);
            result.Tables.Add(
                cover.Breakdowns(by, each => isMonitored[each]).Select(factor => ByFactor(cover, factor))
            );
            result.Mix.Add(cover.Mix(each => isMonitored[each]));
        }

        result.Findings.Add(findings.Clear(result.Mix));
    }

    private MonitoredTable ByFactor(CoverExperience cover, Breakdown factor)
    {
        var tallies = cover.By(factor.Levels.Count, row => isMonitored[row] ? factor.LevelOf(row) : LeftOut);
        var table = TableOf("factor", cover.Cover.Name, factor.Levels, tallies);
        table.Factor = factor.Name;
        findings.AddFactor(cover.Cover, factor.Name, [.. tallies.Where(tally => tally.Years > 0).Zip(table.Rows)]);
        return table;
    }
}
