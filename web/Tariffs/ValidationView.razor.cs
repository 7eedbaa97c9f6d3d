using Ratebook.Protos.Rates.V1;
using Ratebook.Protos.Scoring.V1;
using Ratebook.Protos.Tariffs.V1;

namespace Ratebook.Web.Tariffs;

public partial class ValidationView
{
    private readonly Scoring wanted = new();
    private FormState form = null!;
    private Validation? scored;

    /// <summary>A version, or a finished fit's job.</summary>
    [Parameter, EditorRequired]
    public string TariffId { get; set; } = "";

    [Parameter, EditorRequired]
    public Tariff Tariff { get; set; } = null!;

    [Parameter]
    public string PortfolioId { get; set; } = "";

    /// <summary>Empty for all covers together.</summary>
    [Parameter]
    public string Cover { get; set; } = "";

    private Validation? Shown =>
        Cover == "" ? scored : scored?.Covers.FirstOrDefault(own => own.Cover == Cover)?.Validation;

    private Tariff Rates => Tariff.FindView(Cover)?.Rates ?? Tariff;

    private FieldLabels Labels => Show.Labels(Rates);

    protected override Task OnInitializedAsync()
    {
        wanted.PortfolioId = PortfolioId;
        form = NewForm();
        form.FromLink(Address, wanted);

        // The fit's own score stands until the tariff is adjusted or the link asks for another.
        var isAsFitted =
            Tariff.Adjustments.Count == 0
            && wanted.PortfolioId == PortfolioId
            && wanted is { KeptOut: "", OtherId: "", By: "" };
        scored = isAsFitted ? Tariff.Fit?.Validation : null;
        return scored is null && wanted.PortfolioId != "" && IsLive ? ValidateAsync() : Task.CompletedTask;
    }

    private async Task ValidateAsync() =>
        await form.RunAsync(async cancel =>
        {
            scored = null;
            var request = new ValidateTariffRequest
            {
                TariffId = TariffId,
                PortfolioId = FormState.Required(wanted.PortfolioId, "Portfolio", "data"),
                OtherTariffId = wanted.OtherId,
                Holdout = wanted.KeptOut switch
                {
                    "share" => new() { Share = (wanted.Percent ?? 0) / 100, Seed = wanted.Seed ?? 1 },
                    "periods" => new() { Periods = { wanted.Periods.Listed() } },
                    _ => null,
                },
            };
            request.By.Add(wanted.By == "" ? [] : [wanted.By]);
            Address.KeepModel(wanted);
            scored = (await Services.Tariffs.ValidateTariffAsync(request, cancellationToken: cancel)).Validation;
        });

    private sealed class Scoring
    {
        [InLink("data")]
        public string PortfolioId { get; set; } = "";

        [InLink("keep_out")]
        public string KeptOut { get; set; } = "";

        [InLink("holdout.share")]
        public double? Percent { get; set; } = 20;

        [InLink("holdout.seed")]
        public int? Seed { get; set; } = 1;

        [InLink("holdout.periods")]
        public string Periods { get; set; } = "";

        [InLink("other")]
        public string OtherId { get; set; } = "";

        [InLink("by")]
        public string By { get; set; } = "";
    }
}
