using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Ratebook.Core;
using Ratebook.Pricing;
using Ratebook.Quotation;
using Ratebook.Rating.Data;
using Ratebook.Tables;

namespace Ratebook.Rating.Measures;

/// <summary>A tariff's annual rates for each row of a book, before class and driver factors.</summary>
/// <param name="Values">The rows' rating values.</param>
/// <param name="Book">The rows that the tariff can rate.</param>
/// <param name="ModerateFrequency">Moderate claims a year.</param>
/// <param name="ModeratePremium">Their cost.</param>
internal sealed record RatedBook(TableValues Values, Book Book, double[] ModerateFrequency, double[] ModeratePremium)
    : IBookRates
{
    private readonly double ratedBasePremium = Values.Tariff.Plan.BasePremium ?? double.NaN;
    private RowClasses? rowClasses;

    // With extreme claims that follow the risk. Kept from the first pass, since a score would take two more.
    private (double[] Frequency, double[] Premium)? Totals { get; init; }

    /// <summary>They are part of every rate here. Null if there are none.</summary>
    public HeldControls? Controls { get; private init; }

    public CheckedTariff Tariff => Values.Tariff;

    public RatingPlan Plan => Tariff.Plan;

    public double ModerateCost => TensorPrimitives.Dot<double>(ModeratePremium, Book.Exposure);

    /// <summary>Leaves out the rows that the tariff cannot rate, with a warning.</summary>
    public static RatedBook Of(CheckedTariff tariff, Book book, CancellationToken cancel = default)
    {
        book.RequireClaimsSettled(tariff.GivenColumns);

        // The rates are those of the date priced, so experience of any other time is brought to that date.
        book = Restating.Apply(book, tariff.Message.Spec);
        var controls = HeldControls.Of(tariff.Message.Fit, book.Table);
        var values = new TableValues(tariff, book.Table);
        var frequency = new double[book.Count];
        var premium = new double[book.Count];
        var totalFrequency = new double[tariff.Plan.ExtremeFollowsRisk ? book.Count : 0];
        var totalPremium = new double[totalFrequency.Length];
        var isRated = new bool[book.Count];
        values.ForEach(
            book.Count,
            [MethodImpl(MethodImplOptions.AggressiveOptimization)]
            (row, risk) =>
            {
                isRated[row] = values.TryRead(book.TableRow(row), risk);
                var rate = isRated[row] ? tariff.Plan.Rate(risk) : default;
                rate = controls?.Apply(rate, tariff.Plan, book.TableRow(row)) ?? rate;
                frequency[row] = rate.Frequency;
                premium[row] = rate.Premium;
                if (totalFrequency.Length > 0)
                {
                    totalFrequency[row] = rate.Frequency + rate.ExtremeFrequency;
                    totalPremium[row] = rate.Premium + rate.ExtremePremium;
                }
            },
            cancel
        );
        if (!isRated.Contains(false))
        {
            return new RatedBook(values, book, frequency, premium)
            {
                Controls = controls,
                Totals = (totalFrequency, totalPremium),
            };
        }

        var rated = book.Where(row => isRated[row], [.. UnratedRows(book, values, isRated)]);
        return new RatedBook(values, rated, Keep(frequency, isRated), Keep(premium, isRated)) { Controls = controls };
    }

    /// <summary>
    /// The same rows under a tariff that has the same fields, frequencies and class fields. The moderate premiums are
    /// those from before any change of the base premium.
    /// </summary>
    public RatedBook Under(CheckedTariff changed) =>
        this with
        {
            Values = new TableValues(changed, Book.Table),
            Totals = null,
        };

    /// <summary>Each row's risk class, found once.</summary>
    public RowClasses ClassesOfRows(RiskClasses classes, CancellationToken cancel) =>
        rowClasses ??= new RowClasses(this, classes, cancel);

    /// <summary>Visits each row with its values, on all cores. The array is lent for the visit only.</summary>
    public void ForEach(Action<int, RiskValue[]> visit, CancellationToken cancel) =>
        Values.ForEach(
            Book.Count,
            [MethodImpl(MethodImplOptions.AggressiveOptimization)]
            (row, risk) =>
            {
                Values.TryRead(Book.TableRow(row), risk);
                visit(row, risk);
            },
            cancel
        );

    /// <summary>A row's rate under the present tariff. <paramref name="space"/> may be used for the row's values.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public RiskRate RateOf(int row, RiskValue[] space)
    {
        var plan = Plan;
        if (plan.ZeroLogit is not null || plan.ExtremeFollowsRisk)
        {
            Values.TryRead(Book.TableRow(row), space);
            return RateAt(row, space);
        }

        // Nothing else varies by row, and rating every row again is a tenth of a whole fit.
        var premium = ModeratePremium[row] * ((plan.BasePremium ?? double.NaN) / ratedBasePremium);
        return new RiskRate(
            ModerateFrequency[row],
            premium,
            Omega: 0,
            ZeroFactor: 1,
            plan.ExtremeFrequency,
            plan.ExtremePremium
        );
    }

    public RiskValue[] ValuesOf(int row)
    {
        var risk = new RiskValue[Plan.Variables.Length];
        Values.TryRead(Book.TableRow(row), risk);
        return risk;
    }

    /// <summary>A figure of each row's rate.</summary>
    public double[] Select(Func<RiskRate, double> figure, CancellationToken cancel = default)
    {
        var figures = new double[Book.Count];
        ForEach(
            [MethodImpl(MethodImplOptions.AggressiveOptimization)]
            (row, risk) => figures[row] = figure(RateAt(row, risk)),
            cancel
        );
        return figures;
    }

    /// <summary>All claims a year; null if the tariff has no frequencies.</summary>
    public double[]? Frequency()
    {
        if (Plan.BaseFrequency is null)
        {
            return null;
        }

        return Plan.ExtremeFollowsRisk
            ? Totals?.Frequency ?? Select(rate => rate.Frequency + rate.ExtremeFrequency)
            : Plus(ModerateFrequency, Plan.ExtremeFrequency);
    }

    /// <summary>The pure premium for a year; null if the tariff has no severity.</summary>
    public double[]? Premium()
    {
        if (Plan.BasePremium is null)
        {
            return null;
        }

        return Plan.ExtremeFollowsRisk
            ? Totals?.Premium ?? Select(rate => rate.Premium + rate.ExtremePremium)
            : Plus(ModeratePremium, Plan.ExtremePremium);
    }

    /// <summary>Each row's claims up to the tariff's threshold. The array is shared, so nobody may write to it.</summary>
    public double[] ModerateCounts() =>
        Tariff.Message.Extreme is { HasThreshold: true } extreme && Book.Claims is not null
            ? Book.CountsUpTo(extreme.Threshold)
            : Book.Counts;

    /// <summary>The claims up to the tariff's threshold; null without amounts.</summary>
    public ClaimAmounts? ModerateAmounts()
    {
        if (Tariff.Message.Extreme is not { HasThreshold: true } extreme || Book.Claims is not { } claims)
        {
            return Book.Claims;
        }

        return claims.Where(claim => claims.Amounts[claim] <= extreme.Threshold);
    }

    /// <summary>Each row's observed cost, with each claim cut at the tariff's limit; null without amounts.</summary>
    public double[]? Costs()
    {
        if (Tariff.Message.Extreme is not { HasLimit: true, Limit: var limit } || Book.Claims is not { } claims)
        {
            return Book.Costs();
        }

        var limited = claims with { Amounts = Array.ConvertAll(claims.Amounts, amount => Math.Min(amount, limit)) };
        return limited.ByRow(Book.Count);
    }

    /// <summary>The moderate claims expected in each row, with its class factor.</summary>
    public double[] ModerateClaims(double[] classFactors)
    {
        var claims = this.ForExposure(ModerateFrequency);
        TensorPrimitives.Multiply<double>(claims, classFactors, claims);
        return claims;
    }

    private RiskRate RateAt(int row, RiskValue[] values) =>
        Controls?.Apply(Plan.Rate(values), Plan, Book.TableRow(row)) ?? Plan.Rate(values);

    private static IEnumerable<Notice> UnratedRows(Book book, TableValues values, bool[] isRated)
    {
        var unrated = new RowNotes(book.Table);
        for (var row = 0; row < book.Count; row++)
        {
            if (!isRated[row])
            {
                unrated.Add(book.TableRow(row));
            }
        }

        var first = book.TableRow(Array.IndexOf(isRated, false));
        var reason = values.Problem(first);
        InputException.Unless(
            unrated.Count < book.Count,
            $"No row of {book.Table.Name} can be rated. Row {book.Table.LineOf(first)}: {reason}"
        );
        return unrated.Notice("unpriced-rows", $"the tariff cannot rate them, so they are left out. {reason}");
    }

    private static double[] Keep(double[] values, bool[] isKept) => [.. values.Where((_, row) => isKept[row])];

    private static double[] Plus(double[] values, double addend)
    {
        var sums = new double[values.Length];
        TensorPrimitives.Add(values, addend, sums);
        return sums;
    }
}
