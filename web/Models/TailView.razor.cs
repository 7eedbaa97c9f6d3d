using Ratebook.Protos.Tail.V1;

namespace Ratebook.Web.Models;

public partial class TailView
{
    private const double DefaultMaxShare = 0.05;

    private FormState scanning = null!;
    private ScanThresholdsResponse? scan;

    [Parameter, EditorRequired]
    public SpecDraft Draft { get; set; } = null!;

    [Parameter, EditorRequired]
    public CoverDraft Cover { get; set; } = null!;

    [Parameter]
    public TailModel? Fitted { get; set; }

    [Parameter]
    public EventCallback OnPicked { get; set; }

    /// <summary>The one in the form, or the one that the fit's own scan found.</summary>
    private double? Threshold =>
        Cover.Tail.Kind switch
        {
            TailKind.Given => Cover.Tail.Threshold,
            TailKind.Scanned => Fitted?.Threshold,
            _ => null,
        };

    protected override Task OnInitializedAsync()
    {
        scanning = NewForm();
        return IsLive ? ScanAsync() : Task.CompletedTask;
    }

    private async Task ScanAsync() =>
        await scanning.RunAsync(async cancel =>
        {
            var request = new ScanThresholdsRequest
            {
                PortfolioId = Draft.PortfolioId,
                Spec = Draft.ToClaimsOf(Cover),
                Tail = Cover.Tail.ToScan(),
            };

            // The request's tail replaces the spec's, so version 2's default must be stated.
            if (!request.Tail.HasMaxShare && Draft.Version >= SpecDraft.Version2)
            {
                request.Tail.MaxShare = DefaultMaxShare;
            }

            scan = await Services.Tail.ScanThresholdsAsync(request, cancellationToken: cancel);
        });

    // A click on a curve means about there, so it is rounded to two digits.
    private Task PickNearAsync(double threshold) =>
        PickAsync(
            double.Parse(
                threshold.ToString("G2", System.Globalization.CultureInfo.InvariantCulture),
                System.Globalization.CultureInfo.InvariantCulture
            )
        );

    private Task PickAsync(double threshold)
    {
        Cover.Tail.Kind = TailKind.Given;
        Cover.Tail.Threshold = threshold;
        return OnPicked.InvokeAsync();
    }
}
