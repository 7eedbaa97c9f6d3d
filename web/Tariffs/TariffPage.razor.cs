using Ratebook.Protos.Tariffs.V1;

namespace Ratebook.Web.Tariffs;

public partial class TariffPage
{
    private Attempt loading = null!;
    private Attempt copying = null!;
    private GetTariffResponse? stored;

    [Parameter]
    public string Id { get; set; } = "";

    private FieldLinks Links =>
        stored is { Version.PortfolioId: not "" } && May(Role.Actuary)
            ? new(stored.Version.PortfolioId, (key, cover) =>
                Address.Of("models", ("tariff", Id), ("field", key), ("cover", cover))
            )
            : new("", ModelLink: null);

    private string? Lead =>
        stored?.Version is not { } version
            ? null
            : $"Made by {version.CreatedBy}"
                + (version.ApprovedBy == "" ? "" : $", approved by {version.ApprovedBy}")
                + (version.EffectiveDate == "" ? "" : $", effective from {Show.EffectiveDates(version)}");

    protected override Task OnInitializedAsync()
    {
        loading = NewAttempt();
        copying = NewAttempt();
        return LoadAsync();
    }

    private async Task LoadAsync() =>
        await loading.RunAsync(async cancel => stored = await Services.TariffAsync(Id, cancel));

    private async Task CopyAsync() =>
        await copying.SubmitAsync(async cancel =>
        {
            var copy = await Services.Tariffs.CopyTariffAsync(new() { TariffId = Id }, cancellationToken: cancel);
            Address.Go($"tariffs/{copy.Version.TariffId}");
        });
}
