using System.Numerics.Tensors;
using Ratebook.Actuarial.Scoring;
using Ratebook.Core;
using Ratebook.Protos.Common.V1;
using Ratebook.Protos.Scoring.V1;
using Ratebook.Rating.Data;

namespace Ratebook.Rating.Measures;

/// <summary>How well a tariff's rates predict a book: deviance, Gini, Lorenz curve and lifts.</summary>
internal static class BookScore
{
    public const int DefaultBuckets = 10;

    private const int LorenzSteps = 100;

    public static Validation Of(IBookRates rated, string scope, int buckets, CancellationToken cancel)
    {
        var result = new Validation { Scope = scope, Portfolio = rated.Book.Totals };
        Action[] parts =
        [
            () => result.Frequency = FrequencyScore(rated, TensorPrimitives.Sum<double>(rated.Book.Exposure), buckets),
            () => result.Premium = PremiumScore(rated, buckets),
        ];
        Cores.For(parts.Length, part => parts[part](), cancel);
        InputException.Unless(
            result.Frequency is not null || result.Premium is not null,
            "The tariff has no frequencies and the data has no amounts, so there is nothing to score.",
            "policies.amount"
        );
        result.Warnings.Add(rated.Book.Warnings);
        return result;
    }

    /// <summary>Compares by pure premium where both tariffs and the data have amounts, and otherwise by frequency.</summary>
    public static List<LiftBucket> DoubleLift(IBookRates own, IBookRates other, int buckets)
    {
        if (own.Premium() is { } premium && other.Premium() is { } otherPremium && own.Costs() is { } costs)
        {
            return DoubleLift(own, premium, otherPremium, costs, buckets);
        }

        if (own.Frequency() is { } frequency && other.Frequency() is { } otherFrequency)
        {
            return DoubleLift(own, frequency, otherFrequency, own.Book.Counts, buckets);
        }

        throw new InputException(
            "A double lift needs two tariffs that both predict premiums, or both frequencies.",
            "other_tariff_id"
        );
    }

    private static List<LiftBucket> DoubleLift(
        IBookRates rated,
        double[] own,
        double[] other,
        double[] actual,
        int buckets
    )
    {
        double[] ratios = [.. own.Zip(other, (first, second) => first / second)];
        var ranking = new Ranking(ratios, rated.Book.Exposure);
        var lift = Lift(ranking, ranking.Cumulative(actual), ranking.Cumulative(rated.ForExposure(own)), buckets);
        var otherExpected = ranking.Cumulative(rated.ForExposure(other));
        foreach (var (index, bucket) in lift.Index())
        {
            Optional.Set(ranking.BucketMean(otherExpected, index, buckets), mean => bucket.Other = mean);
        }

        return lift;
    }

    private static Score? FrequencyScore(IBookRates rated, double totalExposure, int buckets)
    {
        if (rated.Frequency() is not { } frequency)
        {
            return null;
        }

        var book = rated.Book;
        var score = Rank(rated, frequency, book.Counts, buckets);
        var counts = ByPolicy(book, book.Counts);
        var expected = ByPolicy(book, rated.ForExposure(frequency));
        var flat = Array.ConvertAll(ByPolicy(book, book.Exposure), years => years * score.Actual / totalExposure);
        score.Deviance = Deviance.Poisson(counts, expected) / totalExposure;
        score.NullDeviance = Deviance.Poisson(counts, flat) / totalExposure;
        return score;
    }

    private static Score? PremiumScore(IBookRates rated, int buckets) =>
        rated.Premium() is { } premium && rated.Costs() is { } costs ? Rank(rated, premium, costs, buckets) : null;

    private static Score Rank(IBookRates rated, double[] annual, double[] actual, int buckets)
    {
        var ranking = new Ranking(annual, rated.Book.Exposure);
        var observed = ranking.Cumulative(actual);
        var expected = ranking.Cumulative(rated.ForExposure(annual));
        var score = new Score { Actual = observed[^1], Expected = expected[^1] };
        score.Lift.Add(Lift(ranking, observed, expected, buckets));
        if (score.Actual <= 0)
        {
            return score;
        }

        score.Gini = ranking.Gini(observed);
        for (var step = 0; step <= LorenzSteps; step++)
        {
            var share = (double)step / LorenzSteps;
            score.Lorenz.Add(new Point { X = share, Y = ranking.At(observed, share) / score.Actual });
        }

        return score;
    }

    private static List<LiftBucket> Lift(Ranking ranking, double[] actual, double[] expected, int buckets) =>
        [
            .. Enumerable
                .Range(0, buckets)
                .Select(index => new LiftBucket
                {
                    Bucket = index + 1,
                    Exposure = ranking.Exposure / buckets,
                    Actual = ranking.BucketMean(actual, index, buckets),
                    Expected = ranking.BucketMean(expected, index, buckets),
                }),
        ];

    // A deviance depends on what counts as one observation. Here it is a policy's period, however many rows it has.
    private static double[] ByPolicy(Book book, double[] values)
    {
        if (book.FirstWithKey is not { } firstWithKey)
        {
            return values;
        }

        var sums = new double[book.Table.RowCount];
        for (var row = 0; row < book.Count; row++)
        {
            sums[firstWithKey[book.TableRow(row)]] += values[row];
        }

        return sums;
    }
}
