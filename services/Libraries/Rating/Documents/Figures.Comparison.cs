using Ratebook.Protos.Scoring.V1;
using Ratebook.Rating.Exchange;

namespace Ratebook.Rating.Documents;

// The tables that show how premiums change from one tariff to another.
public static partial class Figures
{
    public static IEnumerable<Figure> Comparison(Comparison change) =>
        [
            ChangeSummary(change),
            ChangeQuantiles(change),
            Changes("By cover, before rules and loadings", change.Covers),
            .. Effects(change.Effects),
            Changes("By size of change", change.Distribution),
            .. change.By.Select(table => Changes($"By {table.Column}", table.Rows)),
            Movers("Greatest rises in the annual premium", change.Rises),
            Movers("Greatest falls in the annual premium", change.Falls),
        ];

    private static Figure ChangeSummary(Comparison change) =>
        Facts(
            "Change in premiums",
            ("Policies", Fixed(change.Policies, 0)),
            ("Old total", Fixed(change.OldTotal, 2)),
            ("New total", Fixed(change.NewTotal, 2)),
            ("Average change", Percent(change.AverageChange))
        );

    private static Figure ChangeQuantiles(Comparison change)
    {
        var probabilities = change.Quantiles.Select(point => $"{Fixed(point.X * 100, 0)} %").ToArray();
        var changes = change.Quantiles.Select(point => Percent(point.Y)).ToArray();
        return new("Quantiles of the change", probabilities, [changes], TextColumns: 0);
    }

    private static Figure Changes(string title, IEnumerable<ChangeRow> rows) =>
        Table(
            title,
            rows.Where(row => row.Policies > 0),
            textColumns: 1,
            ("", row => row.Level),
            ("Policies", row => Fixed(row.Policies, 0)),
            ("Old", row => Fixed(row.OldTotal, 2)),
            ("New", row => Fixed(row.NewTotal, 2)),
            ("Change", row => Percent(row.Change.If(row.HasChange)))
        );

    private static Figure Movers(string title, IEnumerable<Mover> movers) =>
        Table(
            title,
            movers,
            textColumns: 2,
            ("Policy", mover => mover.Policy),
            ("Risk", mover => mover.Risk),
            ("Row", mover => Fixed(mover.Row, 0)),
            ("Old", mover => Fixed(mover.OldPremium, 2)),
            ("New", mover => Fixed(mover.NewPremium, 2)),
            ("Change", mover => Percent(mover.Change))
        );
}
