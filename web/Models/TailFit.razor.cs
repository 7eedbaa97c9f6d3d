using Ratebook.Protos.Tail.V1;

namespace Ratebook.Web.Models;

public partial class TailFit
{
    private FormState form = null!;
    private double? attachment;
    private double? width;
    private Layer? layer;

    [Parameter, EditorRequired]
    public SpecDraft Draft { get; set; } = null!;

    [Parameter, EditorRequired]
    public CoverDraft Cover { get; set; } = null!;

    [Parameter, EditorRequired]
    public double Threshold { get; set; }

    protected override void OnInitialized() => form = NewForm();

    private string? Range(Interval? interval, string? format) =>
        interval is null
            ? null
            : Show.Range(interval.HasLower ? interval.Lower : null, interval.HasUpper ? interval.Upper : null, format);

    private async Task<TailModel> FitAsync(CancellationToken cancel)
    {
        var request = new FitTailRequest
        {
            PortfolioId = Draft.Portfolio.Id,
            Spec = Draft.ToClaimsOf(Cover),
            Tail = new() { Threshold = Threshold },
            Diagnostics = true,
        };
        Cover.Tail.Limit.IfGiven(limit => request.Tail.Limit = limit);
        request.Layers.Add(layer?.Attachment >= Threshold ? [layer] : []);
        return (await Services.Tail.FitTailAsync(request, cancellationToken: cancel)).Model;
    }

    private void PriceLayer() =>
        form.Try(() =>
        {
            InputException.Unless(attachment >= Threshold, "A layer starts at or above the threshold.", "attachment");
            var asked = new Layer { Attachment = attachment.GetValueOrDefault() };
            width.IfGiven(given => asked.Width = given);
            layer = asked;
        });
}
