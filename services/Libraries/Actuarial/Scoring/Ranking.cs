using System.Runtime.CompilerServices;

namespace Ratebook.Actuarial.Scoring;

/// <summary>Rows in rising order of a prediction, with ties pooled, so that neither their order nor their splitting matters.</summary>
public sealed class Ranking
{
    // The same relativities multiplied in another order differ in the last bits.
    private const double Tie = 1e-12;
    private readonly int[] order;
    private readonly List<int> ends = [];
    private readonly double[] exposure;

    public Ranking(double[] prediction, double[] exposure)
    {
        double[] keys = [.. prediction];
        order = [.. Enumerable.Range(0, keys.Length)];
        Array.Sort(keys, order);
        for (var i = 1; i <= keys.Length; i++)
        {
            if (i == keys.Length || keys[i] - keys[i - 1] > Tie * Math.Abs(keys[i]))
            {
                ends.Add(i);
            }
        }

        this.exposure = Cumulative(exposure);
    }

    public double Exposure => exposure[^1];

    /// <summary>The running total of a quantity after each group of ties, from 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] Cumulative(double[] values)
    {
        var totals = new double[ends.Count + 1];
        var (i, sum) = (0, 0.0);
        for (var group = 0; group < ends.Count; group++)
        {
            for (; i < ends[group]; i++)
            {
                sum += values[order[i]];
            }

            totals[group + 1] = sum;
        }

        return totals;
    }

    /// <summary>1 − 2 × the area under the share of the total against the share of exposure.</summary>
    public double Gini(double[] cumulative)
    {
        var twiceArea = 0.0;
        for (var i = 1; i < exposure.Length; i++)
        {
            twiceArea += (exposure[i] - exposure[i - 1]) * (cumulative[i] + cumulative[i - 1]);
        }

        return 1 - (twiceArea / (Exposure * cumulative[^1]));
    }

    /// <summary>A running total at a share of the exposure. A group of ties that straddles it counts pro rata.</summary>
    public double At(double[] cumulative, double share)
    {
        var found = Array.BinarySearch(exposure, share * Exposure);
        var next = Math.Clamp(found >= 0 ? found : ~found, 1, exposure.Length - 1);
        return double.Lerp(
            cumulative[next - 1],
            cumulative[next],
            ((share * Exposure) - exposure[next - 1]) / (exposure[next] - exposure[next - 1])
        );
    }

    /// <summary>A quantity's mean for a unit of exposure in one of several equal buckets, counted from 0.</summary>
    public double BucketMean(double[] cumulative, int bucket, int buckets) =>
        (At(cumulative, (bucket + 1.0) / buckets) - At(cumulative, (double)bucket / buckets)) / (Exposure / buckets);
}
