using Ratebook.Core;
using Ratebook.Protos.Common.V1;
using Ratebook.Protos.Rates.V1;
using Ratebook.Quotation;
using Ratebook.Rating.Data;
using Ratebook.Rating.Fitting;
using Ratebook.Rating.Specs;

namespace Ratebook.Rating.Lifecycle;

/// <summary>The conditions that a tariff must meet to be sold.</summary>
public static class PublishChecks
{
    /// <summary>Sex and gender, in English, French, German, Polish, Slovak, Czech, Dutch, Spanish and Italian.</summary>
    public const string DefaultProhibited = ProhibitedFactors.DefaultWords;

    private const int CodesListed = 30;

    /// <summary>What an approver must acknowledge.</summary>
    public static List<Warning> WarningsOf(Tariff tariff)
    {
        List<Warning> warnings = [.. tariff.Fit?.Warnings ?? []];
        var isAdjusted = tariff.Fit is null || tariff.Adjustments.Any(adjustment => adjustment.Lookup is not null);
        foreach (var cover in new CheckedProduct(tariff).Covers)
        {
            Notice[] caveats = cover.Rates is { UsesHistory: true, HistoryCaveat: { } caveat } ? [caveat] : [];
            foreach (var notice in caveats.Concat(isAdjusted ? LookupReview.Warnings(cover.Rates) : []))
            {
                var isKnown = warnings.Exists(known => known.Code == notice.Code && known.Message == notice.Message);
                warnings.Add(notice.Code, isKnown ? notice.Message : TariffCovers.Prefix(cover.Name) + notice.Message);
            }
        }

        if (tariff.Fit is null)
        {
            warnings.Add("imported", "This rate table was imported, so there is no fit to check.");
        }

        foreach (var field in tariff.AllFields().Concat(RuleFields(tariff)))
        {
            if (ProhibitedFactors.LevelsLikeSex(field) is { } levels)
            {
                warnings.Add(
                    "looks-like-sex",
                    $"The levels of {Wording.Quoted(field.Name)} look like a person's sex: {Wording.List(levels)}."
                );
            }
        }

        // Programs approve older tariffs with a fixed list of codes, so those get a remark among the checks instead.
        if (tariff.Spec?.Version >= SpecRules.LatestVersion)
        {
            warnings.Add(SalesDoubts.Of(tariff));
        }

        return warnings;
    }

    /// <param name="tariff">The tariff.</param>
    /// <param name="prohibited">Comma-separated words; null for the default.</param>
    /// <param name="acknowledged">The codes of the warnings that have been read.</param>
    /// <param name="warnings">Those to acknowledge; by default the tariff's own.</param>
    public static List<Check> Of(
        Tariff tariff,
        string? prohibited,
        IEnumerable<string> acknowledged,
        IEnumerable<Warning>? warnings = null
    ) =>
        [
            CanQuote(tariff),
            NoProhibitedFactor(tariff, prohibited ?? DefaultProhibited),
            Converged(tariff),
            FiniteTailMean([.. tariff.AllRates().Select(rates => rates.Extreme).OfType<ExtremeRate>()]),
            Acknowledged(warnings ?? WarningsOf(tariff), acknowledged),
        ];

    // A rule can price by a column as well as a factor can.
    private static IEnumerable<RatingField> RuleFields(Tariff tariff) =>
        tariff
            .Rules.SelectMany(rule => rule.When)
            .GroupBy(condition => condition.Field)
            .Select(alike => new RatingField
            {
                Name = alike.Key,
                Levels = { alike.SelectMany(condition => condition.Levels) },
            });

    private static Check CanQuote(Tariff tariff) =>
        Result(
            "can-quote",
            tariff.HasPrices(),
            string.Join(
                ' ',
                ["The tariff has a base premium.", .. SalesDoubts.Omissions(tariff).Select(doubt => doubt.Message)]
            ),
            "The tariff predicts counts only. Add a severity model."
        );

    private static Check NoProhibitedFactor(Tariff tariff, string prohibited)
    {
        var used = ProhibitedFactors.UsedBy(tariff, prohibited);
        return Result(
            "prohibited-factor",
            used.Count == 0,
            "No prohibited factor is used.",
            $"It rates by a prohibited factor: {Wording.List(used)}. Fit again without it."
        );
    }

    private static Check Converged(Tariff tariff)
    {
        List<string> unconverged = [];
        foreach (var (cover, rates) in tariff.Views())
        {
            if (rates.Fit?.Frequency is { Converged: false })
            {
                unconverged.Add($"{cover} frequency".TrimStart());
            }

            if (rates.Fit?.Severity is { Converged: false })
            {
                unconverged.Add($"{cover} severity".TrimStart());
            }
        }

        return Result(
            "converged",
            unconverged.Count == 0,
            tariff.Fit is null ? "There is no fit to check." : "Every fit converged.",
            $"The {string.Join(" and ", unconverged)} fit did not converge."
        );
    }

    private static Check FiniteTailMean(List<ExtremeRate> tails) =>
        Result(
            "finite-tail-mean",
            !tails.Exists(tail => tail is { Shape: >= 1, HasLimit: false }),
            tails.Count == 0 ? "There is no tail." : "Extreme claims have a finite mean.",
            "The tail's shape is 1 or more and there is no limit, so its mean is infinite."
        );

    private static Check Acknowledged(IEnumerable<Warning> warnings, IEnumerable<string> acknowledged)
    {
        var unread = warnings.Select(warning => warning.Code).Except(acknowledged).ToList();
        return Result(
            "warnings-acknowledged",
            unread.Count == 0,
            "No warning is left to acknowledge.",
            $"These warnings have not been acknowledged: {Wording.List(unread, CodesListed)}."
        );
    }

    private static Check Result(string code, bool passed, string ifPassed, string ifFailed) =>
        new()
        {
            Code = code,
            Passed = passed,
            Message = passed ? ifPassed : ifFailed,
        };
}
