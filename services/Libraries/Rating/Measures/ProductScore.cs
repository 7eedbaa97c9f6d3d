using Ratebook.Protos.Common.V1;
using Ratebook.Protos.Scoring.V1;
using Ratebook.Quotation;

namespace Ratebook.Rating.Measures;

/// <summary>Puts the scores of a product's covers together.</summary>
internal static class ProductScore
{
    /// <summary>The scores of all covers together, with each cover's own among them.</summary>
    public static Validation Of(
        IBookRates total,
        List<(string Cover, Validation Scores)> covers,
        int buckets,
        CancellationToken cancel
    )
    {
        var result = BookScore.Of(total, covers[0].Scores.Scope, buckets, cancel);
        result.Covers.Add(covers.Select(own => new CoverValidation { Cover = own.Cover, Validation = own.Scores }));
        result.Charged = Charged(covers, scores => scores.Charged, result.Portfolio.Exposure);
        result.Warnings.Clear();
        result.Warnings.Add(Warnings(covers, scores => scores.Warnings));
        return result;
    }

    /// <summary>A warning that every cover has is about the data, and stands once. The others name their cover.</summary>
    public static IEnumerable<Warning> Warnings<T>(
        List<(string Cover, T Part)> covers,
        Func<T, IEnumerable<Warning>> warningsOf
    )
    {
        var shared = covers
            .Select(own => warningsOf(own.Part))
            .Aggregate((first, next) => first.Intersect(next))
            .ToList();
        var particular = covers.SelectMany(own =>
            warningsOf(own.Part)
                .Except(shared)
                .Select(warning => new Warning(warning) { Message = TariffCovers.Prefix(own.Cover) + warning.Message })
        );
        return [.. shared, .. particular];
    }

    /// <summary>Null unless every cover's charge is known.</summary>
    public static ChargeCheck? Charged<T>(
        List<(string Cover, T Part)> covers,
        Func<T, ChargeCheck?> checkOf,
        double exposure
    )
    {
        var checks = covers.Select(own => checkOf(own.Part)).OfType<ChargeCheck>().ToList();
        if (checks.Count < covers.Count)
        {
            return null;
        }

        var actual = checks.Sum(check => check.Total.Actual);
        var charged = checks.Sum(check => check.Total.Charged);
        var variance = checks.Sum(check => Math.Pow(check.StdError * check.Total.Charged, 2));
        var rows = covers.Zip(checks, (own, check) => new ChargeRow(check.Total) { Level = own.Cover });
        return new ChargeCheck
        {
            Basis =
                "The premium is that of all covers, before rules and loadings. The standard error takes them as independent.",
            Total = new ChargeRow
            {
                Level = "all",
                Exposure = exposure,
                Actual = actual,
                Charged = charged,
                ActualOverCharged = actual / charged,
            },
            StdError = Math.Sqrt(variance) / charged,
            By =
            {
                new ChargeByColumn { Column = "cover", Rows = { rows } },
            },
        };
    }
}
