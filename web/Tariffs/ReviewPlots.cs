using Ratebook.Protos.Review.V1;

namespace Ratebook.Web.Tariffs;

/// <summary>Charts of what has changed since a tariff was fitted.</summary>
internal static class ReviewPlots
{
    public static Plot Mix(
        string factor,
        string now,
        IReadOnlyList<LevelShare> levels,
        Func<LevelShare, string> name
    ) =>
        new(
            $"{now} by {factor}",
            new(factor),
            new("Share", ".0%"),
            Series.Of("Data fitted", Mark.Bars, levels, name, level => level.Fitted),
            Series.Of(now, Mark.Bars, levels, name, level => level.Now)
        );

    public static Plot Relativities(
        string factor,
        IReadOnlyList<RelativityChange> rows,
        Func<RelativityChange, string> name
    ) =>
        new(
            $"Old and new relativities of {factor}",
            new(factor),
            new("Relativity"),
            Series.Of("Exposure", Mark.Volume, rows, name, row => row.Exposure),
            Series.Of("Old", Mark.Points, rows, name, row => row.OldRelativity),
            Series.Of("New", Mark.Points, rows, name, row => row.NewRelativity)
        )
        {
            MarkY = 1,
        };
}
