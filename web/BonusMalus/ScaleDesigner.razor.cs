using Ratebook.Protos.Credibility.V1;

namespace Ratebook.Web.BonusMalus;

public partial class ScaleDesigner
{
    private readonly ScaleDesign design = new();
    private FormState form = null!;
    private Prior? evaluated;
    private EvaluateScaleResponse? scale;
    private bool hadRules;

    [Parameter, EditorRequired]
    public Prior Prior { get; set; } = null!;

    /// <summary>The risk that the prior is of, if it comes from a tariff.</summary>
    [Parameter]
    public CoverRecord? Record { get; set; }

    private IEnumerable<(string Name, ScaleMeasures Of)> Measures =>
        new[] { ("Optimal", scale!.Optimal), ("Yours", scale.Own) }.Where(row => row.Item2 is not null);

    private Plot Premiums =>
        new(
            "Premium by level",
            new("Level"),
            new("Premium", ".0%"),
            Series.Of(
                "Share of drivers",
                Mark.Volume,
                scale!.Levels,
                level => Locale.Invariant(level.Level),
                level => level.Share
            ) with
            {
                Shares = true,
            },
            Series.Of(
                "Optimal",
                Mark.LineAndPoints,
                scale.Levels,
                level => Locale.Invariant(level.Level),
                level => level.HasRelativity ? level.Relativity : null
            ),
            Series.Of(
                "Yours",
                Mark.LineAndPoints,
                scale.Levels,
                level => Locale.Invariant(level.Level),
                level => level.HasOwnRelativity ? level.OwnRelativity : null
            )
        )
        {
            MarkY = 1,
        };

    private Plot Years =>
        new(
            "Average premium by year",
            new("Years since entry"),
            new("Average premium", ".0%"),
            Series.Of(
                "Optimal",
                Mark.Line,
                scale!.Years,
                year => year.Year,
                year => year.HasAverage ? year.Average : null
            ),
            Series.Of(
                "Yours",
                Mark.Line,
                scale.Years,
                year => year.Year,
                year => year.HasOwnAverage ? year.OwnAverage : null
            )
        )
        {
            MarkY = 1,
        };

    private Plot Efficiency =>
        new(
            "Efficiency by frequency",
            new("Claims a year"),
            new("Efficiency"),
            [.. Measures.Select(row => Series.Of(row.Name, Mark.Line, row.Of.EfficiencyCurve))]
        );

    protected override void OnInitialized()
    {
        form = NewForm();
        form.FromLink(Address, design);
        hadRules = design.Rules != "";
    }

    protected override Task OnParametersSetAsync() => Prior.Equals(evaluated) ? Task.CompletedTask : EvaluateAsync();

    private Task EvaluateAsync()
    {
        evaluated = Prior;
        return form.LoadAsync(RequestAsync, answer => scale = answer);
    }

    private async Task<EvaluateScaleResponse> RequestAsync(CancellationToken cancel)
    {
        Address.KeepModel(design);
        return await Services.Credibility.EvaluateScaleAsync(design.ToRequest(Prior), cancellationToken: cancel);
    }
}
