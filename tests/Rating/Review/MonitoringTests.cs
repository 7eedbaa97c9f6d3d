using Ratebook.Protos.Rates.V1;
using Ratebook.Protos.Review.V1;
using Ratebook.Rating.Review;
using static Ratebook.Rating.Tests.Fits;
using static Ratebook.Rating.Tests.Review.Books;

namespace Ratebook.Rating.Tests.Review;

public sealed class MonitoringTests
{
    private const string Trended = Spec + Tail + "trend: {severity: 8%, to: 2026-07-01}\n";

    private static readonly MovingBook Book = new() { Inflation = 0.08 };
    private static readonly Lazy<Tariff> Right = new(() => Fit(Book.Files(2023, 2025), Trended));

    [Fact]
    public void A_right_tariff_hardly_ever_gets_a_finding_and_its_intervals_cover()
    {
        const int Books = 60;
        var alarms = 0;
        var covered = 0;
        for (var seed = 1; seed <= Books; seed++)
        {
            // The fit has as few claims as the year that is monitored, so its own error matters.
            var book = Book with { PoliciesAYear = 3000, Seed = seed };
            var fitted = Fit(book.Files(2025, 2025), Spec + "trend: {severity: 8%, to: 2026-07-01}");
            alarms += Monitor(fitted, book).Findings.Count > 0 ? 1 : 0;
            var cost = Monitor(Right.Value, book with { Seed = Books + seed }).Total.CostRatio;
            covered += cost is { Lower: < 1, Upper: > 1 } ? 1 : 0;
        }

        // At the promised 1 %, more than 3 alarms have a chance of 0.3 %. At 95 %, fewer than 52 have one of 0.3 %.
        Assert.InRange(alarms, 0, 3);
        Assert.InRange(covered, 52, Books);
    }

    [Fact]
    public void A_shift_in_one_level_comes_first_though_the_file_has_the_years_fitted_too()
    {
        var shifted = Book with { ShiftYear = 2026, Shift = 1.4 };

        var result = TariffMonitor.Run(Right.Value, shifted.Files(2023, 2026), Right.Value.Spec);

        Assert.Equal(
            ("frequency", "area", "city"),
            (result.Findings[0].Kind, result.Findings[0].Factor, result.Findings[0].Level)
        );
        Close.To(1.4, result.Findings[0].Ratio, 0.1);
        Assert.DoesNotContain(result.Findings, finding =>
            finding.Kind != "frequency" || finding.Factor is "age" or "fuel"
        );
        Assert.Single(result.Findings, finding => finding.Factor == "area");
        Assert.Equal(20_000, result.Total.Exposure);
        Assert.Equal(4, result.Tables[0].Rows.Count);
    }

    [Fact]
    public void Inflation_beyond_the_trend_is_found_in_the_whole_book_and_in_no_level()
    {
        var finding = Assert.Single(Monitor(Right.Value, Book with { Inflation = 0.13 }).Findings);
        Assert.Equal(("severity", ""), (finding.Kind, finding.Factor));
        Close.To(Math.Pow(1.13 / 1.08, 5), finding.Ratio, 0.05);
    }

    [Fact]
    public void A_drift_of_the_mix_is_found_and_is_no_drift_of_the_claims()
    {
        var finding = Assert.Single(Monitor(Right.Value, Book with { YoungerEachYear = 0.04 }).Findings);

        Assert.Equal(("mix", "age"), (finding.Kind, finding.Factor));
        Assert.Equal(0.2, finding.Ratio, 0.015);
    }

    [Fact]
    public void The_last_year_is_taken_to_be_as_immature_as_the_last_one_fitted()
    {
        var immature = Book with { Recorded = (0.8, 0.625) };
        var tariff = Fit(immature.Files(2023, 2025), Trended + "development: {cost: {2025: 2}, claims: {2025: 1.25}}");

        var result = TariffMonitor.Run(tariff, immature.Files(2025, 2026), tariff.Spec);

        // Without loadings the premium is the cost of 2026, of which that of 2025 is 1 / 1.08.
        Assert.Empty(result.Findings);
        Assert.All(result.Tables[0].Rows, year => Close.To(1, year.CostRatio.Value, 0.07));
        Close.To(1 / 1.08, result.Tables[0].Rows[0].LossRatio.Value, 0.07);
        Close.To(1, result.Tables[0].Rows[1].LossRatio.Value, 0.07);
    }

    [Fact]
    public void The_loss_ratio_is_of_the_premium_column_if_there_is_one()
    {
        var (policies, claims) = Book.Simulate(2026, 2026);
        var roles = Right.Value.Spec.Clone();
        roles.Policies.Premium = "premium";
        var cost = Csv(claims).Column("amount").Numbers().Sum();

        var total = TariffMonitor.Run(Right.Value, Files(policies, claims), roles).Total;

        Close.To(cost, total.Cost, 1e-9);
        Close.To(cost / (400 * 20_000), total.LossRatio.Value, 1e-9);
    }

    private static Monitoring Monitor(Tariff tariff, MovingBook book) =>
        TariffMonitor.Run(tariff, book.Files(2026, 2026), tariff.Spec);
}
