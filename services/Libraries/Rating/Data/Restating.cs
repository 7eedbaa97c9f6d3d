using Ratebook.Protos.Spec.V1;
using Ratebook.Quotation;
using Ratebook.Rating.Specs;

namespace Ratebook.Rating.Data;

/// <summary>
/// Brings a book to its ultimate cost at the date that a tariff is for. Amounts are scaled, before any threshold or
/// limit sees them. Counts must stay whole numbers, so for them the exposure is scaled the other way.
/// </summary>
internal sealed class Restating
{
    private readonly Book book;
    private readonly BookPeriods? periods;
    private readonly double statedTime;
    private readonly DevelopmentFactors cost;
    private readonly DevelopmentFactors claims;

    /// <param name="book">As recorded, or restated under the same spec.</param>
    /// <param name="spec">An automatic trend counts only if the spec has its estimate.</param>
    public Restating(Book book, Spec spec)
    {
        this.book = book;
        var trend = spec.Trend;
        Frequency = FrequencyOf(spec);
        Severity = SeverityOf(spec);
        statedTime = trend is { From.Length: > 0 } ? TimeOf(trend.From) : 0;
        if (spec.Development is not null || trend is { From: "" })
        {
            periods = new BookPeriods(book);
            periods.RequireCalendar(trend is null ? "development" : "trend");
        }

        var shift = spec.Development is null ? 0 : YearsMovedOn(book, spec);
        cost = DevelopmentFactors.OfCost(spec.Development, shift);
        claims = DevelopmentFactors.OfClaims(spec.Development, shift);
    }

    public TrendCurve Frequency { get; }

    public TrendCurve Severity { get; }

    public static double TimeOf(string date) => Calendar.YearOf(Days.Parse(date, "trend"));

    public static TrendCurve FrequencyOf(Spec spec) =>
        new(spec.Trend?.Frequency, spec.Restatement?.Frequency, DatePriced(spec), "trend.frequency");

    public static TrendCurve SeverityOf(Spec spec) =>
        new(spec.Trend?.Severity, spec.Restatement?.Severity, DatePriced(spec), "trend.severity");

    /// <summary>The book itself if the spec changes nothing, or if the book has been restated.</summary>
    public static Book Apply(Book book, Spec? spec) =>
        book.IsRestated || spec is null or { Trend: null, Development: null }
            ? book
            : new Restating(book, spec).Apply();

    /// <summary>By how much a book's last period is later than that of the data fitted.</summary>
    public static double YearsMovedOn(Book book, Spec spec) =>
        spec.Restatement is { HasLatest: true } fitted && BookPeriods.LatestIn(book.Table, book.Columns) is { } latest
            ? Math.Max(0, latest - fitted.Latest)
            : 0;

    public double TimeOfRow(int row) => periods?.TimeOf(row) ?? statedTime;

    /// <summary>A row's ultimate cost over its recorded cost.</summary>
    public double CostDevelopment(int row) => (cost.IsEmpty ? claims : cost).At(OriginOf(row));

    /// <summary>A row's ultimate number of claims over the number recorded.</summary>
    public double ClaimDevelopment(int row) => claims.At(OriginOf(row));

    /// <summary>What a claim in the middle of a row's cover is multiplied by.</summary>
    public double AmountFactor(int row) => AmountDevelopment(OriginOf(row), row) / Severity.LevelAt(TimeOfRow(row));

    /// <summary>What a claim's amount and the number of such claims are multiplied by on their way to the ultimate.</summary>
    public (double Amount, double Number) DevelopmentOfClaim(ClaimAmounts recorded, int entry)
    {
        var row = recorded.Rows[entry];
        return (AmountDevelopment(OriginOfClaim(recorded, entry), row), ClaimDevelopment(row));
    }

    private static double DatePriced(Spec spec) => spec.Trend is null ? 0 : TimeOf(spec.Trend.To);

    private Book Apply()
    {
        var exposure = new double[book.Count];
        for (var row = 0; row < exposure.Length; row++)
        {
            exposure[row] = book.Exposure[row] * Frequency.LevelAt(TimeOfRow(row)) / ClaimDevelopment(row);
        }

        if (book.Claims is not { } recorded)
        {
            return book.Restated(exposure, claims: null);
        }

        double[] amounts = [.. recorded.Amounts.Select((amount, entry) => amount * FactorOfClaim(recorded, entry))];
        return book.Restated(exposure, recorded with { Amounts = amounts, AsRecorded = recorded.Amounts });
    }

    private double FactorOfClaim(ClaimAmounts recorded, int entry) =>
        DevelopmentOfClaim(recorded, entry).Amount
        / Severity.LevelAt(recorded.Times?[entry] ?? TimeOfRow(recorded.Rows[entry]));

    // Without periods, a claim develops with the year of its own date.
    private double OriginOfClaim(ClaimAmounts recorded, int entry) =>
        book.Columns.Period.Length == 0 && recorded.Times is { } times ? times[entry] : OriginOf(recorded.Rows[entry]);

    // Late claims are part of the cost's development, and the row's exposure already allows for them.
    private double AmountDevelopment(double origin, int row) =>
        cost.IsEmpty ? 1 : cost.At(origin) / ClaimDevelopment(row);

    private double OriginOf(int row) =>
        book.Columns.Period.Length > 0 && periods?.Stretches is { } stretches
            ? stretches[periods.PeriodOf(row)].Middle
            : TimeOfRow(row);
}
