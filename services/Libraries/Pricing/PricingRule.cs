using System.Collections.Immutable;
using Ratebook.Core;

namespace Ratebook.Pricing;

/// <summary>What becomes of a risk. Of several outcomes, the last in this order counts.</summary>
internal enum Outcome
{
    Accept,
    Refer,
    Decline,
}

/// <summary>What a rule does to a risk for which it holds.</summary>
/// <param name="Name">The name of its line.</param>
/// <param name="Factor">1 for a rule that has an outcome.</param>
/// <param name="Outcome">Accept for a rule that has a factor.</param>
/// <param name="Reason">What a quote says about the outcome.</param>
/// <param name="Covers">The places of the covers that the factor multiplies. Empty for all.</param>
internal sealed record PricingRule(
    string Name,
    double Factor,
    Outcome Outcome,
    string Reason,
    ImmutableArray<int> Covers
)
{
    public bool IsDiscount => Factor < 1;

    public double FactorOf(int cover) => Covers.IsEmpty || Covers.Contains(cover) ? Factor : 1;
}

/// <summary>The lowest and the highest change, as fractions.</summary>
internal sealed record ChangeBounds(double Min, double Max)
{
    public double Clamp(double amount, double from) => Math.Clamp(amount, from * (1 + Min), from * (1 + Max));
}

/// <summary>An underwriter's own discount or load.</summary>
internal sealed record UnderwriterChange
{
    private const int MaxReasonLength = 200;

    // -15 % may arrive as -0.15000000000000002.
    private const double Noise = 1e-12;

    public UnderwriterChange(double change, string reason, ChangeBounds? bounds)
    {
        if (bounds is null)
        {
            throw new InputException(
                "This tariff allows no discount or load by an underwriter. Its 'discretion' would set the bounds.",
                "discretion.change"
            );
        }

        InputException.Unless(
            change >= bounds.Min - Noise && change <= bounds.Max + Noise,
            $"The underwriter's change is {Percent(change)}, and the tariff allows from {Percent(bounds.Min)} "
                + $"to {Percent(bounds.Max)}.",
            "discretion.change"
        );
        Reason = reason.Trim();
        InputException.Unless(
            Reason.Length is > 0 and <= MaxReasonLength && !Reason.Any(char.IsControl),
            $"An underwriter's discount or load needs a reason, of at most {MaxReasonLength} characters on one line.",
            "discretion.reason"
        );
        Factor = 1 + change;
    }

    public double Factor { get; }

    public string Reason { get; }

    private static string Percent(double share) => $"{Wording.Number(share * 100)} %";
}
