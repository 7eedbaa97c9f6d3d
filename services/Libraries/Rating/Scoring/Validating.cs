using Ratebook.Core;
using Ratebook.Protos.Rates.V1;
using Ratebook.Protos.Scoring.V1;
using Ratebook.Protos.Spec.V1;
using Ratebook.Quotation;
using Ratebook.Rating.Data;
using Ratebook.Rating.Fitting;
using Ratebook.Rating.Lifecycle;
using Ratebook.Rating.Measures;
using Ratebook.Rating.Pricing;
using Ratebook.Rating.Specs;

namespace Ratebook.Rating.Scoring;

/// <param name="Other">A second tariff, for the double lift.</param>
/// <param name="By">Columns for actual against expected.</param>
/// <param name="Buckets">For the lifts.</param>
public sealed record ScoreOptions(
    Tariff? Other = null,
    IReadOnlyList<string>? By = null,
    int Buckets = BookScore.DefaultBuckets
);

/// <summary>Scores a tariff on data.</summary>
public static class Validating
{
    /// <summary>Scores a tariff on a whole portfolio, read by the column roles of a spec.</summary>
    public static Validation OnPortfolio(
        Tariff tariff,
        PortfolioFiles files,
        Spec roles,
        ScoreOptions options,
        CancellationToken cancel = default
    )
    {
        var complete = ScoringRoles.For(tariff, roles);

        // Where a share was held out, the class periods no longer show which rows were fitted, but the spec does.
        var knowsFittedRows =
            WasFittedOn(tariff, files)
            && tariff.Spec is { Holdout.Share: > 0 }
            && roles.Policies.IdColumns().SequenceEqual(tariff.Spec.Policies.IdColumns());
        return Score(tariff, RowsOf, ScopeOf(tariff, files), options, cancel);

        ScoredRows RowsOf(string cover)
        {
            var own = complete.ForCover(cover);
            var book = files.BookFor(own);
            if (!knowsFittedRows)
            {
                return new ScoredRows(book, book, ChargeScope.Unknown);
            }

            var data = Dataset.Of(files, new Spec(own) { Holdout = tariff.Spec.Holdout });
            return new ScoredRows(book, book, ChargeScope.Of(data) with { IsScored = null });
        }
    }

    /// <summary>Fits both tariffs' specs again without the holdout, repeats their adjustments, and scores them on it.</summary>
    public static async Task<Validation> OnHoldoutAsync(
        Tariff tariff,
        IFittingStages stages,
        Holdout holdout,
        ScoreOptions options,
        CancellationToken cancel = default
    )
    {
        InputException.Unless(
            tariff.Spec is not null,
            "An imported rate table has no spec to fit again, so it has no holdout. Score it on a file.",
            "holdout"
        );
        var refitted = await Adjustments.HoldOutAsync(tariff, holdout, stages, cancel);
        if (options.Other is { Spec: not null } other)
        {
            options = options with { Other = await Adjustments.HoldOutAsync(other, holdout, stages, cancel) };
        }

        return await stages.ComputeAsync(
            files => Score(refitted, cover => HeldOut(files, cover), Holdouts.Describe(holdout), options, cancel),
            cancel
        );

        ScoredRows HeldOut(PortfolioFiles files, string cover)
        {
            var data = Dataset.Of(files, refitted.Spec.ForCover(cover));
            var heldOut = data.HeldOut ?? throw new InvalidOperationException("The refitted spec has no holdout.");
            return new ScoredRows(heldOut, files.BookFor(data.Spec), ChargeScope.Of(data));
        }
    }

    public static Validation Score(
        RateCard card,
        Book all,
        string scope,
        ScoreOptions options,
        CancellationToken cancel = default
    ) => Score(card.Checked, new ScoredRows(all, all, ChargeScope.Unknown), scope, options, cancel);

    /// <summary>Scores each cover and then all together. The rows of the whole book are those of no cover's name.</summary>
    private static Validation Score(
        Tariff tariff,
        Func<string, ScoredRows> rowsOf,
        string scope,
        ScoreOptions options,
        CancellationToken cancel
    )
    {
        var product = new CheckedProduct(tariff);
        var whole = rowsOf("");
        if (!product.HasCovers)
        {
            return Score(product.Covers[0].Rates, whole, scope, options, cancel);
        }

        var total = ProductRates.Of(product, whole.Scored, cancel);
        List<(string, Validation)> covers = [];
        foreach (var cover in product.Covers)
        {
            var rows = TariffCovers.Within(cover.Name, () => rowsOf(cover.Name));
            var own = options with
            {
                Other = options.Other?.FindCover(cover.Name) is { } other ? options.Other.View(other) : null,
            };
            if (rows.Scored.Count > 0)
            {
                covers.Add(
                    (cover.Name, TariffCovers.Within(cover.Name, () => Score(cover.Rates, rows, scope, own, cancel)))
                );
            }
        }

        var result = ProductScore.Of(total, covers, options.Buckets, cancel);
        result.By.Add((options.By ?? []).Select(column => OneWayTable.Of(total.Book, column, tariff.Spec, total)));
        result.Rates = ScoredRates.Present(tariff);
        AddDoubleLift(result, total, book => ProductRates.Of(product, book, cancel), options, cancel);
        return result;
    }

    private static Validation Score(
        CheckedTariff tariff,
        ScoredRows rows,
        string scope,
        ScoreOptions options,
        CancellationToken cancel
    )
    {
        InputException.Unless(
            options.Buckets is >= 2 and <= 100,
            "The number of buckets must be from 2 to 100.",
            "buckets"
        );
        var rated = RatedBook.Of(tariff, rows.Scored, cancel);
        var result = BookScore.Of(rated, scope, options.Buckets, cancel);
        foreach (var column in options.By ?? [])
        {
            result.By.Add(OneWayTable.Of(rated.Book, column, tariff.Message.Spec, rated));
        }

        var withHistory = rows.All == rows.Scored ? rated : RatedBook.Of(tariff, rows.All, cancel);
        List<Notice> warnings = [.. rated.Values.FallbackChecks().SelectMany(check => check.Summary(rated.Book.Table))];
        var histories = new BookHistories(withHistory, warnings);
        result.Charged = ChargedBook.Check(withHistory, histories, rows.Scope, options.By ?? [], cancel);
        result.Warnings.Add(warnings);
        result.Rates = ScoredRates.Present(tariff.Message);
        AddDoubleLift(result, rated, book => RatedBook.Of(tariff, book, cancel), options, cancel);
        return result;
    }

    // The double lift is over the rows that both tariffs can rate.
    private static void AddDoubleLift(
        Validation result,
        IBookRates rated,
        Func<Book, IBookRates> rateAgain,
        ScoreOptions options,
        CancellationToken cancel
    )
    {
        if (options.Other is null)
        {
            return;
        }

        var other = ProductRates.Of(new CheckedProduct(options.Other), rated.Book, cancel);
        var own = other.Book == rated.Book ? rated : rateAgain(other.Book);
        result.DoubleLift.Add(BookScore.DoubleLift(own, other, options.Buckets));
        result.Warnings.Add(other.Book.Warnings);
    }

    private static bool WasFittedOn(Tariff tariff, PortfolioFiles files) =>
        tariff.Fit?.Files.FirstOrDefault()?.Sha256 == files.Policies.Sha256;

    private static string ScopeOf(Tariff tariff, PortfolioFiles files)
    {
        if (!WasFittedOn(tariff, files))
        {
            return Path.GetFileName(files.Policies.Name);
        }

        return tariff.Spec.Holdout is null ? "the data fitted" : "the data fitted and its holdout";
    }

    /// <param name="Scored">The rows to score.</param>
    /// <param name="All">Those and any others that give their histories.</param>
    /// <param name="Scope">Tells them apart.</param>
    private sealed record ScoredRows(Book Scored, Book All, ChargeScope Scope);
}
