using Ratebook.Core;
using Ratebook.Protos.Rates.V1;
using Ratebook.Quotation;

namespace Ratebook.Rating.Lifecycle;

/// <summary>What makes a tariff that fits well doubtful to sell.</summary>
internal static class SalesDoubts
{
    /// <summary>A selection this many times the fitted value, or so small a part of it, may be a typing error.</summary>
    private const double FarRatio = 3;

    public static IEnumerable<Notice> Of(Tariff tariff) => [.. Omissions(tariff), .. FarSelections(tariff)];

    public static IEnumerable<Notice> Omissions(Tariff tariff)
    {
        if (tariff.HasPrices() && tariff.Currency.Length == 0)
        {
            yield return new("no-currency", "It has no currency, so quotes show bare numbers.");
        }

        if (tariff.HasPrices() && (tariff.Loadings?.CalculateSize() ?? 0) == 0)
        {
            yield return new(
                "no-loadings",
                "It has no 'loadings', so a premium pays for the expected claims and for no expense, commission or tax."
            );
        }
    }

    private static IEnumerable<Notice> FarSelections(Tariff tariff)
    {
        var far = tariff
            .Views()
            .SelectMany(view => FarIn(view.Rates).Select(rate => $"{view.Cover} {rate}".TrimStart()))
            .ToList();
        if (far.Count > 0)
        {
            yield return new(
                "far-from-fitted",
                $"Some relativities are far from the fitted ones: {Wording.List(far)}."
            );
        }
    }

    private static IEnumerable<string> FarIn(Tariff rates) =>
        rates.Factors.SelectMany(factor => factor.Rates.Where(IsFar).Select(rate => Describe(factor, rate)));

    private static bool IsFar(Rate rate) =>
        rate.HasFitted && rate.Selected / rate.Fitted is > FarRatio or < 1 / FarRatio;

    private static string Describe(RateFactor factor, Rate rate) =>
        $"{factor.Name} {string.Join(':', rate.Levels)} is {Relativities.Plain(rate.Selected)} "
        + $"for {Relativities.Plain(Math.Round(rate.Fitted, 3))}";
}
