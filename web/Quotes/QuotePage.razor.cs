using Grpc.Core;
using Ratebook.Protos.Quoting.V1;
using Ratebook.Protos.Spec.V1;

namespace Ratebook.Web.Quotes;

public partial class QuotePage
{
    private readonly QuoteTerms terms = new();
    private FormState form = null!;
    private FormState saving = null!;
    private RiskForm risk = null!;
    private Priced? priced;
    private Task pricing = Task.CompletedTask;
    private SaveQuoteRequest? lastSave;

    [Inject]
    private LastProduct LastProduct { get; set; } = null!;

    private string? Lead =>
        risk.Tariff is { } tariff
            ? $"{tariff.Tariff}, version {tariff.TariffVersion}, in force from {Show.Date(tariff.EffectiveDate)}"
            : null;

    private Quote? Quote => priced?.Response.Quote;

    private DiscretionBounds? Discretion => May(Role.Underwriter) ? risk.Tariff?.Discretion : null;

    protected override Task OnInitializedAsync()
    {
        saving = NewForm();
        form = NewForm();
        form.FromLink(Address, terms);
        terms.Reference = Address["reference"] ?? "";
        risk = new RiskForm(Services, Address, LastProduct, Today);
        return PriceAsync();
    }

    private Task PriceAsync() => pricing = ShowPriceAsync();

    private async Task ShowPriceAsync()
    {
        do
        {
            // A refused risk shows no price, least of all the one before.
            await form.LoadAsync(RequestPriceAsync, answer => priced = answer);
        } while (risk.Reveal(form.ErrorField));
    }

    private async Task<Priced> RequestPriceAsync(CancellationToken cancel)
    {
        var input = await risk.ReadAsync(terms.Start, cancel);
        Address.KeepModel(terms);
        terms.AddTo(input, risk.Tariff is { UsesHistory: true }, allowsChange: Discretion is not null);
        input.AcceptsDecline = true;
        var request = new PriceRequest
        {
            Input = input,
            NextYear = true,
            Renews = terms.Renews,
        };
        return new Priced(input, await Services.Quoting.PriceAsync(request, cancellationToken: cancel));
    }

    private async Task SaveAsync() =>
        await saving.SubmitAsync(async cancel =>
        {
            // What is saved is the last thing typed, even if its price is still on its way.
            await Task.Yield();
            while (!pricing.IsCompleted)
            {
                await pricing;
            }

            var shown = priced ?? throw new InputException("There is no price to save. Correct the risk first.");
            try
            {
                var response = await Services.Quoting.SaveQuoteAsync(RequestToSave(shown), cancellationToken: cancel);
                Announce($"Saved as quote {response.Saved.Number}.");
                Address.Go($"quotes/{response.Saved.QuoteId}");
            }
            catch (RpcException moved) when (moved.StatusCode == StatusCode.Aborted)
            {
                await PriceAsync();
                throw;
            }
        });

    // Sent again after a failure, the same quote keeps its request id and so is saved once.
    private SaveQuoteRequest RequestToSave(Priced shown)
    {
        var request = new SaveQuoteRequest
        {
            RequestId = lastSave?.RequestId ?? "",
            Reference = terms.Reference.Trim(),
            Input = shown.Input,
            ExpectedTotal = shown.Response.Quote.Total,
            ExpiryDate = Locale.Iso(terms.Expiry),
            Renews = terms.Renews,
        };
        request.RequestId = request.Equals(lastSave) ? request.RequestId : Guid.NewGuid().ToString("N");
        lastSave = request;
        return request;
    }

    private sealed record Priced(QuoteInput Input, PriceResponse Response);
}
