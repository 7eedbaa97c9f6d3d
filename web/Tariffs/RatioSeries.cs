using Ratebook.Protos.Review.V1;

namespace Ratebook.Web.Tariffs;

internal static class RatioSeries
{
    /// <summary>Points with their intervals. A row without a ratio leaves a gap.</summary>
    public static Series Of<T>(string name, IEnumerable<T> rows, Func<T, object> x, Func<T, Ratio?> ratio) =>
        Series.Of(
            name,
            Mark.Points,
            rows,
            x,
            y: row => Finite(ratio(row)?.Value),
            lower: row => Finite(ratio(row)?.Lower),
            upper: row => Finite(ratio(row)?.Upper)
        );

    private static double? Finite(double? number) => number is { } known && double.IsFinite(known) ? known : null;
}
