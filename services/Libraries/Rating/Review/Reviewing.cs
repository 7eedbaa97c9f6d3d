using Ratebook.Core;
using Ratebook.Protos.Rates.V1;
using Ratebook.Protos.Spec.V1;
using Ratebook.Protos.Tariffs.V1;
using Ratebook.Quotation;
using Ratebook.Rating.Data;
using Ratebook.Rating.Fitting;
using Ratebook.Rating.Lifecycle;
using Ratebook.Rating.Measures;
using Ratebook.Rating.Scoring;
using Results = Ratebook.Protos.Review.V1;

namespace Ratebook.Rating.Review;

/// <summary>The yearly review: a tariff's model on new data, with its adjustments, beside the tariff itself.</summary>
public static class Reviewing
{
    private const double ShareOfTheFit = 0.9;
    private const int MaxColumnsCompared = 12;

    /// <param name="earlier">The tariff under review.</param>
    /// <param name="spec">Default: the tariff's own.</param>
    /// <param name="options">What to change in it.</param>
    /// <param name="stages">Has the new portfolio.</param>
    /// <param name="fitting">For the fit.</param>
    /// <param name="cancel">Stops the work.</param>
    /// <returns>The next version, whose fit has the review.</returns>
    public static async Task<Tariff> RunAsync(
        Tariff earlier,
        Spec? spec,
        ReviewOptions options,
        IFittingStages stages,
        FitOptions fitting,
        CancellationToken cancel = default
    )
    {
        new CheckedProduct(earlier).RequirePremium();
        var later = new LaterSpec(earlier, spec, options.Until);
        later.Spec.Name = earlier.Name;
        var moved = await stages.ComputeAsync(files => later.MoveOn(files, options), cancel);

        var own = fitting with
        {
            KeepsBases = true,
            Progress = (stage, done) => fitting.Progress?.Invoke(stage, done * ShareOfTheFit),
        };
        var tariff = await CarryOver.FitAsync(moved, earlier, stages, own, cancel);
        InputException.Unless(
            tariff.HasPrices(),
            "A review needs a spec with a severity, to give premiums.",
            "severity"
        );

        fitting.Progress?.Invoke("Comparing with the earlier tariff", ShareOfTheFit);
        tariff.Fit.Review = await stages.ComputeAsync(files => Compare(earlier, tariff, files, cancel), cancel);
        tariff.Fit.Review.Notes.Add(later.Notes);

        // A product's warnings are gathered from its covers again after each adjustment.
        foreach (var fit in tariff.AllRates().Append(tariff).Select(rates => rates.Fit))
        {
            fit.Warnings.Add(later.Warnings);
        }

        return tariff;
    }

    private static Results.Review Compare(Tariff earlier, Tariff tariff, PortfolioFiles files, CancellationToken cancel)
    {
        // The last period is the book that will be renewed.
        var whole = files.BookFor(tariff.Spec);
        var periods = new BookPeriods(whole);
        var lastYear = periods.Stretches is null ? periods.Names.Length - 1.5 : LastYearFrom(whole, periods);
        var book = whole.Where(row => periods.TimeOf(row) > lastYear);
        var isInBook = new bool[whole.Table.RowCount];
        for (var row = 0; row < book.Count; row++)
        {
            isInBook[book.TableRow(row)] = true;
        }

        var before = new CheckedProduct(earlier);
        var after = new CheckedProduct(tariff);
        var by = after.Covers.SelectMany(cover => cover.Rates.Columns).Distinct().Take(MaxColumnsCompared);
        var (comparison, changes) = Comparing.Compare(before, after, BookPremiums.RisksOf(whole), by, isInBook, cancel);
        return new Results.Review
        {
            Earlier = earlier.Name,
            Book = book.Count == whole.Count ? "all rows of the new data" : "the last year of the new data",
            Comparison = comparison,
            Change = PremiumSplits.Of(before, after, comparison, changes),
            Relativities = { SideBySide.Of(before, after, book) },
            Indication = BookIndication.OfFit(files, tariff, earlier, cancel),
        };
    }

    private static double LastYearFrom(Book book, BookPeriods periods)
    {
        var latest = Enumerable.Range(0, book.Count).Max(periods.TimeOf);
        return book.Columns.Period.Length > 0 ? Math.Min(periods.Stretches![^1].To, latest + 0.5) - 1 : latest - 1;
    }
}
