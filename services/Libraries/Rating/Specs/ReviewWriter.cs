using Ratebook.Protos.Spec.V1;
using static Ratebook.Rating.Specs.SpecWriter;

namespace Ratebook.Rating.Specs;

/// <summary>Writes what <see cref="ReviewReader"/> reads. The rows of a table that came from a file stay in that file.</summary>
internal static class ReviewWriter
{
    public static string Rate(TrendRate rate)
    {
        if (rate.Index is not { } index)
        {
            return rate.Auto ? SpecRules.Auto : Value(rate.Rate);
        }

        var source = index.File.Length > 0 ? Scalar(index.File) : ByPeriod(index.Entries);
        return Map([$"index: {source}", .. Pairs(index, "then")]);
    }

    public static string ByPeriod(IEnumerable<PeriodValue> values) =>
        Map(values.Select(entry => $"{Scalar(entry.Period)}: {Value(entry.Value)}"));

    public static string Triangle(Triangle triangle)
    {
        var pairs = Pairs(triangle, "file", "origin", "age", "amount", "incremental", "average", "last", "tail");
        if (triangle.Selected.Count > 0)
        {
            pairs.Add($"selected: {Map(triangle.Selected.Select(link => $"{Value(link.Age)}: {Value(link.Ratio)}"))}");
        }

        if (triangle.File.Length == 0)
        {
            var cells = triangle.Cells.Select(cell => new object[] { cell.Origin, cell.Age, cell.Amount });
            pairs.Add($"cells: {Value(cells.ToList())}");
        }

        return Map(pairs);
    }
}
