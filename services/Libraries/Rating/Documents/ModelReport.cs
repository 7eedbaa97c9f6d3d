using Ratebook.Protos.Common.V1;
using Ratebook.Protos.Rates.V1;
using Ratebook.Protos.Review.V1;
using Ratebook.Protos.Scoring.V1;
using Ratebook.Protos.Severity.V1;
using Ratebook.Quotation;
using Ratebook.Rating.Lifecycle;
using Ratebook.Rating.Specs;

namespace Ratebook.Rating.Documents;

/// <summary>A tariff's model report: one HTML file that loads nothing and runs nothing.</summary>
public static class ModelReport
{
    /// <summary>The report, with the given validation or else the one that the tariff carries.</summary>
    public static string Html(Tariff tariff, Validation? validation = null)
    {
        var warnings = PublishChecks.WarningsOf(tariff);
        string[] sections =
        [
            ReportHtml.Section("Data", DataHtml(tariff.Fit)),
            ReportHtml.Section("Warnings and what was left out", WarningsHtml(warnings)),
            ReportHtml.Section(
                "Review",
                tariff.Fit?.Review is { } review ? ReportHtml.Tables(Figures.Review(review)) : ""
            ),
            ReportHtml.Section("Indication", IndicationHtml(tariff.Fit?.Review?.Indication ?? tariff.Fit?.Indication)),
            ReportHtml.Section("Spec", SpecHtml(tariff)),
            ReportHtml.Section("Rates and adjustments", RatesHtml(tariff)),
            .. tariff.Views().SelectMany(view => CoverSections(view.Cover, view.Rates)),
            ReportHtml.Section("Validation", ValidationHtml(tariff, validation, warnings)),
        ];
        return ReportHtml.Page($"Model report: {tariff.Name}", sections);
    }

    private static string DataHtml(FitReport? fit)
    {
        if (fit is null)
        {
            return "";
        }

        var files = Figures.Table(
            "Files",
            fit.Files,
            textColumns: 2,
            ("File", file => file.Name),
            ("SHA-256", file => file.Sha256),
            ("Rows", file => Figures.Fixed(file.Rows, 0))
        );
        return ReportHtml.Tables([.. Figures.Data(fit), files]);
    }

    private static string WarningsHtml(List<Warning> warnings) =>
        warnings.Count == 0
            ? ReportHtml.Paragraph("There are no warnings, and no rows were left out.")
            : ReportHtml.WarningList(warnings);

    private static string SpecHtml(Tariff tariff) =>
        tariff.Spec is null ? "" : ReportHtml.Preformatted(SpecWriter.Write(tariff.Spec));

    private static string RatesHtml(Tariff tariff)
    {
        string[] loadings = ["Loadings", tariff.Loadings is null ? "none" : SpecWriter.Flow(tariff.Loadings)];
        var rules = tariff
            .Views()
            .Select(view => new[] { $"Bonus-malus {view.Cover}".TrimEnd(), Figures.BonusMalusInWords(view.Rates) });
        var settings = new Figure("Loadings and bonus-malus", ["", ""], [loadings, .. rules], TextColumns: 2);
        var own = tariff.Covers.Count == 0 ? Figures.CoverRates(tariff) : [];
        Figure[] tables =
        [
            .. own,
            .. Figures.PolicyTerms(tariff),
            .. Figures.Effects(tariff.Fit?.Effects),
            Figures.Adjustments(tariff),
            settings,
        ];
        return ReportHtml.Tables(tables) + RateCharts(tariff);
    }

    private static string RateCharts(Tariff rates) =>
        string.Concat(
            rates
                .Factors.Where(factor => factor is { Fields.Count: 1, Rates.Count: > 1 })
                .Select(ReportCharts.Relativities)
        );

    private static string[] CoverSections(string cover, Tariff rates)
    {
        var prefix = TariffCovers.Prefix(cover);
        return
        [
            ReportHtml.Section(
                $"{prefix}Rates",
                cover.Length == 0 ? "" : ReportHtml.Tables(Figures.CoverRates(rates)) + RateCharts(rates)
            ),
            ReportHtml.Section($"{prefix}Trend and development", TrendHtml(rates.Fit)),
            ReportHtml.Section($"{prefix}Frequency", FrequencyHtml(rates.Fit)),
            ReportHtml.Section($"{prefix}Severity", SeverityHtml(rates.Fit?.Severity)),
            ReportHtml.Section($"{prefix}Extreme claims", TailHtml(rates.Fit)),
        ];
    }

    private static string IndicationHtml(Indication? indication) =>
        indication is null
            ? ""
            : ReportHtml.Tables(Figures.Indication(indication)) + ReportHtml.WarningList([.. indication.Warnings]);

    private static string TrendHtml(FitReport? fit)
    {
        var tables = fit is null ? [] : Figures.Trend(fit).ToList();
        return tables.Count == 0 ? "" : ReportHtml.Tables(tables) + ReportCharts.Trends(fit!.Trend);
    }

    private static string FrequencyHtml(FitReport? fit) =>
        fit is null ? "" : ReportHtml.Tables(Figures.Frequency(fit.Frequency));

    private static string SeverityHtml(SeverityModel? model)
    {
        if (model is null)
        {
            return "";
        }

        return ReportHtml.Tables(Figures.Severity(model))
            + ReportCharts.QuantilePlot("Quantile residuals", "normal quantile", model.QuantileResiduals)
            + ReportCharts.DevianceResiduals(model);
    }

    private static string TailHtml(FitReport? fit)
    {
        if (fit?.Tail is null)
        {
            return "";
        }

        var tables = ReportHtml.Tables(Figures.Tail(fit));
        if (fit.Tail.Plots is not { } plots)
        {
            return tables;
        }

        return tables
            + ReportCharts.QuantilePlot("Pareto quantile plot", "fitted quantile", plots.ParetoQuantiles)
            + ReportCharts.MeanExcess(plots);
    }

    private static string ValidationHtml(Tariff tariff, Validation? given, List<Warning> warningsShown)
    {
        var scores = given ?? tariff.Fit?.Validation;
        if (scores is null)
        {
            return tariff.Fit?.Charged is { } charged
                ? ReportHtml.Tables(Figures.Charged(charged))
                : ReportHtml.Paragraph("The tariff has not been scored.");
        }

        var needsLabel = given is null && tariff.Adjustments.Count > 0;
        var label = needsLabel ? ReportHtml.Paragraph(ScoredRates.Stored(tariff)) : "";
        var furtherWarnings = scores.Warnings.Except(warningsShown).ToList();
        return label
            + ReportHtml.Tables(Figures.Validation(scores))
            + ScoreCharts("frequency", scores.Frequency)
            + ScoreCharts("pure premium", scores.Premium)
            + ReportHtml.WarningList(furtherWarnings);
    }

    private static string ScoreCharts(string measure, Score? score) =>
        score is null ? "" : ReportCharts.Lift(measure, score) + ReportCharts.LorenzCurve(measure, score);
}
