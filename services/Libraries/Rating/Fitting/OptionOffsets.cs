using Ratebook.Protos.Spec.V1;
using Ratebook.Rating.Data;
using Ratebook.Rating.Specs;

namespace Ratebook.Rating.Fitting;

/// <summary>
/// What the regressions take as given: each policy's own deductible, its sum insured and its offset. Fitted freely, a deductible
/// would pick up who chooses it.
/// </summary>
internal sealed class OptionOffsets(Dataset data)
{
    private readonly OptionPrices? prices = data.Spec.Deductible is null ? null : OptionPrices.Of(data);
    private readonly BookField? sumInsured = SumInsuredOf(data);
    private readonly BookField? multiplier = KnownMultipliers.FieldOf(data);

    public bool IsEmpty => prices is not { Deductibles.Length: > 1 } && sumInsured is null && multiplier is null;

    /// <summary>Null unless the spec names a sum insured.</summary>
    public static BookField? SumInsuredOf(Dataset data)
    {
        if (data.Spec.SumInsured.Length == 0)
        {
            return null;
        }

        var column = data.Spec.SumInsured;
        var rule = new FactorRule
        {
            Name = OptionRules.SumInsured,
            From = column,
            Type = "numeric",
            Transform = "log",
        };
        return data.Book.Factors.Get(data.Book, rule, notBase: []);
    }

    /// <summary>The moderate claims as the base risk would have had them.</summary>
    public static ClaimAmounts AmountsAtBase(Dataset data)
    {
        var claims = data.ModerateAmounts;
        var offsets = new OptionOffsets(data);
        if (offsets.IsEmpty)
        {
            return claims;
        }

        return claims with
        {
            Amounts = [.. claims.Amounts.Zip(claims.Rows, (amount, row) => amount / offsets.Severity(row))],
        };
    }

    public double Frequency(int row) => OfDeductible(row).Claims * (multiplier?[row].Number ?? 1);

    /// <summary>The cost of a row's extreme claims for each of its moderate claims, against the base risk's.</summary>
    public double Extreme(int row) => OfDeductible(row).ExtremeCost / OfDeductible(row).Claims * OfSumInsured(row);

    private double Severity(int row) => OfDeductible(row).Cost / OfDeductible(row).Claims * OfSumInsured(row);

    private LayerCost OfDeductible(int row) => prices?.RelativityOf(prices.DeductibleOf(row)) ?? new(1, 1, 1);

    private double OfSumInsured(int row) =>
        sumInsured is null ? 1 : sumInsured[row].Number / sumInsured.Field.Reference;
}
