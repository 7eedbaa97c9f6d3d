using System.Runtime.CompilerServices;
using Ratebook.Core;

namespace Ratebook.Pricing;

/// <summary>A tariff's value for each of <see cref="Loading.All"/>, and the way from a risk premium to a total.</summary>
internal sealed class LoadingSteps
{
    private const double MaxAmount = 1e12;

    private readonly Step[] steps;

    public LoadingSteps(Func<Loading, double> valueOf)
    {
        steps = [.. Loading.All.Select(loading => new Step(loading.Method, Checked(loading, valueOf(loading))))];
        for (var first = 0; first < steps.Length; first++)
        {
            if (IsShareOfPremium(first) && !IsShareOfPremium(first - 1))
            {
                GrossUpTogether(first);
            }
        }

        FirstTax = Array.FindIndex(steps, step => step.Method == LoadingMethod.Minimum) + 1;
        TaxFactor = steps[FirstTax..].Aggregate(1.0, (product, tax) => product * (1 + tax.Value));
    }

    /// <summary>The place of the first step after the minimum premium. From there on, all are taxes.</summary>
    public int FirstTax { get; }

    /// <summary>What the taxes together multiply a premium by.</summary>
    public double TaxFactor { get; }

    /// <summary>The minimum premium with its taxes.</summary>
    public double LowestTotal => steps[FirstTax - 1].Value * TaxFactor;

    /// <summary>The total for a risk premium. The running total after each step goes into the span, if there is one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Apply(double riskPremium, Span<double> runningTotals = default)
    {
        var total = riskPremium;
        var gross = riskPremium;
        for (var i = 0; i < steps.Length; i++)
        {
            var step = steps[i];
            if (step.NetShare is { } netShare)
            {
                gross = total / netShare;
            }

            total = step.Method switch
            {
                LoadingMethod.Surcharge => total * (1 + step.Value),
                LoadingMethod.Amount => total + step.Value,
                LoadingMethod.Minimum => Math.Max(total, step.Value),
                LoadingMethod.ShareOfPremium when step.EndsGroup => gross,
                _ => total + (gross * step.Value),
            };
            if (!runningTotals.IsEmpty)
            {
                runningTotals[i] = total;
            }
        }

        return total;
    }

    private static double Checked(Loading loading, double value)
    {
        var key = $"loadings.{loading.Key}";
        if (loading.IsShare)
        {
            InputException.Unless(
                value is >= 0 and < 1,
                $"'{key}' is {Wording.Number(value)}, but it is a share from 0 to below 1: write 12 % as 0.12.",
                key
            );
        }
        else
        {
            InputException.Unless(value is >= 0 and < MaxAmount, $"'{key}' must be an amount of 0 or more.", key);
        }

        return value;
    }

    private bool IsShareOfPremium(int index) =>
        index >= 0 && index < steps.Length && steps[index].Method == LoadingMethod.ShareOfPremium;

    // Each share is taken of the premium that includes them all, so one division finds that premium.
    private void GrossUpTogether(int first)
    {
        var netShare = 1.0;
        var shares = 0.0;
        var end = first;
        for (; IsShareOfPremium(end); end++)
        {
            netShare -= steps[end].Value;
            shares += steps[end].Value;
        }

        if (shares >= 1 || netShare <= 0)
        {
            var names = string.Join(" and ", Loading.All[first..end].Select(loading => loading.Label));
            throw new InputException(
                $"{char.ToUpperInvariant(names[0])}{names[1..]} are shares of the premium, "
                    + "so together they must stay below 1.",
                $"loadings.{Loading.All[end - 1].Key}"
            );
        }

        steps[first] = steps[first] with { NetShare = netShare };
        steps[end - 1] = steps[end - 1] with { EndsGroup = true };
    }

    /// <param name="Method">How it is applied.</param>
    /// <param name="Value">The share or amount.</param>
    /// <param name="NetShare">On the first of a group of shares of the premium: what the group leaves of it.</param>
    /// <param name="EndsGroup">The last of such a group, which lands exactly on the gross premium.</param>
    private readonly record struct Step(
        LoadingMethod Method,
        double Value,
        double? NetShare = null,
        bool EndsGroup = false
    );
}
