using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Ratebook.Actuarial.Scoring;
using Ratebook.Core;
using Ratebook.Pricing;
using Ratebook.Protos.Scoring.V1;

namespace Ratebook.Rating.Measures;

/// <summary>What each row of a book would have been charged by a quote, beside what it cost.</summary>
internal sealed class ChargedBook
{
    private const int Deciles = 10;
    private const int MaxClaimsNamed = 3;

    // Premiums that agree in so many leading bits, which is to about 0.1 %, count as ties. That spares a sort of all rows.
    private const int PremiumBits = 10;

    private static readonly string[] HistoryNames =
    [
        "no history",
        "0 claims",
        "1 claim",
        "2 claims",
        "3 or more claims",
    ];

    private readonly RatedBook rated;
    private readonly BookHistories histories;
    private readonly ChargeScope scope;
    private readonly UnseenClassFactors classFactors;
    private readonly ScaleLevels? scaleLevels;
    private readonly double[] costs;
    private readonly double[] moderateCounts;

    // By row of the book. A row that is not scored has a premium of 0.
    private readonly double[] annualPremium;
    private readonly float[] annualExtremeClaims;
    private readonly byte[] historyGroup;
    private int refusedRows;

    private ChargedBook(
        RatedBook rated,
        BookHistories histories,
        double[] costs,
        ChargeScope scope,
        CancellationToken cancel
    )
    {
        this.rated = rated;
        this.histories = histories;
        this.scope = scope;
        this.costs = costs;
        classFactors = UnseenClassFactors.Of(rated, scope.WasFitted, cancel);
        scaleLevels = ScaleLevels.Of(rated);
        moderateCounts = rated.ModerateCounts();
        annualPremium = new double[rated.Book.Count];
        annualExtremeClaims = new float[rated.Book.Count];
        historyGroup = new byte[rated.Book.Count];
        rated.Values.ForEach(rated.Book.Count, Charge, cancel);
    }

    /// <summary>Null unless the tariff has premiums, the book has amounts and some row can be priced.</summary>
    public static ChargeCheck? Check(
        RatedBook rated,
        BookHistories histories,
        ChargeScope scope,
        IEnumerable<string> columns,
        CancellationToken cancel
    )
    {
        if (rated.Plan.BasePremium is null || rated.Costs() is not { } costs)
        {
            return null;
        }

        var book = new ChargedBook(rated, histories, costs, scope, cancel);
        return book.annualPremium.AsSpan().ContainsAnyExcept(0) ? book.Summarise(columns) : null;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Charge(int row, RiskValue[] values)
    {
        if (scope.IsScored is { } isScored && !isScored(rated.Book.TableRow(row)))
        {
            return;
        }

        var plan = rated.Plan;
        var history = histories.Before(row);
        try
        {
            var price = PriceOf(row, values, history);
            var experience = plan.ExtremeFollowsRisk ? price.ClassFactor * price.BonusMalusFactor : 1;
            annualPremium[row] = price.RiskPremium;
            annualExtremeClaims[row] = (float)(price.Rate.ExtremeFrequency * experience);
            historyGroup[row] = (byte)(history.IsEmpty ? 0 : 1 + Math.Min(history.Claims, MaxClaimsNamed));
        }
        catch (InputException)
        {
            Interlocked.Increment(ref refusedRows);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Price PriceOf(int row, RiskValue[] values, in ClaimHistory history)
    {
        var rate = rated.RateOf(row, values);
        if (!history.IsEmpty)
        {
            rated.Values.TryRead(rated.Book.TableRow(row), values);
        }

        var risk = new Risk(values, CoverTerm.OneYear, history, scaleLevels?.Of(row));
        return rated.Plan.Price(risk, rate, classFactors.OfRow?[row] ?? 1);
    }

    private ChargeCheck Summarise(IEnumerable<string> columns)
    {
        var byPremium = SumBy(PremiumBinOf);
        var total = byPremium.Values.Aggregate(default(ChargeSums), (sum, bin) => sum + bin);
        var check = new ChargeCheck
        {
            Basis = Basis(),
            Total = ToRow("all", total),
            StdError = total.StdError,
            ByDecile = { ByDecile(byPremium) },
            ByHistory = { histories.Exist ? ByLevel(HistoryNames, row => historyGroup[row]) : [] },
        };
        foreach (var column in columns)
        {
            var breakdown = Breakdown.Of(rated.Book, column, rated.Tariff.Message.Spec);
            var rows = ByLevel(breakdown.Levels, row => breakdown.LevelOf(rated.Book.TableRow(row)));
            check.By.Add(new ChargeByColumn { Column = breakdown.Name, Rows = { rows } });
        }

        return check;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int PremiumBinOf(int row) => LogBins.Of(annualPremium[row], PremiumBits);

    /// <summary>The sums over the scored rows of each group that has any.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Dictionary<int, ChargeSums> SumBy(Func<int, int> groupOf)
    {
        var book = rated.Book;
        var sums = new Dictionary<int, ChargeSums>();
        for (var row = 0; row < book.Count; row++)
        {
            if (annualPremium[row] > 0)
            {
                var years = book.Exposure[row];
                var extremeClaims = book.Counts[row] - moderateCounts[row];
                ref var sum = ref CollectionsMarshal.GetValueRefOrAddDefault(sums, groupOf(row), out _);
                sum += ChargeSums.OfRow(
                    years,
                    costs[row],
                    annualPremium[row] * years,
                    extremeClaims,
                    annualExtremeClaims[row] * years
                );
            }
        }

        return sums;
    }

    private IEnumerable<ChargeRow> ByDecile(Dictionary<int, ChargeSums> byPremium)
    {
        double[] Figure(Func<ChargeSums, double> figure) => [.. byPremium.Values.Select(figure)];

        var ranking = new Ranking([.. byPremium.Keys.Select(bin => (double)bin)], Figure(bin => bin.Exposure));
        double[] Tenths(Func<ChargeSums, double> figure)
        {
            var cumulative = ranking.Cumulative(Figure(figure));
            var yearsOfATenth = ranking.Exposure / Deciles;
            return
            [
                .. Enumerable
                    .Range(0, Deciles)
                    .Select(tenth => ranking.BucketMean(cumulative, tenth, Deciles) * yearsOfATenth),
            ];
        }

        var actual = Tenths(bin => bin.Actual);
        var charged = Tenths(bin => bin.Charged);
        var extreme = Tenths(bin => bin.ExtremeClaims);
        var expected = Tenths(bin => bin.ExpectedExtremeClaims);
        for (var tenth = 0; tenth < Deciles; tenth++)
        {
            var sums = new ChargeSums(
                ranking.Exposure / Deciles,
                actual[tenth],
                charged[tenth],
                extreme[tenth],
                expected[tenth]
            );
            yield return ToRow($"{tenth + 1}", sums);
        }
    }

    private IEnumerable<ChargeRow> ByLevel(IReadOnlyList<string> levels, Func<int, int> levelOf) =>
        SumBy(levelOf).OrderBy(level => level.Key).Select(level => ToRow(levels[level.Key], level.Value));

    private ChargeRow ToRow(string level, ChargeSums sums)
    {
        var row = new ChargeRow
        {
            Level = level,
            Exposure = sums.Exposure,
            Actual = sums.Actual,
            Charged = sums.Charged,
            ActualOverCharged = sums.Actual / sums.Charged,
        };
        if (rated.Tariff.Message.Extreme is { HasThreshold: true, HasFrequency: true })
        {
            row.ExtremeClaims = sums.ExtremeClaims;
            row.ExpectedExtremeClaims = sums.ExpectedExtremeClaims;
        }

        return row;
    }

    private string Basis()
    {
        List<string> sentences = ["The premium is before loadings."];
        if (rated.Plan.Classes is not null)
        {
            sentences.Add(
                classFactors.AreReestimated
                    ? "For rows that the fit used, class factors were estimated again without that tenth of the policies."
                    : "Class factors are those of the fit, which did not use these rows."
            );
        }

        sentences.Add(
            histories switch
            {
                _ when scaleLevels is not null => "Bonus-malus levels are those in the data.",
                _ when rated.Plan.Scale is not null =>
                    "The data has no bonus-malus levels, so all count as average drivers.",
                { AreStated: true } => "Histories are those of the history columns.",
                { Exist: true } => "A history is the policy's earlier periods.",
                _ => "The data has no histories, so all count as new drivers.",
            }
        );
        if (rated.Plan.BonusMalus is { OffBalance: < 0.995 or > 1.005 })
        {
            sentences.Add(
                "The off-balance was corrected for the book as it renews, so shorter histories need not balance."
            );
        }

        if (refusedRows > 0)
        {
            sentences.Add($"Left out: {Wording.Count(refusedRows, "row")} that a quote would refuse.");
        }

        return string.Join(' ', sentences);
    }
}
