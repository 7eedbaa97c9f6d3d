using System.Collections.Immutable;

namespace Ratebook.Credibility.Store;

/// <summary>All that a class's grain holds: its totals and its experience by period.</summary>
/// <param name="Standing">The totals, with the calibration in force when they were read.</param>
/// <param name="Periods">In the order of their first records.</param>
/// <param name="Sequence">The scheme's latest commit when the class was read from the database.</param>
[GenerateSerializer, Immutable, Alias("class-book")]
internal sealed record ClassBook(ClassStanding Standing, ImmutableArray<PeriodTotals> Periods, long Sequence)
{
    /// <summary>The book with further records, none of which is a reversal.</summary>
    public ClassBook With(IEnumerable<LedgerRecord> records, ClassStanding after)
    {
        var periods = new OrderedDictionary<string, PeriodTotals>();
        foreach (var totals in Periods)
        {
            periods.Add(totals.Period, totals);
        }

        foreach (var record in records)
        {
            var before = periods.GetValueOrDefault(record.Period) ?? new(record.Period, 0, 0);
            periods[record.Period] = new(record.Period, before.Weight + record.Weight, before.Claims + record.Claims);
        }

        return new ClassBook(after, [.. periods.Values], Sequence);
    }
}

[GenerateSerializer, Immutable, Alias("period-totals")]
internal sealed record PeriodTotals(string Period, double Weight, double Claims);
