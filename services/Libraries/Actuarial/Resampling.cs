using MathNet.Numerics.Random;

namespace Ratebook.Actuarial;

/// <summary>Runs a bootstrap on all cores. Each sample has its own generator, so the threads cannot change the result.</summary>
internal static class Resampling
{
    public static TResult[] Run<TSpace, TResult>(int samples, int seed, Func<TSpace> workSpace, Func<RandomSource, TSpace, TResult> draw, CancellationToken cancel)
    {
        var seeds = new Xoshiro256StarStar(seed, threadSafe: false).NextInt32s(samples);
        var results = new TResult[samples];
        var options = new ParallelOptions { CancellationToken = cancel, MaxDegreeOfParallelism = Environment.ProcessorCount };
        Parallel.For(0, samples, options, workSpace, (sample, _, space) =>
        {
            results[sample] = draw(new Xoshiro256StarStar(seeds[sample], threadSafe: false), space);
            return space;
        }, _ => { });
        return results;
    }

    /// <summary>The share of statistics at least as large, the observed one among them. One that does not exist counts as large.</summary>
    public static double PValue(double observed, IEnumerable<double> drawn)
    {
        var (large, all) = (1.0, 1.0);
        foreach (var statistic in drawn)
        {
            large += statistic < observed ? 0 : 1;
            all++;
        }

        return large / all;
    }
}
