using MathNet.Numerics.Distributions;
using Ratebook.Core;
using Ratebook.Protos.Rates.V1;
using Ratebook.Protos.Review.V1;
using Ratebook.Quotation;
using Ratebook.Rating.Data;
using Ratebook.Rating.Measures;

namespace Ratebook.Rating.Review;

/// <summary>
/// Collects the differences between actual and expected, and keeps those that chance does not explain. Hundreds of
/// cells are tested, so the bar rises with their number. The tariff's own sampling error counts as chance too.
/// </summary>
internal sealed class Findings
{
    // The chance that a tariff which is right gets any finding at all.
    private const double FalseAlarms = 0.01;
    private const double MaterialChange = 0.05;
    private const double MinExpectedClaims = 5;
    private const double MinClaimsForASize = 30;
    private const int MaxFindings = 30;

    // The bar of a single test. With more it is higher.
    private const double LowestBar = 2.5;
    private const string Frequency = "frequency";
    private const string Severity = "severity";

    private readonly List<Candidate> candidates = [];
    private int tests;

    /// <summary>Tests a cover as a whole.</summary>
    public void AddCover(CheckedCover cover, Tally all, double meanTime, ActualAndExpected row)
    {
        var fit = cover.Rates.Message.Fit;
        var fitted = FittedClaims(fit);
        var dispersion = all.ClaimVariance / all.ExpectedClaims;
        if (all.ExpectedClaims >= MinExpectedClaims)
        {
            var variance =
                (dispersion / all.ExpectedClaims)
                + (dispersion / fitted)
                + TrendVariance(fit, fit?.Trend?.Frequency, meanTime);
            Add(Subject(Frequency, cover), all.Claims / all.ExpectedClaims, variance, row);
        }

        if (all.ModerateClaims >= MinClaimsForASize)
        {
            var variance =
                (all.SizeSpread * ((1 / all.ModerateClaims) + (1 / fitted)))
                + TrendVariance(fit, fit?.Trend?.Severity, meanTime);
            Add(Subject(Severity, cover), all.MeanSize, variance, row);
        }
    }

    /// <summary>
    /// Tests each level against the others, so that a change of the whole book does not show in every cell. The
    /// clearest is then set aside, or all the others would seem to differ from it in turn.
    /// </summary>
    public void AddFactor(CheckedCover cover, string factor, IReadOnlyList<(Tally Tally, ActualAndExpected Row)> levels)
    {
        var withFit = 1 + (levels.Sum(level => level.Tally.ExpectedClaims) / FittedClaims(cover.Rates.Message.Fit));
        foreach (var kind in (string[])[Frequency, Severity])
        {
            var remaining = levels.ToList();
            tests += TestLevels(kind, remaining).Count;
            while (
                levels.Count - remaining.Count < MaxFindings && Clearest(TestLevels(kind, remaining)) is { } clearest
            )
            {
                candidates.Add(clearest);
                remaining.RemoveAll(level => ReferenceEquals(level.Row, clearest.Row));
            }
        }

        List<Candidate> TestLevels(string kind, List<(Tally Tally, ActualAndExpected Row)> among)
        {
            var all = Tally.Sum(among.Select(level => level.Tally));
            List<Candidate> tested = [];
            foreach (var (tally, row) in among)
            {
                if ((kind == Frequency ? FrequencyOf(tally, all) : SeverityOf(tally, all)) is var (ratio, variance))
                {
                    tested.Add(Test(Subject(kind, cover, factor, row.Level), ratio, variance * withFit, row));
                }
            }

            return tested;
        }
    }

    /// <summary>The findings, the clearest first. Their rows are marked.</summary>
    public List<Finding> Clear(IEnumerable<MixDrift> mix)
    {
        var bar = Normal.InvCDF(0, 1, 1 - (FalseAlarms / 2 / Math.Max(1, tests)));
        var clear = candidates
            .Where(candidate => candidate.Score > bar && Math.Abs(candidate.Finding.Ratio - 1) >= MaterialChange)
            .OrderByDescending(candidate => candidate.Score)
            .Take(MaxFindings)
            .ToList();
        foreach (var (finding, _, row) in clear)
        {
            row.NeedsAttention = true;
            finding.Message = MessageOf(finding, row);
        }

        return
        [
            .. clear.Select(candidate => candidate.Finding),
            .. mix.Where(drift => drift.NeedsAttention).Select(Of),
        ];
    }

    // A typed rate table has no sampling error that anybody knows.
    private static double FittedClaims(FitReport? fit) => fit?.Portfolio?.Claims ?? double.PositiveInfinity;

    /// <summary>An estimated trend's error grows with the distance from the data that it was estimated on.</summary>
    private static double TrendVariance(FitReport? fit, AppliedTrend? trend, double meanTime)
    {
        if (trend?.Estimate is not { } estimate || double.IsNaN(meanTime))
        {
            return 0;
        }

        var error = Math.Log((1 + estimate.Upper) / (1 + estimate.Lower)) / (2 * LogLevel.NormalQuantile);
        return Math.Pow(error * (meanTime - Restating.TimeOf(fit!.Trend.MeanDate)), 2);
    }

    private static Finding Subject(string kind, CheckedCover cover, string factor = "", string level = "") =>
        new()
        {
            Kind = kind,
            Cover = cover.Name,
            Factor = factor,
            Level = level,
        };

    private static string Percent(double share) => $"{Wording.Number(Math.Round(100 * Math.Abs(share)))} %";

    private static string MessageOf(Finding finding, ActualAndExpected row)
    {
        var subject = finding.Factor.Length == 0 ? "The book" : $"{finding.Factor} {Wording.Quoted(finding.Level)}";
        var against = finding.Factor.Length == 0 ? "" : ", beside the other levels";
        var change = Percent(finding.Ratio - 1);
        var what =
            finding.Kind == Frequency
                ? $"{change} {(finding.Ratio > 1 ? "more" : "fewer")} claims than the tariff expects{against}: "
                    + $"{Wording.Number(row.Claims)} for {Wording.Number(Math.Round(row.ExpectedClaims))}"
                : $"claims that cost {change} {(finding.Ratio > 1 ? "more" : "less")} than the tariff expects{against}";
        return $"{TariffCovers.Prefix(finding.Cover)}{subject} has {what}.";
    }

    private static Finding Of(MixDrift drift)
    {
        var most = drift.Levels.MaxBy(level => Math.Abs(level.Now - level.Fitted))!;
        return new Finding
        {
            Kind = "mix",
            Cover = drift.Cover,
            Factor = drift.Factor,
            Level = most.Level,
            Ratio = drift.Moved,
            Message =
                $"{TariffCovers.Prefix(drift.Cover)}The mix of {drift.Factor} has moved by {Percent(drift.Moved)} of the "
                + $"book. {Wording.Quoted(most.Level)} went from {Percent(most.Fitted)} to {Percent(most.Now)}.",
        };
    }

    private static (double Ratio, double Variance)? FrequencyOf(Tally level, Tally all)
    {
        var rest = all.Without(level);
        if (Math.Min(level.ExpectedClaims, rest.ExpectedClaims) < MinExpectedClaims || rest.Claims == 0)
        {
            return null;
        }

        var ofRest = rest.Claims / rest.ExpectedClaims;
        var dispersion = all.ClaimVariance / all.ExpectedClaims;
        var variance = dispersion * ((1 / level.ExpectedClaims) + (1 / rest.ExpectedClaims)) / ofRest;
        return (level.Claims / level.ExpectedClaims / ofRest, variance);
    }

    private static (double Ratio, double Variance)? SeverityOf(Tally level, Tally all)
    {
        var rest = all.Without(level);
        if (Math.Min(level.ModerateClaims, rest.ModerateClaims) < MinClaimsForASize)
        {
            return null;
        }

        double VarianceOf(Tally part) => Math.Max(all.SizeSpread, part.SizeSpread) / part.ModerateClaims;
        return (level.MeanSize / rest.MeanSize, VarianceOf(level) + VarianceOf(rest));
    }

    // Of two levels each is the other's mirror, so the one that is further from expected speaks for both.
    private static Candidate? Clearest(List<Candidate> tested) =>
        tested.Count == 2 && tested.TrueForAll(level => level.Score > LowestBar)
            ? tested.MaxBy(level =>
                Math.Abs((level.Finding.Kind == Frequency ? level.Row.Frequency : level.Row.Severity).Value - 1)
            )
            : tested.Where(level => level.Score > LowestBar).MaxBy(level => level.Score);

    // The square root of a count is nearly normal, and so is the logarithm of a mean amount.
    private static Candidate Test(Finding finding, double ratio, double variance, ActualAndExpected row)
    {
        finding.Ratio = ratio;
        var distance = finding.Kind == Frequency ? 2 * (Math.Sqrt(ratio) - 1) : Math.Log(ratio);
        return new Candidate(finding, Math.Abs(distance) / Math.Sqrt(variance), row);
    }

    private void Add(Finding finding, double ratio, double variance, ActualAndExpected row)
    {
        tests++;
        candidates.Add(Test(finding, ratio, variance, row));
    }

    private sealed record Candidate(Finding Finding, double Score, ActualAndExpected Row);
}
