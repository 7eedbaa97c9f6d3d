using Ratebook.Core;
using Ratebook.Protos.Spec.V1;
using Ratebook.Quotation;
using Ratebook.Rating.Specs;

namespace Ratebook.Rating.Data;

/// <summary>The level of frequency or severity at any time, against that at the date priced.</summary>
internal sealed class TrendCurve
{
    // An index for a year speaks for all of that year, so it may be carried on this far without a stated rate.
    private const double ReachOfAnEntry = 0.51;

    private readonly double slope;
    private readonly double[] times = [];
    private readonly double[] logs = [];
    private readonly double? slopeAfter;
    private readonly double logAtTarget;
    private readonly string key;

    /// <param name="rate">Null is no trend.</param>
    /// <param name="estimate">For an automatic one.</param>
    /// <param name="to">The date priced, in years.</param>
    /// <param name="key">Its key in the spec.</param>
    public TrendCurve(TrendRate? rate, EstimatedTrend? estimate, double to, string key)
    {
        this.key = key;
        slope = Math.Log(1 + (rate is { Auto: true } ? estimate?.Rate ?? 0 : rate?.Rate ?? 0));
        if (rate?.Index is { } index)
        {
            InputException.Unless(index.Entries.Count >= 2, $"The index of '{key}' did not come with the spec.", key);
            times = TimesOf([.. index.Entries.Select(entry => entry.Period)]);
            logs = [.. index.Entries.Select(entry => Math.Log(entry.Value))];
            Array.Sort(times, logs);
            InputException.Unless(times.Distinct().Count() == times.Length, $"'{key}' lists a period twice.", key);
            slopeAfter = index.HasThen ? Math.Log(1 + index.Then) : null;
        }

        logAtTarget = LogAt(to);
    }

    public double LevelAt(double time) => Math.Exp(LogAt(time) - logAtTarget);

    private double[] TimesOf(string[] periods)
    {
        var days = Array.ConvertAll(periods, Calendar.DayIn);
        return days.Contains(null)
            ? Array.ConvertAll(Calendar.Require(periods, $"'{key}'", key), period => period.Middle)
            : Array.ConvertAll(days, day => Calendar.YearOf(day.GetValueOrDefault()));
    }

    private double LogAt(double time)
    {
        if (times.Length == 0)
        {
            return slope * time;
        }

        if (time > times[^1] && slopeAfter is { } then)
        {
            return logs[^1] + (then * (time - times[^1]));
        }

        if (time < times[0] - ReachOfAnEntry || time > times[^1] + ReachOfAnEntry)
        {
            var advice = time > times[^1] ? "Give the yearly rate after its end as 'then'." : "Add earlier entries.";
            throw new InputException(
                $"The index of '{key}' does not reach {Days.Text(Calendar.DayOf(time))}. {advice}",
                key
            );
        }

        var found = Array.BinarySearch(times, time);
        var next = Math.Clamp(found < 0 ? ~found : found, 1, times.Length - 1);
        var share = (time - times[next - 1]) / (times[next] - times[next - 1]);
        return logs[next - 1] + (share * (logs[next] - logs[next - 1]));
    }
}
