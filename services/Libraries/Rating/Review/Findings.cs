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

    private readonly List<Candidate> candidates = [];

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
            candidates.Add(Scored(Subject("frequency", cover), all.Claims / all.ExpectedClaims, variance, row));
        }

        if (all.ModerateClaims >= MinClaimsForASize)
        {
            var variance =
                (all.SizeSpread * ((1 / all.ModerateClaims) + (1 / fitted)))
                + TrendVariance(fit, fit?.Trend?.Severity, meanTime);
            candidates.Add(Scored(Subject("severity", cover), all.MeanSize, variance, row));
        }
    }

    /// <summary>Tests a level against the others, so that a change of the whole book does not show in every cell.</summary>
    public void AddLevel(CheckedCover cover, string factor, Tally level, Tally all, ActualAndExpected row)
    {
        var tested = new TestedLevel(cover, factor, level, all, row);
        Candidate?[] tests = [TestFrequency(tested, all), TestSeverity(tested, all)];
        candidates.AddRange(tests.OfType<Candidate>());
    }

    /// <summary>The findings, the clearest first. Their rows are marked.</summary>
    public List<Finding> Clear(IEnumerable<MixDrift> mix)
    {
        var bar = Normal.InvCDF(0, 1, 1 - (FalseAlarms / 2 / Math.Max(1, candidates.Count)));
        bool IsClear(Candidate candidate) =>
            candidate.Score > bar && Math.Abs(candidate.Finding.Ratio - 1) >= MaterialChange;

        var clear = new List<Candidate>();
        foreach (var candidate in candidates.Where(IsClear).OrderByDescending(candidate => candidate.Score))
        {
            if (clear.Count < MaxFindings && TestAgain(candidate, clear) is { } again && IsClear(again))
            {
                clear.Add(again);
            }
        }

        foreach (var (finding, _, row, _) in clear)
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

    /// <summary>
    /// Beside a level that has risen, all the others seem to have fallen. So a level is tested again without the clearer
    /// findings of its factor. Null if too little is left to compare it with.
    /// </summary>
    private static Candidate? TestAgain(Candidate candidate, List<Candidate> clearer)
    {
        if (candidate.Level is not { } level)
        {
            return candidate;
        }

        static (string, string, string) TableOf(Finding finding) => (finding.Kind, finding.Cover, finding.Factor);
        var found = clearer.Where(other => TableOf(other.Finding) == TableOf(candidate.Finding));
        var left = level.All.Without(Tally.Sum(found.Select(other => other.Level!.Own)));
        return candidate.Finding.Kind == "frequency" ? TestFrequency(level, left) : TestSeverity(level, left);
    }

    /// <param name="level">The level.</param>
    /// <param name="among">Its own rows and those that it is compared with.</param>
    private static Candidate? TestFrequency(TestedLevel level, Tally among)
    {
        var own = level.Own;
        var rest = among.Without(own);
        if (Math.Min(own.ExpectedClaims, rest.ExpectedClaims) < MinExpectedClaims || rest.Claims <= 0)
        {
            return null;
        }

        var ofRest = rest.Claims / rest.ExpectedClaims;
        var dispersion = level.All.ClaimVariance / level.All.ExpectedClaims;
        var variance = dispersion * ((1 / own.ExpectedClaims) + (1 / rest.ExpectedClaims)) / ofRest;
        return Scored("frequency", level, own.Claims / own.ExpectedClaims / ofRest, variance);
    }

    private static Candidate? TestSeverity(TestedLevel level, Tally among)
    {
        var own = level.Own;
        var rest = among.Without(own);
        if (Math.Min(own.ModerateClaims, rest.ModerateClaims) < MinClaimsForASize)
        {
            return null;
        }

        var variance =
            (Math.Max(level.All.SizeSpread, own.SizeSpread) / own.ModerateClaims)
            + (Math.Max(level.All.SizeSpread, rest.SizeSpread) / rest.ModerateClaims);
        return Scored("severity", level, own.MeanSize / rest.MeanSize, variance);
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
            finding.Kind == "frequency"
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

    private static Candidate Scored(string kind, TestedLevel level, double ratio, double variance)
    {
        var withFit = 1 + (level.All.ExpectedClaims / FittedClaims(level.Cover.Rates.Message.Fit));
        var subject = Subject(kind, level.Cover, level.Factor, level.Row.Level);
        return Scored(subject, ratio, variance * withFit, level.Row) with { Level = level };
    }

    // The square root of a count is nearly normal, and so is the logarithm of a mean amount.
    private static Candidate Scored(Finding finding, double ratio, double variance, ActualAndExpected row)
    {
        finding.Ratio = ratio;
        var distance = finding.Kind == "frequency" ? 2 * (Math.Sqrt(ratio) - 1) : Math.Log(ratio);
        return new Candidate(finding, Math.Abs(distance) / Math.Sqrt(variance), row);
    }

    private sealed record TestedLevel(CheckedCover Cover, string Factor, Tally Own, Tally All, ActualAndExpected Row);

    private sealed record Candidate(Finding Finding, double Score, ActualAndExpected Row, TestedLevel? Level = null);
}
