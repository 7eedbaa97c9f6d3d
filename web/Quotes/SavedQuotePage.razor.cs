using System.Globalization;
using MudBlazor;
using Ratebook.Protos.Quoting.V1;

namespace Ratebook.Web.Quotes;

public partial class SavedQuotePage
{
    private Attempt loading = null!;
    private LabelledQuote? quote;

    [Parameter]
    public string Id { get; set; } = "";

    [Inject]
    private IDialogService Dialogs { get; set; } = null!;

    private SavedQuote? Saved => quote?.Saved;

    protected override Task OnInitializedAsync()
    {
        loading = NewAttempt();
        return LoadAsync();
    }

    private static string VersionOf(Quote priced) => $"{priced.Tariff}, version {priced.TariffVersion}";

    private async Task LoadAsync() =>
        await loading.RunAsync(async cancel => quote = await LabelledQuote.ReadAsync(Services, Show, Id, cancel));

    private async Task CopyAsync() =>
        await loading.SubmitAsync(async cancel =>
        {
            var saved = Saved ?? throw new InputException("The quote has not been loaded.");

            // Cover that has begun is quoted afresh from today.
            var isFuture = Locale.FromIso(saved.Quote.StartDate) >= Today;
            var copy = new QuoteInput(saved.Input)
            {
                Tariff = saved.Quote.Tariff,
                StartDate = isFuture ? saved.Quote.StartDate : "",
                EndDate = isFuture ? saved.Input.EndDate : "",
            };
            await OpenInFormAsync(copy, saved.Quote, cancel);
        });

    private async Task RenewAsync()
    {
        if (Saved is not { } saved)
        {
            return;
        }

        var request =
            saved.Quote.Covers.Count > 1 ? await AskForClaimsByCoverAsync(saved.Quote) : await AskForClaimsAsync();
        if (request is null)
        {
            return;
        }

        await loading.SubmitAsync(async cancel =>
        {
            var renewal = await Services.Quoting.GetRenewalAsync(request, cancellationToken: cancel);
            await OpenInFormAsync(renewal.Input, saved.Quote, cancel, ("renews", Id), ("reference", saved.Reference));
        });
    }

    private async Task<GetRenewalRequest?> AskForClaimsAsync()
    {
        var answer = await Ask.TextAsync(
            "Renew this quote",
            "Renew",
            "Claims during the cover",
            "0",
            RenewalDialog.Help
        );
        if (answer is null)
        {
            return null;
        }

        if (!int.TryParse(answer, NumberStyles.None, CultureInfo.InvariantCulture, out var claims))
        {
            loading.Fail($"{Wording.Quoted(answer)} is not a number of claims.");
            return null;
        }

        return new GetRenewalRequest { QuoteId = Id, Claims = claims };
    }

    private async Task<GetRenewalRequest?> AskForClaimsByCoverAsync(Quote priced)
    {
        var parameters = new DialogParameters<RenewalDialog> { { dialog => dialog.Covers, priced.Covers } };
        var shown = await Dialogs.ShowAsync<RenewalDialog>(
            "Renew this quote",
            parameters,
            new DialogOptions { FullWidth = true }
        );
        return (await shown.Result)?.Data is Dictionary<string, int> claims
            ? new GetRenewalRequest { QuoteId = Id, CoverClaims = { claims } }
            : null;
    }

    private async Task OpenInFormAsync(
        QuoteInput input,
        Quote priced,
        CancellationToken cancel,
        params (string, string?)[] others
    )
    {
        var wanted = new DescribeTariffRequest { Tariff = input.Tariff, StartDate = input.StartDate };
        var tariff = await Services.Quoting.DescribeTariffAsync(wanted, cancellationToken: cancel);
        Address.Go(QuoteTerms.LinkTo(SavedRisk.ForForm(input, priced, tariff), others));
    }

    private async Task EraseAsync()
    {
        const string Consequence = "Its risk, price and notes are erased. This cannot be undone.";
        if (!await Ask.ConfirmAsync("Erase this quote?", "Erase", Consequence))
        {
            return;
        }

        await loading.SubmitAsync(async cancel =>
        {
            await Services.Quoting.EraseQuotesAsync(new() { QuoteId = Id }, cancellationToken: cancel);
            Announce("The quote is erased.");
            Address.Go("quotes");
        });
    }
}
