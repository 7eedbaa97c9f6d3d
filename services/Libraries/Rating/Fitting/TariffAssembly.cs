using Google.Protobuf.Collections;
using Ratebook.Core;
using Ratebook.Pricing;
using Ratebook.Protos.Frequency.V1;
using Ratebook.Protos.Rates.V1;
using Ratebook.Protos.Regression.V1;
using Ratebook.Protos.Spec.V1;
using Ratebook.Quotation;
using Ratebook.Rating.Data;
using Ratebook.Rating.Inspection;
using Ratebook.Rating.Measures;
using Ratebook.Rating.Penalised;
using Ratebook.Rating.Specs;
using Ratebook.Tables;

namespace Ratebook.Rating.Fitting;

/// <summary>Puts fitted models together as a tariff. Each step builds on the prices that the earlier ones give.</summary>
internal sealed class TariffAssembly
{
    private readonly TariffCoding coding;
    private readonly Dataset data;
    private readonly Tariff tariff;
    private readonly CancellationToken cancel;
    private readonly List<Notice> warnings;
    private RatedBook rated;

    private TariffAssembly(TariffCoding coding, Tariff tariff, List<Notice> warnings, CancellationToken cancel)
    {
        this.warnings = warnings;
        this.coding = coding;
        data = coding.Data;
        this.tariff = tariff;
        this.cancel = cancel;
        rated = RatedBook.Of(new CheckedTariff(tariff), data.Book, cancel);
    }

    /// <param name="data">The portfolio, under a spec whose threshold is a number.</param>
    /// <param name="spec">The spec that the tariff keeps.</param>
    /// <param name="fit">The models.</param>
    /// <param name="unfixed">The frequency model with nothing fixed, if the spec fixes something.</param>
    /// <param name="score">Scores on the data fitted, if there is no holdout.</param>
    /// <param name="cancel">Stops the work.</param>
    public static Tariff Assemble(
        Dataset data,
        Spec spec,
        FitReport fit,
        FrequencyModel? unfixed,
        bool score,
        CancellationToken cancel
    )
    {
        var coding = new TariffCoding(data, fit);
        var tariff = RateTableBuilder.Build(coding, fit, unfixed);
        DropTermsOfManyLevels(fit.Frequency.Coefficients, fit.Frequency.Penalised);
        DropTermsOfManyLevels(fit.Severity?.Coefficients ?? [], fit.Severity?.Penalised);
        tariff.Spec = spec;
        tariff.PricedFor = spec.PricedFor();
        ControlFactors.Hold(tariff);
        PolicyRules.AddDerived(tariff, spec);
        List<Notice> warnings = [];
        new OptionTables(tariff, coding.Data).Add(warnings);

        // Relativities for extreme claims need this from the start. The premium itself comes later.
        tariff.Extreme?.Proportional = tariff.Factors.Any(factor => factor.Rates.Any(rate => rate.HasExtreme));
        TariffRule.SetFromSpec(tariff);
        var estimatesScale = ScaleFitting.StandIn(tariff);
        var estimatesCountShare = tariff.BonusMalus is { Predictor: BonusMalusMessages.Affine, HasCountShare: false };
        if (estimatesCountShare)
        {
            // Independence stands in until the share can be estimated.
            tariff.BonusMalus.CountShare = 1;
        }

        if (spec.Credibility is not null)
        {
            tariff.Classes = new ClassTable { Fields = { spec.Credibility.Classes }, Collective = 1 };
            spec.SetBounds(tariff.Classes);
        }

        var assembly = new TariffAssembly(coding, tariff, warnings, cancel);
        assembly.AddPricing(estimatesCountShare, estimatesScale);
        if (data.HeldOut is not null || score)
        {
            assembly.AddScore();
        }

        return tariff;
    }

    // The rate table has them all, and twice would be most of the tariff's size.
    private static void DropTermsOfManyLevels(RepeatedField<Coefficient> terms, PenalisedFit? fit)
    {
        var factors = fit?.ManyLevels.Select(many => many.Factor).ToHashSet() ?? [];
        var others = terms.Where(term => !term.Factors.Any(factors.Contains)).ToList();
        terms.Clear();
        terms.Add(others);
    }

    private static SourceFile Describe(Table table) =>
        new()
        {
            Name = Path.GetFileName(table.Name),
            Rows = table.RowCount,
            Sha256 = table.Sha256,
        };

    private void AddPricing(bool estimatesCountShare, bool estimatesScale)
    {
        var classFactors = AddClasses();
        AddExtremeClaims(classFactors);
        var histories = new BookHistories(rated, warnings);
        if (estimatesCountShare)
        {
            AddCountShare(classFactors, histories);
        }

        if (estimatesScale)
        {
            new ScaleFitting(rated, classFactors).SetNorberg(tariff);
            Reprice();
        }

        if (rated.Tariff is { UsesHistory: true, HistoryCaveat: { } caveat } && tariff.Spec.BonusMalus is not null)
        {
            warnings.Add(caveat);
        }

        tariff.Fit.Trend = TrendReporting.Of(rated, classFactors, warnings);
        warnings.AddRange(ControlFactors.Warnings(tariff));
        AddSourcesAndWarnings();
        if (tariff.HasBasePremium)
        {
            var balance = new Balance(tariff, data, rated, classFactors, histories);
            balance.SetModerate(tariff.Spec.Rebalances());
            balance.SetOffBalance(tariff.Spec.Rebalances());
            balance.SetCharged(cancel);
        }
    }

    /// <summary>Returns each row's class factor.</summary>
    private double[] AddClasses()
    {
        if (rated.Plan.Classes is not { } classes)
        {
            return RowClasses.FittedFactors(rated, cancel);
        }

        ClassFitting.Estimate(tariff.Classes, rated, classes, warnings, cancel);
        Reprice();
        var classFactors = RowClasses.FittedFactors(rated, cancel);
        warnings.AddRange(ClassFitting.UndoneRelativities(tariff.Spec, rated, classFactors));
        var drivers = rated.Plan.Scale is null ? rated.Plan.BonusMalus : ScaleFitting.DriversOf(tariff);
        if (drivers is { Basis: HistoryBasis.OwnYears, Shape: null } rule)
        {
            tariff.WithinClassShare = ClassFitting.WithinClassShare(rated, rule, classFactors, cancel);
            Reprice();
        }

        return classFactors;
    }

    private void AddExtremeClaims(double[] classFactors)
    {
        if (tariff.Spec.ExtremeFollowsRisk())
        {
            ExtremeFitting.MakeProportional(tariff, data, rated, classFactors, warnings, cancel);
            Reprice();
        }
        else if (tariff.Extreme is not null)
        {
            warnings.AddRange(ExtremeFitting.FlatWarnings(data, rated, classFactors));
        }
    }

    private void AddCountShare(double[] classFactors, BookHistories histories)
    {
        // A rule that does nothing has its own warning, and no factors to regress on.
        if (rated.Plan.BonusMalus is not null)
        {
            tariff.BonusMalus.CountShare = CountShareFitting.Estimate(rated, data, classFactors, histories, warnings);
            Reprice();
        }
    }

    // These steps leave the moderate rates as they are, so the rows need not be rated again.
    private void Reprice() => rated = rated.Under(new CheckedTariff(tariff));

    private void AddScore()
    {
        var scope = tariff.Spec.Holdout is { } holdout ? Holdouts.Describe(holdout) : "the data fitted";
        var scored = RatedBook.Of(new CheckedTariff(tariff), data.HeldOut ?? data.Book, cancel);
        tariff.Fit.Validation = BookScore.Of(scored, scope, BookScore.DefaultBuckets, cancel);
        tariff.Fit.Validation.Charged = tariff.Fit.Charged?.Clone();
    }

    private void AddSourcesAndWarnings()
    {
        var fit = tariff.Fit;
        fit.Files.Add(Describe(data.Files.Policies));
        if (tariff.Spec.Claims is not null && data.Files.Claims is { } claims)
        {
            fit.Files.Add(Describe(claims));
        }

        fit.Warnings.Add(data.WarningsBesides(coding.Sides));
        fit.Warnings.Add(Plausibility.Warnings(data));
        fit.Warnings.Add(LookupReview.Warnings(rated.Tariff));
        var ofModels = (fit.Tail?.Warnings ?? []).Concat(fit.Frequency.Warnings).Concat(fit.Severity?.Warnings ?? []);
        foreach (var warning in ofModels)
        {
            fit.Warnings.Add(warning.Code, warning.Message);
        }

        fit.Warnings.Add(warnings);
    }
}
