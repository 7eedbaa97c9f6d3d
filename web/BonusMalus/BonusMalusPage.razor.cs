using Ratebook.Protos.Credibility.V1;
using Ratebook.Protos.Quoting.V1;
using Ratebook.Web.Quotes;

namespace Ratebook.Web.BonusMalus;

public partial class BonusMalusPage
{
    private static readonly (string, string)[] Sources =
    [
        (PriorChoice.OfTariff, "The tariff in force"),
        (PriorChoice.OfMoments, "A mean and a variance"),
        (PriorChoice.OfCounts, "Counts of claims"),
        (PriorChoice.OfGamma, "A shape and a rate"),
    ];

    private readonly PriorChoice choice = new();
    private readonly Upload file = new("file");
    private FormState form = null!;
    private FormState counting = null!;
    private RiskForm risk = null!;
    private Prior? prior;
    private CoverRecord? priced;
    private List<CoverPart> ratedCovers = [];
    private bool hasNoRule;
    private string claimsColumn = "";
    private string policiesColumn = "";
    private IEnumerable<Warning> fileWarnings = [];

    [Inject]
    private LastProduct LastProduct { get; set; } = null!;

    private bool IsOfTariff => choice.Source == PriorChoice.OfTariff;

    private string Help =>
        IsOfTariff
            ? "A record is measured against the claims expected of such a driver, so it counts differently for each."
            : "The prior says how much drivers' true claim frequencies differ before any record is known.";

    protected override async Task OnInitializedAsync()
    {
        counting = NewForm();
        form = NewForm();
        risk = new RiskForm(Services, Address, LastProduct, Today)
        {
            IgnoredRoles = [FieldRoles.Scale, FieldRoles.History, FieldRoles.Renewal],
        };

        // A link that names no source is of a mean and a variance.
        IReadOnlyList<string> products = [];
        if (!Address.HasQuery)
        {
            choice.Source = PriorChoice.OfTariff;
            await form.RunAsync(async cancel => products = await Services.ProductsAsync(cancel));
            choice.Source = products.Count > 0 ? PriorChoice.OfTariff : PriorChoice.OfMoments;
        }

        form.FromLink(Address, choice);
        await ReadPriorAsync();
    }

    private void StartGammaFromPrior()
    {
        if (choice.Source == PriorChoice.OfGamma && prior is not null)
        {
            choice.Shape = Math.Round(prior.Shape, 4);
            choice.Rate = Math.Round(prior.Rate, 4);
        }
    }

    private async Task ReadPriorAsync()
    {
        do
        {
            await form.LoadAsync(RequestAsync, ShowAnswer);
        } while (risk.Reveal(form.ErrorField));
    }

    private void ShowAnswer(Answer? answer)
    {
        prior = answer?.Prior;
        priced = answer?.Record;
        hasNoRule = answer is { Prior: null, Record: null };
    }

    private async Task<Answer> RequestAsync(CancellationToken cancel)
    {
        Address.KeepModel(choice);
        var source = choice.ToMessage();
        CoverRecord? record = null;
        if (IsOfTariff)
        {
            record = await ReadRecordAsync(cancel);
            if (record is not { Part.HasPriorShape: true })
            {
                return new Answer(null, record);
            }

            source = new PriorSource { Shape = record.Part.PriorShape, Rate = record.Part.PriorRate };
        }

        var request = new GetBonusMalusTableRequest
        {
            Prior = source,
            Years = 1,
            Claims = 1,
        };
        var table = await Services.Credibility.GetBonusMalusTableAsync(request, cancellationToken: cancel);
        return new Answer(table.Prior, record);
    }

    /// <summary>Prices the risk, and picks the chosen cover. Null if a driver's record moves no cover's premium.</summary>
    private async Task<CoverRecord?> ReadRecordAsync(CancellationToken cancel)
    {
        var input = await risk.ReadAsync(start: null, cancel);

        // The prior of a cover with a scale comes only with next year's totals.
        var request = new PriceRequest { Input = input, NextYear = true };
        var quote = (await Services.Quoting.PriceAsync(request, cancellationToken: cancel)).Quote;
        ratedCovers = [.. CoverRecord.PartsOf(quote).Where(part => part.HasPriorShape || part.Scale is not null)];
        if (ratedCovers.MaxBy(part => part.Cover == choice.Cover) is not { } chosen || risk.Tariff is null)
        {
            return null;
        }

        choice.Cover = chosen.Cover;
        return new CoverRecord(risk.Tariff, input, chosen);
    }

    private async Task CountAsync() =>
        await counting.SubmitAsync(async cancel =>
        {
            var columns = new CountClaimsRequest
            {
                ClaimsColumn = FormState.Required(claimsColumn, "Column of claim counts", "claims_column"),
                PoliciesColumn = policiesColumn.Trim(),
            };
            var call = Services.Credibility.CountClaims(cancellationToken: cancel);
            var tally = await file.CallAsync(call, part => new(columns) { Part = part }, StateHasChanged, cancel);
            choice.Counts = [.. tally.Counts];
            fileWarnings = tally.Warnings;
            StateHasChanged();
            await form.NotifyAsync();
        });

    private sealed record Answer(Prior? Prior, CoverRecord? Record);
}
