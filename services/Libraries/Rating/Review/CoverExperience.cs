using Ratebook.Protos.Review.V1;
using Ratebook.Quotation;
using Ratebook.Rating.Data;
using Ratebook.Rating.Fitting;
using Ratebook.Rating.Measures;

namespace Ratebook.Rating.Review;

/// <summary>One cover's later experience beside what its rates expect, at each row's own date and stage of development.</summary>
internal sealed class CoverExperience
{
    private const double StdErrorsOfChance = 3;
    private const int StepsToSettle = 12;

    private readonly RatedBook rated;
    private readonly Restating? restating;
    private readonly double[] expectedClaims;
    private readonly double[] expectedCost;
    private readonly double[] costs;
    private readonly double rateLevel;
    private readonly double dispersion;
    private readonly double costSpread;
    private ClaimAmounts? moderate;

    public CoverExperience(CheckedCover cover, Book book, CancellationToken cancel)
    {
        Cover = cover;
        rated = RatedBook.Of(cover.Rates, book, cancel);
        restating = Book.IsRestated ? new Restating(Book, cover.Rates.Message.Spec) : null;

        // A deliberate change of rate is no change in what the tariff expects.
        rateLevel = Balance.RateLevel(cover.Rates.Message);
        var classFactors = RowClasses.FittedFactors(rated, cancel);
        expectedClaims = WithClasses(rated.Frequency()!, rated.ModerateFrequency, classFactors);
        dispersion = PeriodLevels.Dispersion(Book.Counts, expectedClaims);
        expectedCost = new double[Book.Count];
        costs = new double[Book.Count];
        if (Book.Claims is not { } claims || rated.Premium() is not { } premium)
        {
            return;
        }

        var atDatePriced = WithClasses(premium, rated.ModeratePremium, classFactors);
        expectedCost = [.. atDatePriced.Select((cost, row) => cost / rateLevel / (restating?.AmountFactor(row) ?? 1))];
        var limit = cover.Rates.Message.Extreme is { HasLimit: true } extreme ? extreme.Limit : double.PositiveInfinity;
        var limited = claims with
        {
            Amounts = Array.ConvertAll(claims.Recorded().Amounts, amount => Math.Min(amount, limit)),
        };
        costs = limited.ByRow(Book.Count);
        costSpread = SpreadOf(limited);
        moderate = rated.ModerateAmounts();
    }

    public CheckedCover Cover { get; }

    public Book Book => rated.Book;

    /// <summary>The premium that falls to this cover, by row; NaN where there is none.</summary>
    public double[]? Premiums { get; set; }

    /// <summary>A row's expected cost once it is fully developed.</summary>
    public double UltimateCost(int row) => expectedCost[row] * (restating?.CostDevelopment(row) ?? 1);

    /// <summary>Sums the rows into groups. A row whose group is negative is left out.</summary>
    public Tally[] By(int groups, Func<int, int> groupOfTableRow)
    {
        Tally[] tallies = [.. Enumerable.Range(0, groups).Select(_ => new Tally())];
        for (var row = 0; row < Book.Count; row++)
        {
            if (groupOfTableRow(Book.TableRow(row)) is >= 0 and var group)
            {
                AddRow(tallies[group], row);
            }
        }

        AddSizes(tallies, groupOfTableRow);
        return tallies;
    }

    /// <summary>
    /// Where all claims have clearly grown or shrunk, the threshold moves with them. A fixed one would hide part of the
    /// change, and most of it in the levels whose claims are dear.
    /// </summary>
    public void MoveThresholdWithClaims(Func<int, bool> isMonitored)
    {
        if (Cover.Rates.Message.Extreme is not { HasThreshold: true } extreme || Book.Claims is not { } claims)
        {
            return;
        }

        var sizes = SizesOf(isMonitored);
        var isClear =
            Math.Abs(Math.Log(sizes.MeanSize)) > StdErrorsOfChance * Math.Sqrt(sizes.SizeSpread / sizes.ModerateClaims);
        for (var step = 0; isClear && step < StepsToSettle && sizes.ModerateClaims > 0; step++)
        {
            var moved = extreme.Threshold * sizes.MeanSize;
            double ThresholdOf(int entry) => isMonitored(Book.TableRow(claims.Rows[entry])) ? moved : extreme.Threshold;
            moderate = claims.Where(entry => claims.Amounts[entry] <= ThresholdOf(entry));
            sizes = SizesOf(isMonitored);
        }
    }

    /// <summary>The columns that the cover is rated by, and those of the others that the data has.</summary>
    public IEnumerable<Breakdown> Breakdowns(IEnumerable<string> others, Func<int, bool> isMonitored)
    {
        var rows = Enumerable
            .Range(0, Book.Count)
            .Select(row => (Row: Book.TableRow(row), Weight: Book.Years[row]))
            .Where(row => isMonitored(row.Row));
        var message = Cover.Rates.Message;
        var own = message.Fields.Where(field => field.OtherLevel.Length == 0).Select(field => field.ColumnName());
        var columns = own.Concat(others).DistinctBy(Tables.Cells.NameKey);
        return columns.Select(column => Breakdown.Of(rated.Values.Table, column, message.Spec, rows));
    }

    public IEnumerable<MixDrift> Mix(Func<int, bool> isMonitored)
    {
        int[] rows = [.. Enumerable.Range(0, Book.Count).Where(row => isMonitored(Book.TableRow(row)))];
        foreach (var (factor, table) in Cover.Rates.Message.Factors.Zip(Cover.Plan.Factors))
        {
            if (rows.Length > 0 && factor.HasMix())
            {
                var place = table.Places[0];
                var years = rows.AggregateBy(
                    row => rated.Values.ValueAt(place, Book.TableRow(row)).Level,
                    0.0,
                    (sum, row) => sum + Book.Years[row]
                );
                var levels = Cover.Plan.Variables[place].Levels;
                var weights = years.ToDictionary(level => levels[level.Key], level => level.Value);
                yield return MixDrifts.Of(Cover.Name, factor, weights, rows.Length);
            }
        }
    }

    /// <summary>The squared coefficient of variation of the claims around the means of their rows.</summary>
    private double SpreadOf(ClaimAmounts claims)
    {
        double[] sizes =
        [
            .. claims.Amounts.Zip(claims.Rows, (amount, row) => amount * expectedClaims[row] / expectedCost[row]),
        ];
        var mean = sizes.Zip(claims.Weights, (size, weight) => size * weight).Sum() / claims.Weights.Sum();
        var squares = sizes.Zip(claims.Weights, (size, weight) => weight * Math.Pow((size / mean) - 1, 2)).Sum();
        return sizes.Length > 1 ? squares / (sizes.Length - 1) : 1;
    }

    // A flat extreme premium is the one part that class factors leave alone.
    private double[] WithClasses(double[] annual, double[] ofModerate, double[] classFactors)
    {
        var ratedPart = Cover.Plan.ExtremeFollowsRisk ? annual : ofModerate;
        return rated.ForExposure([
            .. annual.Select((value, row) => value + (ratedPart[row] * (classFactors[row] - 1))),
        ]);
    }

    private Tally SizesOf(Func<int, bool> isCounted)
    {
        Tally[] tallies = [new()];
        AddSizes(tallies, row => isCounted(row) ? 0 : -1);
        return tallies[0];
    }

    private void AddSizes(Tally[] tallies, Func<int, int> groupOfTableRow)
    {
        foreach (var (entry, row) in moderate?.Rows.Index() ?? [])
        {
            if (groupOfTableRow(Book.TableRow(row)) is >= 0 and var group)
            {
                AddClaims(tallies[group], row, moderate!.Amounts[entry], moderate.Weights[entry]);
            }
        }
    }

    private void AddClaims(Tally tally, int row, double meanAmount, double claims)
    {
        var size = meanAmount * rateLevel * rated.ModerateFrequency[row] / rated.ModeratePremium[row];
        tally.ModerateClaims += claims;
        tally.Sizes += claims * size;

        // The mean of several claims hides their spread, which is about so many times its own.
        tally.SquaredSizes += (claims * size * size) + (claims * (claims - 1) * (size - 1) * (size - 1));
    }

    private void AddRow(Tally tally, int row)
    {
        tally.Years += Book.Years[row];
        tally.Claims += Book.Counts[row];
        tally.ExpectedClaims += expectedClaims[row];
        tally.ClaimVariance += dispersion * expectedClaims[row];
        tally.Cost += costs[row];
        tally.ExpectedCost += expectedCost[row];
        tally.CostVariance += (dispersion + costSpread) * expectedCost[row] * expectedCost[row] / expectedClaims[row];
        if (Premiums?[row] is { } premium && !double.IsNaN(premium))
        {
            tally.Premium += premium;
            tally.CostWithPremium += costs[row] > 0 ? costs[row] * (restating?.CostDevelopment(row) ?? 1) : 0;
        }
    }
}
