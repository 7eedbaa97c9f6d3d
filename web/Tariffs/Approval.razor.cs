using MudBlazor;
using Ratebook.Protos.Rates.V1;
using Ratebook.Protos.Tariffs.V1;

namespace Ratebook.Web.Tariffs;

public partial class Approval
{
    private const string NewScheme = "new-scheme";
    private const string WarningsCheck = "warnings-acknowledged";

    /// <summary>The codes of the warnings that are ticked.</summary>
    private readonly HashSet<string> read = [];
    private FormState form = null!;
    private Attempt retiring = null!;
    private DateOnly? effectiveDate;
    private string note = "";
    private bool refusedForScheme;

    [Parameter, EditorRequired]
    public GetTariffResponse Stored { get; set; } = null!;

    [Parameter]
    public EventCallback OnChanged { get; set; }

    private string Id => Stored.Version.TariffId;

    private TariffState State => Stored.Version.State;

    private bool HasClasses => Stored.Tariff.Views().Exists(cover => cover.Rates.Classes is not null);

    private int Step =>
        State switch
        {
            TariffState.Draft => 0,
            TariffState.Approved => 1,
            _ => 2,
        };

    private string PublishingHelp =>
        State == TariffState.Published
            ? "A new date replaces one that this version is still waiting for. Publishing an earlier version again goes back to it."
            : "It prices all cover that starts on or after the effective date.";

    // The approver's tick boxes stand for the check on warnings.
    private IEnumerable<Check> Checks =>
        Stored.Checks.Where(check => check.Passed || check.Code != WarningsCheck || !May(Role.Approver));

    // After approval, only a change of scheme can be left to acknowledge. Whether there is one may depend on the date,
    // so it can also come to light when the service refuses to publish.
    private bool AsksAboutScheme =>
        refusedForScheme || Stored.Checks.Any(check => check is { Code: WarningsCheck, Passed: false });

    protected override void OnInitialized()
    {
        form = NewForm();
        retiring = NewAttempt();
    }

    private static string TickLabel(string code) => $"I have read: {WarningTitles.Of(code)}";

    // The version's state sets the step, and a click does not.
    private static Task StayAsync(StepperInteractionEventArgs interaction)
    {
        interaction.Cancel = true;
        return Task.CompletedTask;
    }

    private Task ApproveAsync()
    {
        var request = new ApproveTariffRequest
        {
            TariffId = Id,
            Revision = Stored.Version.Revision,
            Note = note,
            AcknowledgedWarnings = { read },
        };
        return ChangeAsync(form, "approved", async cancel =>
            await Services.Tariffs.ApproveTariffAsync(request, cancellationToken: cancel)
        );
    }

    private async Task PublishAsync()
    {
        var request = new PublishTariffRequest
        {
            TariffId = Id,
            EffectiveDate = Locale.Iso(effectiveDate),
            Note = note,
            AcknowledgedWarnings = { read },
        };
        await ChangeAsync(form, "published", async cancel =>
            await Services.Tariffs.PublishTariffAsync(request, cancellationToken: cancel)
        );
        refusedForScheme |= form.ErrorField == "acknowledged_warnings";
    }

    private async Task RetireAsync()
    {
        const string Consequence =
            "This cannot be undone. Days on which it is in force will have no tariff until another version is published.";
        if (
            await Ask.TextAsync("Retire this version?", "Retire for good", "Why it is retired", "", Consequence) is
            { } why
        )
        {
            var request = new RetireTariffRequest { TariffId = Id, Note = why };
            await ChangeAsync(retiring, "retired", async cancel =>
                await Services.Tariffs.RetireTariffAsync(request, cancellationToken: cancel)
            );
        }
    }

    // The page is read again after a refusal too, since someone else may have changed the version.
    private async Task ChangeAsync(Attempt attempt, string outcome, Func<CancellationToken, Task> change)
    {
        if (await attempt.SubmitAsync(change))
        {
            Announce($"{Stored.Version.Title()} is {outcome}.");

            // An acknowledgement holds for one step.
            read.Clear();
            note = "";
            refusedForScheme = false;
        }

        await OnChanged.InvokeAsync();
    }
}
