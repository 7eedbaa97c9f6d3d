using Ratebook.Protos.Review.V1;

namespace Ratebook.Web.Tariffs;

/// <summary>One of the ratios by which experience is set against a tariff.</summary>
/// <param name="Name">As a link has it. For the first two, it is also the kind of a finding.</param>
/// <param name="Title">The name that people see.</param>
/// <param name="Of">Null for a row that does not have it.</param>
public sealed record MonitoredMeasure(string Name, string Title, Func<ActualAndExpected, Ratio?> Of)
{
    private const string LossRatio = "loss-ratio";

    private static readonly MonitoredMeasure[] All =
    [
        new("frequency", "Frequency A/E", row => row.Frequency),
        new("severity", "Severity A/E", row => row.Severity),
        new("cost", "Cost A/E", row => row.CostRatio),
        new(LossRatio, "Loss ratio", row => row.LossRatio),
    ];

    /// <summary>Those that the data has.</summary>
    public static List<MonitoredMeasure> In(Monitoring monitoring) =>
        [All[0], .. All.Skip(1).Where(measure => measure.Of(monitoring.Total) is not null)];

    public Plot Plot(string by, IReadOnlyList<ActualAndExpected> rows, Func<ActualAndExpected, string> level) =>
        new(
            $"{Title} by {by}",
            new(by),
            new(Title, ".0%"),
            Series.Of("Exposure", Mark.Volume, rows, level, row => row.Exposure),
            RatioSeries.Of(Title, rows, level, Of)
        )
        {
            MarkY = Name == LossRatio ? null : 1,
        };
}
