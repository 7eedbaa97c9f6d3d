using Ratebook.Actuarial.Tail;
using Ratebook.Core;
using Ratebook.Rating.Data;

namespace Ratebook.Rating.Fitting;

/// <summary>
/// The relativities of deductibles and limits, against the book's lowest deductible with no limit. Claims below a
/// policy's own deductible are unknown, so two deductibles are compared only on policies whose own is at most the lower.
/// </summary>
internal sealed class OptionPrices
{
    private const int MaxOwnDeductibles = 200;

    // A relativity must be above 0, also for a part of the premium that a deductible leaves nothing of.
    private const double Least = 1e-9;

    private readonly Dataset data;
    private readonly Func<int, double> ownDeductible;
    private readonly Dictionary<(double Deductible, double Limit), LayerCost> relativities = [];

    private OptionPrices(Dataset data)
    {
        this.data = data;
        ownDeductible = OwnDeductibles.Of(data.Book.Table, data.Spec.Deductible);
        double[] own = [.. Enumerable.Range(0, data.Book.Count).Select(DeductibleOf).Distinct().Order()];
        InputException.Unless(
            own.Length <= MaxOwnDeductibles,
            $"The policies have {Wording.Number(own.Length)} different deductibles, past the limit of {MaxOwnDeductibles}. "
                + "Check 'deductible.column'.",
            "deductible.column"
        );

        Deductibles = [.. own.Union(data.Spec.Deductible?.Options ?? []).Order()];
        InputException.Unless(
            Deductibles[0] == own[0],
            $"A deductible of {Wording.Number(Deductibles[0])} cannot be priced: no policy had less than "
                + $"{Wording.Number(own[0])}, so the claims below that are unknown.",
            "deductible"
        );
        var limits = data.Spec.Limit?.Options.Where(amount => amount > 0) ?? [];
        Limits = [.. limits.Append(double.PositiveInfinity).OrderDescending()];
        PriceAll(own);
    }

    /// <summary>Those on sale and those of the book's policies, rising.</summary>
    public double[] Deductibles { get; }

    /// <summary>Falling from infinity, which is no limit.</summary>
    public double[] Limits { get; }

    /// <summary>Null if the spec has neither deductibles nor limits.</summary>
    public static OptionPrices? Of(Dataset data) => data.Spec is { Deductible: null, Limit: null } ? null : new(data);

    public LayerCost RelativityOf(double deductible, double limit = double.PositiveInfinity) =>
        relativities[(deductible, limit)];

    public double DeductibleOf(int row) => ownDeductible(data.Book.TableRow(row));

    private static ClaimTail? TailOf(Dataset data)
    {
        if (data.Spec.Tail is not { } spec)
        {
            return null;
        }

        var fit = new SortedClaims(data.Amounts.OneByOne().Amounts).Fit(data.Threshold);
        return new ClaimTail(data.Threshold, fit.Distribution, spec.HasLimit ? spec.Limit : double.PositiveInfinity);
    }

    private static LayerCost Lowest(LayerCost first, LayerCost second) =>
        new(
            Math.Min(first.Claims, second.Claims),
            Math.Min(first.Cost, second.Cost),
            Math.Min(first.ExtremeCost, second.ExtremeCost)
        );

    private void PriceAll(double[] own)
    {
        var tail = TailOf(data);
        var anchor = own[0];
        var sample = SampleAt(anchor, tail);
        var atAnchor = new LayerCost(1, 1, 1);
        foreach (var deductible in Deductibles)
        {
            var whole = sample.Under(0, double.PositiveInfinity);
            foreach (var limit in Limits)
            {
                var layer = sample.Under(deductible - anchor, limit);
                RequireClaims(deductible, layer, hasPolicies: own.Contains(deductible), hasTail: tail is not null);
                var relativity = new LayerCost(
                    Math.Max(Least, atAnchor.Claims * layer.Claims / whole.Claims),
                    Math.Max(Least, atAnchor.Cost * layer.Cost / whole.Cost),
                    Math.Max(Least, atAnchor.ExtremeCost * layer.ExtremeCost / whole.ExtremeCost)
                );
                relativities[(deductible, limit)] = NoDearerThanMoreCover(deductible, limit, relativity);
            }

            if (deductible != anchor && deductible != Deductibles[^1] && own.Contains(deductible))
            {
                anchor = deductible;
                sample = SampleAt(anchor, tail);
                atAnchor = RelativityOf(anchor);
            }
        }
    }

    // Chance can let the moderate part rise a little, where extreme claims fall into it or the sample changes.
    private LayerCost NoDearerThanMoreCover(double deductible, double limit, LayerCost relativity)
    {
        var lower = Deductibles.LastOrDefault(other => other < deductible, double.NaN);
        var higher = Limits.LastOrDefault(other => other > limit, double.NaN);
        (double, double)[] neighbours = [(lower, limit), (deductible, higher)];
        return neighbours
            .Where(relativities.ContainsKey)
            .Select(cell => relativities[cell])
            .Aggregate(relativity, Lowest);
    }

    /// <summary>What a deductible would have left of the claims of the policies that had at most that.</summary>
    private LossLayers SampleAt(double deductible, ClaimTail? tail)
    {
        var claims = data.Amounts;
        List<(double, double)> payments = [];
        foreach (var (entry, row) in claims.Rows.Index())
        {
            var further = deductible - DeductibleOf(row);
            if (further >= 0 && claims.Amounts[entry] > further)
            {
                payments.Add((claims.Amounts[entry] - further, claims.Weights[entry]));
            }
        }

        var sample = new LossLayers(payments, tail);
        InputException.Unless(
            sample.Under(0, double.PositiveInfinity).Cost > 0,
            $"The policies with a deductible of up to {Wording.Number(deductible)} have no moderate claims to compare "
                + "other deductibles and limits on.",
            "deductible"
        );
        return sample;
    }

    private static void RequireClaims(double deductible, LayerCost layer, bool hasPolicies, bool hasTail) =>
        InputException.Unless(
            layer.Cost > 0 || (hasTail && !hasPolicies),
            $"A deductible of {Wording.Number(deductible)} cannot be priced: no claim of a policy with a lower one "
                + "comes to more. Leave it out, or give the cover a 'tail'.",
            "deductible"
        );
}
