using Ratebook.Protos.Review.V1;
using Ratebook.Quotation;
using Ratebook.Rating.Exchange;

namespace Ratebook.Rating.Documents;

// The indication, a review and monitoring.
public static partial class Figures
{
    public static IEnumerable<Figure> Indication(Indication? indication)
    {
        if (indication is null)
        {
            yield break;
        }

        IndicationPeriod[] periods = [.. indication.Periods, indication.Total];
        yield return Table(
            $"Premium. {indication.Basis}",
            periods,
            textColumns: 1,
            ("Period", period => period.Period),
            ("(1) Earned", period => Fixed(period.Premium, 0)),
            ("(2) On-level", period => Fixed(period.OnLevel, 4)),
            ("(3) Trend", period => Fixed(period.PremiumTrend, 4)),
            ("(4) = 1 × 2 × 3", period => Fixed(period.ProjectedPremium, 0))
        );
        yield return Table(
            "Losses",
            periods,
            textColumns: 1,
            ("Period", period => period.Period),
            ("(5) Recorded", period => Fixed(period.Losses, 0)),
            ("(6) Development", period => Fixed(period.Development, 4)),
            ("(7) Trend", period => Fixed(period.LossTrend, 4)),
            ("(8) Handling", period => Fixed(period.Handling, 4)),
            ("(9) = 5 × 6 × 7 × 8", period => Fixed(period.ProjectedLosses, 0)),
            ("(10) = 9 / 4", period => Share(period.LossRatio.If(period.HasLossRatio)))
        );
        yield return Facts(
            "Indication",
            ("(10) Loss ratio", Share(indication.LossRatio)),
            ("(11) Safety loading", Share(indication.Safety)),
            ("(12) Fixed expenses", Share(indication.FixedExpense)),
            ("(13) Variable expenses", Share(indication.VariableExpense)),
            ("(14) Profit", Share(indication.Profit)),
            ("Change = [(10) × (1 + (11)) + (12)] / [1 − (13) − (14)] − 1", Percent(indication.Change))
        );
    }

    /// <summary>Without its indication.</summary>
    public static IEnumerable<Figure> Review(Protos.Review.V1.Review review)
    {
        var change = review.Change;
        var split = Facts(
            $"Change of the average premium, on {review.Book}",
            ("Before", Fixed(change.OldAverage, 2)),
            ("Trend", Percent(change.Trend)),
            ("Level", Percent(change.Level)),
            ("Relativities", Percent(change.Relativities)),
            ("Fixed amounts and rules", Percent(change.Loadings)),
            ("Together", Percent(change.Total)),
            ("After", Fixed(change.NewAverage, 2))
        );
        var notes = Table("Changes to the spec", review.Notes, textColumns: 1, ("", note => note));
        return [split, notes, .. review.Relativities.Select(SideBySide), .. Comparison(review.Comparison)];
    }

    public static IEnumerable<Figure> Monitoring(Monitoring monitoring)
    {
        var messages = monitoring.Findings.Select(finding => finding.Message);
        var lines = messages.DefaultIfEmpty("Nothing. Chance explains every difference of 5 % or more.");
        yield return Table($"What needs attention in {monitoring.Scope}", lines, textColumns: 1, ("", line => line));
        yield return Experience($"In total. {monitoring.PremiumBasis}".TrimEnd(), [monitoring.Total]);
        foreach (var table in monitoring.Tables)
        {
            var by = table.Factor.Length > 0 ? table.Factor : table.Kind;
            yield return Experience($"{TariffCovers.Prefix(table.Cover)}By {by}", table.Rows);
        }

        yield return Mix(monitoring.Mix);
    }

    public static Figure Mix(IEnumerable<MixDrift> drifts)
    {
        static LevelShare Most(MixDrift drift) => drift.Levels.MaxBy(level => Math.Abs(level.Now - level.Fitted))!;
        return Table(
            "Drift of the mix",
            drifts,
            textColumns: 3,
            ("Cover", drift => drift.Cover),
            ("Factor", drift => Marked(drift.Factor, drift.NeedsAttention)),
            ("Changed most", drift => Most(drift).Level),
            ("Fitted", drift => Share(Most(drift).Fitted)),
            ("Now", drift => Share(Most(drift).Now)),
            ("Book moved", drift => Share(drift.Moved))
        );
    }

    private static string Share(double? share) => share is null ? "" : $"{Fixed(share * 100, 2)} %";

    private static string Marked(string name, bool needsAttention) => needsAttention ? $"{name} (!)" : name;

    private static Figure SideBySide(RelativityChanges changes) =>
        Table(
            $"{TariffCovers.Prefix(changes.Cover)}{changes.Factor}, old and new",
            changes.Rows,
            textColumns: 2,
            ("Level", row => row.Level),
            ("Was in", row => row.OldLevel == row.Level ? "" : row.OldLevel),
            ("Exposure", row => Fixed(row.Exposure, 0)),
            ("Old", row => Fixed(row.OldRelativity, 4)),
            ("New", row => Fixed(row.NewRelativity, 4)),
            ("Change", row => Percent((row.NewRelativity / row.OldRelativity) - 1))
        );

    private static Figure Experience(string title, IEnumerable<ActualAndExpected> rows) =>
        Table(
            title,
            rows,
            textColumns: 1,
            ("Level", row => Marked(row.Level, row.NeedsAttention)),
            ("Claims", row => Fixed(row.Claims, 0)),
            ("Expected", row => Fixed(row.ExpectedClaims, 1)),
            ("Frequency A/E", row => WithInterval(row.Frequency)),
            ("Severity A/E", row => WithInterval(row.Severity)),
            ("Cost A/E", row => WithInterval(row.CostRatio)),
            ("Loss ratio", row => WithInterval(row.LossRatio))
        );
}
