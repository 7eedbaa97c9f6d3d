using Ratebook.Protos.Rates.V1;
using Ratebook.Protos.Review.V1;

namespace Ratebook.Quotation;

/// <summary>Sets the mix of some policies or quotes against that of the data which a tariff was fitted to.</summary>
internal static class MixDrifts
{
    private const double MaterialShare = 0.1;
    private const double TimesChance = 3;
    private const int MaxLevels = 50;

    /// <summary>Whether the tariff records the mix of a factor.</summary>
    public static bool HasMix(this RateFactor factor) =>
        factor is { Fields.Count: 1, Rates.Count: > 1 } && factor.Rates.Sum(rate => rate.Exposure) > 0;

    /// <param name="cover">The factor's cover, or empty.</param>
    /// <param name="factor">One that has a mix.</param>
    /// <param name="weights">The exposure or the number of each of its levels now.</param>
    /// <param name="risks">How many policies or quotes those come from.</param>
    public static MixDrift Of(string cover, RateFactor factor, IReadOnlyDictionary<string, double> weights, int risks)
    {
        var fittedYears = factor.Rates.Sum(rate => rate.Exposure);
        var total = weights.Values.Sum();
        var shares = factor
            .Rates.Select(rate => new LevelShare
            {
                Level = rate.Levels[0],
                Fitted = rate.Exposure / fittedYears,
                Now = weights.GetValueOrDefault(rate.Levels[0]) / total,
            })
            .ToList();
        var moved = shares.Sum(share => Math.Abs(share.Now - share.Fitted)) / 2;

        // Two samples of one mix differ by about this much, which with many levels is most of the book.
        var perShare = (1.0 / risks) + (1 / fittedYears);
        var byChance = shares.Sum(share => Math.Sqrt(share.Fitted * (1 - share.Fitted) * perShare / (2 * Math.PI)));
        var shown = shares.OrderByDescending(share => Math.Abs(share.Now - share.Fitted)).Take(MaxLevels).ToHashSet();
        return new MixDrift
        {
            Cover = cover,
            Factor = factor.Name,
            Moved = moved,
            NeedsAttention = moved > Math.Max(MaterialShare + byChance, TimesChance * byChance),
            Levels = { shares.Where(shown.Contains) },
        };
    }
}
