using Ratebook.Protos.Rates.V1;
using Ratebook.Protos.Scoring.V1;
using Ratebook.Protos.Spec.V1;
using Ratebook.Protos.Tariffs.V1;
using Ratebook.Quotation;
using Ratebook.Rating.Data;
using Ratebook.Rating.Measures;

namespace Ratebook.Rating.Scoring;

public static class OneWays
{
    /// <summary>A book's experience by a column, beside a prediction for the same book if one is given.</summary>
    public static OneWay Of(Book book, string column, Spec? spec, Prediction? prediction = null) =>
        OneWayTable.Of(book, column, spec, prediction?.Rated);

    /// <summary>The same beside what a tariff predicts, for the rows that it can rate.</summary>
    /// <param name="book">Read by <paramref name="spec"/>.</param>
    /// <param name="column">A column or a factor.</param>
    /// <param name="spec">If it names one cover, that cover's rates are taken, and otherwise all together.</param>
    /// <param name="tariff">The rates.</param>
    /// <param name="cancel">Stops the work.</param>
    public static GetOneWayResponse Beside(
        Book book,
        string column,
        Spec spec,
        Tariff? tariff,
        CancellationToken cancel
    )
    {
        var own = tariff is { Covers.Count: > 0 } && spec.Cover.Length > 0 ? tariff.View(spec.Cover) : tariff;
        var rates = own is null ? null : ProductRates.Of(new CheckedProduct(own), book, cancel);
        var rated = rates?.Book ?? book;
        return new GetOneWayResponse
        {
            Table = OneWayTable.Of(rated, column, spec, rates),
            Warnings = { rated.Warnings },
        };
    }
}
