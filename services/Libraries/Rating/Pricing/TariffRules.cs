using System.ComponentModel;
using Ratebook.Protos.Spec.V1;
using Ratebook.Quotation;

namespace Ratebook.Rating.Pricing;

/// <summary>What a tariff's own settings must satisfy. Making a <see cref="RateCard"/> checks them all.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class TariffRules
{
    /// <summary>The first format version, which every release reads.</summary>
    public const int FormatVersion = 1;

    public static void CheckName(string name) => TariffFormat.CheckName(name);

    public static string Currency(string code) => Ratebook.Pricing.Currency.Parse(code).Code;

    public static void Check(Loadings? loadings) => LoadingMessages.Read(loadings);

    /// <summary>Checks the rule and fills in its defaults.</summary>
    public static void Check(BonusMalusRule? rule)
    {
        if (rule is null)
        {
            return;
        }

        var filledIn = BonusMalusMessages.Checked(rule);

        // Merging appends lists, which would double a scale's levels.
        rule.Scale = null;
        rule.MergeFrom(filledIn);
    }
}
