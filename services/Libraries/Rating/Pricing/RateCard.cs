using System.ComponentModel;
using Ratebook.Core;
using Ratebook.Pricing;
using Ratebook.Protos.Rates.V1;
using Ratebook.Quotation;
using Ratebook.Rating.Data;

namespace Ratebook.Rating.Pricing;

/// <summary>A risk's moderate claims for a year. A value that the tariff lacks is NaN.</summary>
/// <param name="Frequency">Expected claims.</param>
/// <param name="Premium">Their cost, by the selected rates.</param>
/// <param name="Omega">The chance of a structural zero.</param>
/// <param name="ZeroFactor">(1 − ω) over the base risk's.</param>
[EditorBrowsable(EditorBrowsableState.Never)]
public readonly record struct AnnualRate(double Frequency, double Premium, double Omega, double ZeroFactor)
{
    /// <summary>The extreme part, for a tariff in which it follows the risk.</summary>
    internal (double Frequency, double Premium)? Extreme { get; private init; }

    internal static AnnualRate Of(RatingPlan plan, in RiskRate rate) =>
        new(rate.Frequency, rate.Premium, rate.Omega, rate.ZeroFactor)
        {
            Extreme = plan.ExtremeFollowsRisk ? (rate.ExtremeFrequency, rate.ExtremePremium) : null,
        };

    internal RiskRate ToRiskRate(RatingPlan plan)
    {
        // A rate made by hand has no extreme part, so one that follows the risk is taken in proportion to its frequency.
        var scale = plan.ExtremeFollowsRisk ? Frequency / (plan.BaseFrequency ?? double.NaN) : 1;
        var extreme = Extreme ?? (plan.ExtremeFrequency * scale, plan.ExtremePremium * scale);
        return new RiskRate(Frequency, Premium, Omega, ZeroFactor, extreme.Frequency, extreme.Premium);
    }
}

/// <summary>A checked tariff, for programs that price through this library.</summary>
public sealed class RateCard
{
    public const string ClassSeparator = RiskClasses.Separator;

    private readonly Lazy<FieldReader[]> fields;

    /// <summary>A tariff with covers is refused: its rates are those of each cover.</summary>
    public RateCard(Tariff tariff)
    {
        Checked = new CheckedTariff(tariff);
        Product = new CheckedProduct(Checked);
        fields = new(() => [.. Tariff.Fields.Select(field => new FieldReader(field))]);
        ClassFields = Plan.Classes?.Places ?? [];
    }

    public Tariff Tariff => Checked.Message;

    public IReadOnlyList<FieldReader> Fields => fields.Value;

    public IReadOnlyList<int> ClassFields { get; }

    public bool HasFrequency => Plan.BaseFrequency is not null;

    /// <summary>The warning for a quote that gives a driver's record, if it needs one.</summary>
    public Notice? HistoryCaveat => Checked.HistoryCaveat;

    /// <summary>The base risk's, for a year.</summary>
    public double ExtremePremium => Plan.ExtremePremium;

    internal CheckedTariff Checked { get; }

    internal CheckedProduct Product { get; }

    internal RatingPlan Plan => Checked.Plan;

    public static string ClassName(IEnumerable<string> levels) => RiskClasses.NameOf(levels);

    /// <summary>The one or two fields of a factor, as places in <see cref="Fields"/>. Without a second, it is −1.</summary>
    public (int First, int Second) FieldsOf(int factor)
    {
        var places = Plan.Factors[factor].Places;
        return (places[0], places.Length > 1 ? places[1] : -1);
    }

    public void RequirePremium() => Plan.RequirePremium();

    /// <summary>Rates a risk that has a value for each field. Each factor's relativity goes into the span, if any.</summary>
    public AnnualRate Rate(ReadOnlySpan<FieldValue> risk, Span<double> relativities = default)
    {
        var values = ToRiskValues(risk);
        for (var i = 0; !relativities.IsEmpty && i < Plan.Factors.Length; i++)
        {
            relativities[i] = Plan.Factors[i].For(values).Premium;
        }

        return AnnualRate.Of(Plan, Plan.Rate(values));
    }

    /// <summary>The risk's class; null if the tariff has none.</summary>
    public string? ClassOf(FieldValue[] risk) => Plan.Classes?.ClassOf(ToRiskValues(risk));

    /// <summary>A class's factor as the fit found it. On a server the credibility scheme has the current one.</summary>
    public double FittedClassFactor(string? name) => name is null ? 1 : Plan.Classes?.FittedFactor(name) ?? 1;

    private static RiskValue[] ToRiskValues(ReadOnlySpan<FieldValue> risk) =>
        Array.ConvertAll(risk.ToArray(), value => value.ToRiskValue());
}
