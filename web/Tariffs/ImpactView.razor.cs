using Ratebook.Protos.Rates.V1;
using Ratebook.Protos.Scoring.V1;
using Ratebook.Protos.Tariffs.V1;

namespace Ratebook.Web.Tariffs;

public partial class ImpactView
{
    private readonly Comparing wanted = new();
    private FormState form = null!;

    /// <summary>A version, or a finished fit's job.</summary>
    [Parameter, EditorRequired]
    public string TariffId { get; set; } = "";

    [Parameter, EditorRequired]
    public Tariff Tariff { get; set; } = null!;

    [Parameter]
    public string PortfolioId { get; set; } = "";

    private FieldLabels Labels => Show.Labels(Tariff);

    protected override void OnInitialized()
    {
        wanted.PortfolioId = PortfolioId;
        wanted.By = Tariff.AllFields().FirstOrDefault()?.Name ?? "";
        form = NewForm();
        form.FromLink(Address, wanted);
    }

    private async Task<Yardsticks> ChoicesAsync(CancellationToken cancel)
    {
        var choices = await Yardsticks.ReadAsync(Services, TariffId, Tariff, wanted.PortfolioId, cancel);
        if (wanted.OldId == "")
        {
            var sameName = choices.Versions.Where(version => version.Name == Tariff.Name);
            wanted.OldId = sameName.MaxBy(version => version.InForce)?.TariffId ?? "";
        }

        return choices;
    }

    private async Task<Comparison> CompareAsync(CancellationToken cancel)
    {
        var request = new CompareTariffsRequest
        {
            OldTariffId = wanted.OldId,
            NewTariffId = TariffId,
            PortfolioId = wanted.PortfolioId,
        };
        request.By.Add(wanted.By == "" ? [] : [wanted.By]);
        return (await Services.Tariffs.CompareTariffsAsync(request, cancellationToken: cancel)).Comparison;
    }

    private sealed class Comparing
    {
        [InLink("old")]
        public string OldId { get; set; } = "";

        [InLink("data")]
        public string PortfolioId { get; set; } = "";

        [InLink("by")]
        public string By { get; set; } = "";

        public bool IsComplete => OldId != "" && PortfolioId != "";
    }
}
