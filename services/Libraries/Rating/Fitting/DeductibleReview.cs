using Ratebook.Core;
using Ratebook.Rating.Data;

namespace Ratebook.Rating.Fitting;

/// <summary>A deductible has one relativity for all risks, but it takes more off small claims than off large ones.</summary>
internal static class DeductibleReview
{
    private const int MinClaimsOfAHalf = 100;
    private const double LargeRatio = 1.2;

    /// <summary>Warns if the highest deductible leaves much less of the claims of small sums insured than of large ones.</summary>
    public static IEnumerable<Notice> Warnings(Dataset data, OptionPrices prices)
    {
        if (data.Spec.Deductible is null || OptionOffsets.SumInsuredOf(data) is not { } sumInsured)
        {
            return [];
        }

        var claims = data.Amounts;
        var lowest = prices.Deductibles[0];
        var highest = data.Spec.Deductible.Options.Max();
        var bySumInsured = Enumerable
            .Range(0, claims.Rows.Length)
            .Where(claim => prices.DeductibleOf(claims.Rows[claim]) == lowest)
            .OrderBy(claim => sumInsured[claims.Rows[claim]].Number)
            .ToArray();
        var half = bySumInsured.Length / 2;
        if (half < MinClaimsOfAHalf)
        {
            return [];
        }

        var ofSmall = ShareLeft(bySumInsured[..half]);
        var ofLarge = ShareLeft(bySumInsured[half..]);
        var message =
            $"A deductible of {Wording.Number(highest)} leaves {Percent(ofSmall)} of the cost where the sum insured is "
            + $"small, and {Percent(ofLarge)} where it is large. It has one relativity for all, so small sums pay too "
            + "much and large ones too little. Offer lower deductibles, or fit them apart.";
        return ofLarge > LargeRatio * ofSmall ? [new Notice("deductible-by-size", message)] : [];

        double ShareLeft(int[] some) =>
            some.Sum(claim => claims.Weights[claim] * Math.Max(0, claims.Amounts[claim] - (highest - lowest)))
            / some.Sum(claim => claims.Weights[claim] * claims.Amounts[claim]);
    }

    private static string Percent(double share) => $"{Wording.Number(Math.Round(share * 100))} %";
}
