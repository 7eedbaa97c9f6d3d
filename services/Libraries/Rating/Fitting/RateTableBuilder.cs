using System.Runtime.CompilerServices;
using MathNet.Numerics;
using Ratebook.Actuarial.Regression;
using Ratebook.Core;
using Ratebook.Protos.Frequency.V1;
using Ratebook.Protos.Rates.V1;
using Ratebook.Protos.Regression.V1;
using Ratebook.Protos.Tail.V1;
using Ratebook.Quotation;
using Ratebook.Rating.Data;
using Ratebook.Rating.Penalised;
using Ratebook.Rating.Specs;

namespace Ratebook.Rating.Fitting;

/// <summary>Turns fitted models into a base premium and relativities, all measured from one real base risk.</summary>
internal sealed class RateTableBuilder
{
    // The exponential of anything larger is infinite.
    private const double MaxLogarithm = 700;

    private readonly TariffCoding coding;
    private readonly Dataset data;
    private readonly FitReport fit;
    private readonly List<string[]> effects;
    private readonly RateCells cells;
    private readonly LinearPredictor frequency;
    private readonly LinearPredictor severity;
    private readonly LinearPredictor zero;
    private readonly LinearPredictor? unfixedFrequency;
    private readonly Dictionary<string, double[]> fixedLogs;

    private RateTableBuilder(TariffCoding coding, FitReport fit, FrequencyModel? unfixed)
    {
        this.coding = coding;
        data = coding.Data;
        this.fit = fit;
        effects = EffectsOf(data, fit);
        cells = new RateCells(data, effects.SelectMany(fields => fields));
        fixedLogs = data.FixedLogRelativities();
        frequency = cells.Predictor(coding.Frequency);
        severity = cells.Predictor(coding.Severity);
        zero = cells.Predictor(fit.Frequency.ZeroCoefficients);
        var ofFixedFactors = unfixed?.Coefficients.Where(term => term.Factors.All(fixedLogs.ContainsKey));
        unfixedFrequency = ofFixedFactors is null ? null : cells.Predictor(ofFixedFactors);
    }

    /// <summary>A tariff with a flat extreme premium and no experience rating.</summary>
    /// <param name="coding">The portfolio, with its factors as the models found them.</param>
    /// <param name="fit">The models.</param>
    /// <param name="unfixed">The frequency model with nothing fixed, whose relativities are kept as the fitted ones.</param>
    public static Tariff Build(TariffCoding coding, FitReport fit, FrequencyModel? unfixed) =>
        new RateTableBuilder(coding, fit, unfixed).Build();

    /// <summary>The effects of all models: single factors in the spec's order, and then the interactions.</summary>
    private static List<string[]> EffectsOf(Dataset data, FitReport fit)
    {
        var order = data.Spec.Factors.Select(rule => rule.Name).ToList();
        string[] names =
        [
            .. fit.Frequency.Factors,
            .. fit.Frequency.ZeroFactors,
            .. fit.Severity?.Factors ?? [],
            .. data.Spec.Tail?.Factors ?? [],
        ];
        return
        [
            .. names
                .Select(name => SpecRules.Parts(data.Spec, name))
                .DistinctBy(fields => string.Join('\0', fields.Order(StringComparer.Ordinal)))
                .OrderBy(fields => fields.Length)
                .ThenBy(fields => order.IndexOf(fields[0])),
        ];
    }

    private static Protos.Rates.V1.Interval? IntervalOf(Coefficient? term) =>
        term is { Upper: < MaxLogarithm } ? new() { Lower = Math.Exp(term.Lower), Upper = Math.Exp(term.Upper) } : null;

    private static Protos.Rates.V1.Interval? RangeInFolds(Coefficient? term, double relativity)
    {
        if (term is not { HasLowestInFolds: true })
        {
            return null;
        }

        return new()
        {
            Lower = relativity * Math.Exp(term.LowestInFolds - term.Estimate),
            Upper = relativity * Math.Exp(term.HighestInFolds - term.Estimate),
        };
    }

    private static ExtremeRate FlatRate(TailModel tail)
    {
        var rate = new ExtremeRate
        {
            Premium = tail.Frequency * tail.MeanClaim,
            FittedPremium = tail.Frequency * tail.MeanClaim,
            Frequency = tail.Frequency,
            MeanClaim = tail.MeanClaim,
            Threshold = tail.Threshold,
            Shape = tail.Shape,
            Scale = tail.Scale,
        };
        if (tail.HasLimit)
        {
            rate.Limit = tail.Limit;
        }

        return rate;
    }

    private Tariff Build()
    {
        var spec = data.Spec;
        var tariff = new Tariff
        {
            FormatVersion = TariffFormat.Version,
            Name = spec.Name,
            Currency = spec.Currency,
            ExposureColumn = spec.Policies.Exposure,
            ExposureUnit = spec.Policies.ExposureUnit,
            StartColumn = spec.Policies.Start,
            EndColumn = spec.Policies.End,
            EndExclusive = spec.Policies.EndExclusive,
            HistoryYearsColumn = spec.Policies.HistoryYears,
            HistoryClaimsColumn = spec.Policies.HistoryClaims,
            HistoryPrefix = spec.HistoryPrefix(),
            Fields = { FieldNames().Select(coding.FieldOf) },
            Factors = { effects.Zip(Volumes(), Factor) },
            Extreme = fit.Tail is null ? null : FlatRate(fit.Tail),
            Loadings = spec.Loadings?.Clone(),
            Fit = fit,
        };
        AddBaseFrequency(tariff);
        if (fit.Severity is { } amounts)
        {
            tariff.BaseSeverity = Math.Exp(severity.AtBase) * AmountFit.MeanRatio(amounts.Family, amounts.Dispersion);
            tariff.BasePremium = tariff.BaseFrequency * tariff.BaseSeverity;
            tariff.FittedBasePremium = tariff.BasePremium;
        }

        return tariff;
    }

    private IEnumerable<string> FieldNames()
    {
        var classes = data.Spec.Credibility?.Classes ?? [];
        var declared = data.Spec.Factors.Select(rule => rule.Name);
        return declared.Where(name => cells.Has(name) || classes.Contains(name)).Union(classes);
    }

    private void AddBaseFrequency(Tariff tariff)
    {
        var family = CountFamily.All.Single(known => known.Name == fit.Frequency.Family);
        tariff.BaseFrequency = Math.Exp(frequency.AtBase);
        if (family.HasZeroPart)
        {
            tariff.ZeroLogit = zero.AtBase;
            tariff.BaseFrequency *= SpecialFunctions.Logistic(-zero.AtBase);
        }

        var variance = family.Variance(fit.Frequency.Dispersion);
        tariff.NegbinDispersion = variance.Quadratic;
        tariff.Negbin1Dispersion = variance.Linear;
    }

    /// <summary>For each effect, what its cells hold. Each takes a pass over the rows, so all cores share them.</summary>
    private Volume[] Volumes()
    {
        var fieldsOfEffect = effects.ConvertAll(names => Array.ConvertAll(names, data.Field));
        var counts = data.SharedModerateCounts;
        var volumes = new Volume[effects.Count];
        Cores.For(volumes.Length, effect =>
        {
            var fields = fieldsOfEffect[effect];
            var exposure = fields.Length > 1 ? SumByCell(fields, data.Book.Exposure) : fields[0].Exposure;
            volumes[effect] = new Volume(exposure, SumByCell(fields, counts));
        });
        return volumes;
    }

    private RateFactor Factor(string[] names, Volume volume)
    {
        var factor = new RateFactor { Name = string.Join(':', names), Fields = { names } };
        foreach (var (cell, moved) in cells.Of(names).Index())
        {
            var rate = RateOf(moved, cell);
            InputException.Unless(
                rate.Selected is > 0 and < double.MaxValue,
                $"The relativity of {Wording.Quoted(factor.Name)} is beyond any number. "
                    + $"If the column's values are tiny, multiply them by a power of ten.",
                $"factors.{names[0]}"
            );
            rate.Exposure = volume.Exposure[cell];
            rate.Claims = volume.Claims[cell];
            factor.Rates.Add(rate);
        }

        var fallbacks = names is [var only] ? coding.FallbackOf(only)?.Levels : null;
        foreach (var fallback in fallbacks ?? [])
        {
            factor.Rates.Add(RateOf([new Probe(names[0], fallback.Level, 1)], factor.Rates.Count));
        }

        return factor;
    }

    private Rate RateOf(Probe[] moved, int cell)
    {
        // Fixed relativities stand as they were given, even where that of the base level is not 1.
        var fixedLog = moved is [var only] ? fixedLogs.GetValueOrDefault(only.Field) : null;

        // The sides of a table that a penalty found have no tables of their own, so its cells hold all of it.
        var standsAlone = coding.Sides.Contains(moved[0].Field);
        var count = Math.Exp(fixedLog?[cell] ?? (standsAlone ? frequency.WholeShift(moved) : frequency.Shift(moved)));
        var amount = Math.Exp(standsAlone ? severity.WholeShift(moved) : severity.Shift(moved));
        var rate = new Rate
        {
            Levels = { moved.Select(probe => probe.Level) },
            Frequency = count,
            Fitted = count * amount,
            Selected = count * amount,
            Zero = zero.Shift(moved),
            FrequencyInterval = IntervalOf(frequency.Sole(moved)),
            SeverityInterval = IntervalOf(severity.Sole(moved)),
            FrequencyInFolds = RangeInFolds(frequency.TermAt(moved), count),
            SeverityInFolds = RangeInFolds(severity.TermAt(moved), amount),
        };
        if (fit.Severity is not null)
        {
            rate.Severity = amount;
        }

        if (fixedLog is not null && unfixedFrequency is not null)
        {
            var field = data.Field(moved[0].Field);
            var logAtBase = fixedLog[field.Reader.LevelNamed(field.Field.BaseLevel)];
            rate.Fitted = Math.Exp(unfixedFrequency.Shift(moved) + logAtBase) * amount;
            rate.Reason = "Fixed in the spec";
        }

        return rate;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[] SumByCell(BookField[] fields, double[] weights)
    {
        var columnCount = fields.Length > 1 ? fields[1].Exposure.Length : 1;
        var sums = new double[fields[0].Exposure.Length * columnCount];
        for (var row = 0; row < data.Book.Count; row++)
        {
            if (weights[row] > 0)
            {
                var column = fields.Length > 1 ? fields[1][row].Level : 0;
                sums[(fields[0][row].Level * columnCount) + column] += weights[row];
            }
        }

        return sums;
    }

    private sealed record Volume(double[] Exposure, double[] Claims);
}
