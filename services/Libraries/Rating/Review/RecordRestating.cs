using Ratebook.Core;
using Ratebook.Protos.Credibility.V1;
using Ratebook.Protos.Rates.V1;
using Ratebook.Rating.Data;
using Ratebook.Rating.Specs;
using Ratebook.Tables;

namespace Ratebook.Rating.Review;

/// <summary>What a later tariff makes of a record. With neither experience nor a problem, its data holds the record.</summary>
/// <param name="Experience">The record in the later tariff's classes and expected claims.</param>
/// <param name="Problem">Why it is left behind, as a sentence.</param>
public sealed record RestatedRecord(ClassExperience? Experience = null, string? Problem = null);

/// <summary>The data that a tariff was fitted to, and when it was uploaded.</summary>
public sealed record UploadedData(PortfolioFiles Files, DateTimeOffset UploadTime);

/// <summary>Restates the experience that was recorded under one tariff against the expected claims of a later one.</summary>
public sealed class RecordRestating
{
    private static readonly RestatedRecord Held = new();

    private readonly HashSet<string> fittedPeriods;
    private readonly bool hasSameData;

    private RecordRestating(Tariff earlier, Tariff later)
    {
        var periods = later.Classes.Classes.SelectMany(fitted => fitted.Periods).Select(period => period.Period);
        fittedPeriods = [.. periods.Distinct().Select(Cells.LevelKey)];
        hasSameData = HaveSameData(earlier.Fit, later.Fit);
    }

    /// <param name="records">Each as it was first recorded, against the expected claims of the earlier tariff.</param>
    /// <param name="earlier">The rates of one cover, with risk classes.</param>
    /// <param name="later">The same.</param>
    /// <param name="data">What the later tariff was fitted to.</param>
    /// <param name="cancel">Stops the work.</param>
    public static RestatedRecord[] Of(
        IReadOnlyList<LedgerEntry> records,
        Tariff earlier,
        Tariff later,
        UploadedData data,
        CancellationToken cancel = default
    )
    {
        var restating = new RecordRestating(earlier, later);
        var book = Dataset.Of(data.Files, later.Spec).Book;
        var time = new FittedTime(book);
        var placed = FittedTime.Place(records.Select(record => record.Period));
        var ratios = new Lazy<ClassRatios>(() => new ClassRatios(earlier, later, book, cancel));
        var trend = Restating.FrequencyOf(later.Spec);
        return [.. records.Select(Restate)];

        RestatedRecord Restate(LedgerEntry record)
        {
            Stretch? period = placed.TryGetValue(record.Period, out var stretch) ? stretch : null;
            try
            {
                return restating.Withheld(record, time.OverlapWith(period), data.UploadTime)
                    ?? Restated(record, ratios.Value, trend.LevelAt(period?.Middle ?? TimeOfRecording(record)));
            }
            catch (InputException refusal)
            {
                return new RestatedRecord(Problem: refusal.Message);
            }
        }
    }

    /// <summary>Without the later tariff's data nothing can be restated, and only a period's name shows what it holds.</summary>
    public static RestatedRecord[] WithoutData(
        IReadOnlyList<LedgerEntry> records,
        Tariff earlier,
        Tariff later,
        string problem
    )
    {
        var restating = new RecordRestating(earlier, later);
        var leftBehind = new RestatedRecord(Problem: problem);
        return
        [
            .. records.Select(record => !restating.hasSameData && restating.NamesAPeriod(record) ? Held : leftBehind),
        ];
    }

    // A filter or a holdout can take other rows from the same files.
    private static bool HaveSameData(FitReport? earlier, FitReport? later) =>
        earlier is { Files.Count: > 0, Portfolio: { } before }
        && later is { Portfolio: { } after }
        && earlier.Files.Select(file => file.Sha256).SequenceEqual(later.Files.Select(file => file.Sha256))
        && (before.Policies, before.Claims) == (after.Policies, after.Claims)
        && Math.Abs(before.Exposure - after.Exposure) <= 1e-9 * before.Exposure;

    private static double TimeOfRecording(LedgerEntry record) =>
        Calendar.YearOf(DateOnly.FromDateTime(record.CreateTime.ToDateTime()));

    private static RestatedRecord Restated(LedgerEntry record, ClassRatios ratios, double trendLevel)
    {
        if (ratios.Of(record.Class) is not var (name, ratio))
        {
            return new RestatedRecord(Problem: "Their class has been split, or its levels no longer exist.");
        }

        var experience = new ClassExperience
        {
            Class = name,
            Period = record.Period,
            Weight = record.Weight * ratio * trendLevel,
            Claims = record.Claims,
        };
        return new RestatedRecord(experience);
    }

    private bool NamesAPeriod(LedgerEntry record) => fittedPeriods.Contains(Cells.LevelKey(record.Period));

    /// <summary>Null if the later tariff's data is known not to hold the record.</summary>
    private RestatedRecord? Withheld(LedgerEntry record, Overlap overlap, DateTimeOffset uploadTime)
    {
        // What was recorded came on top of the earlier tariff's data, whatever its period.
        if (hasSameData)
        {
            return null;
        }

        return overlap switch
        {
            Overlap.Part => new RestatedRecord(
                Problem: "The new data covers a part of their period, so it may hold them."
            ),
            _ when overlap == Overlap.Whole || NamesAPeriod(record) => Held,
            Overlap.Unknown when record.CreateTime.ToDateTimeOffset() <= uploadTime => new RestatedRecord(
                Problem: "They were recorded before the new data was uploaded, and no dates show whether it holds them."
            ),
            _ => null,
        };
    }
}
