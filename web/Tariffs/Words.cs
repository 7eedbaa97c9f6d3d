using Ratebook.Protos.Rates.V1;
using Ratebook.Protos.Tariffs.V1;

namespace Ratebook.Web.Tariffs;

/// <summary>How the pages name the parts of a tariff.</summary>
internal static class Words
{
    public static readonly (string, string)[] CountFamilies =
    [
        .. Models.CountFamilyChoice.All.Select(family => (family.Name, family.Label)),
    ];

    public static readonly (string, string)[] AmountFamilies =
    [
        ("gamma", "Gamma"),
        ("lognormal", "Lognormal"),
        ("inverse-gaussian", "Inverse Gaussian"),
        ("auto", "Lowest AIC"),
    ];

    public const string Linex =
        "LINEX loss punishes undercharging more than overcharging when its asymmetry is above 0, and the reverse below 0.";

    public static string Family(string? family) =>
        CountFamilies.Concat(AmountFamilies).FirstOrDefault(known => known.Item1 == family).Item2
        ?? family
        ?? Locale.Absent;

    /// <summary>A history moves a price only if the tariff has frequencies and lets drivers differ.</summary>
    public static bool UsesHistory(this Tariff tariff)
    {
        var hasDispersion = tariff.NegbinDispersion > 0 || tariff.Negbin1Dispersion > 0 || tariff.HasZeroLogit;
        var driversDiffer = hasDispersion || tariff.BonusMalus is { HasShape: true };
        return driversDiffer && tariff.HasBaseFrequency && tariff.BonusMalus?.Predictor is not ("none" or "scale");
    }

    public static string BonusMalus(this Locale show, Tariff tariff) =>
        tariff.BonusMalus switch
        {
            { Scale: { } scale } => $"A scale of {show.Count(scale.Relativities.Count, "level")}",
            _ when !tariff.UsesHistory() => "None",
            { Predictor: "affine" } rule => $"Affine, {show.Number(rule.CountShare, "P1")} follows the count",
            { Loss: "linex" } rule => $"Bayesian, LINEX {show.Typed(rule.Asymmetry)}",
            _ => "Bayesian, quadratic",
        };

    public static FieldLabels Labels(this Locale show, Tariff tariff) => new(tariff.AllFields(), show);

    public static string Title(this TariffVersion version) => $"{version.Name}, version {version.Number}";

    /// <summary>The name of a version's downloads, without an extension.</summary>
    public static string FileName(this TariffVersion version) => $"{version.Name}-{version.Number}";

    /// <summary>Every date from which a version is published, past or future.</summary>
    public static string EffectiveDates(this Locale show, TariffVersion version) =>
        string.Join(", ", version.EffectiveDates.Select(show.Date));

    public static string Level(this Rate rate) => string.Join(':', rate.Levels);

    /// <summary>The 95 % interval or, under a penalty, the range over the folds.</summary>
    public static Interval? FrequencyRange(this Rate rate) => rate.FrequencyInterval ?? rate.FrequencyInFolds;

    /// <inheritdoc cref="FrequencyRange"/>
    public static Interval? SeverityRange(this Rate rate) => rate.SeverityInterval ?? rate.SeverityInFolds;
}
