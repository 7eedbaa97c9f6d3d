using Ratebook.Protos.Review.V1;
using Ratebook.Protos.Tariffs.V1;

namespace Ratebook.Web.Tariffs;

public partial class ReviewTab
{
    private const string JobKey = "review";
    private const string IndicationKey = "indication";

    private readonly LaterData data = new();
    private FormState form = null!;
    private bool drawsTowardsThis;
    private Job? running;

    [Parameter, EditorRequired]
    public GetTariffResponse Stored { get; set; } = null!;

    private string Id => Stored.Version.TariffId;

    private bool MayReview => May(Role.Actuary) && Stored.RefitSpec is not null;

    private bool ShowsIndication => Address[IndicationKey] is not null && data.PortfolioId != "";

    private ReviewOptions Dates => new() { To = Locale.Iso(data.To), Until = Locale.Iso(data.Until) };

    protected override async Task OnInitializedAsync()
    {
        form = NewForm();
        form.FromLink(Address, data);

        // A review goes on without the page, and is taken up again after a reload.
        if (IsLive && Address[JobKey] is { } jobId)
        {
            await form.RunAsync(async cancel =>
            {
                var found = await Services.Tariffs.GetJobAsync(new() { JobId = jobId }, cancellationToken: cancel);
                await FollowAsync(found.Job, cancel);
            });
        }
    }

    // The indication is slow work, so it waits to be asked for again.
    private void Changed()
    {
        Address.KeepModel(data);
        Address.Keep((IndicationKey, null));
    }

    private void RequirePortfolio() =>
        InputException.Unless(data.PortfolioId != "", "Choose the new portfolio.", "portfolio_id");

    private void AskForIndication()
    {
        if (form.Try(RequirePortfolio))
        {
            Address.Keep((IndicationKey, "shown"));
        }
    }

    private async Task<Indication> IndicateAsync(CancellationToken cancel)
    {
        var request = new IndicateRatesRequest
        {
            TariffId = Id,
            PortfolioId = data.PortfolioId,
            Options = Dates,
        };
        return (await Services.Tariffs.IndicateRatesAsync(request, cancellationToken: cancel)).Indication;
    }

    private async Task StartAsync()
    {
        // Enter in a field submits the form, even if it has no button for that.
        if (!MayReview)
        {
            AskForIndication();
            return;
        }

        await form.SubmitAsync(async cancel =>
        {
            RequirePortfolio();
            var request = new StartReviewRequest
            {
                RequestId = Guid.NewGuid().ToString("N"),
                TariffId = Id,
                PortfolioId = data.PortfolioId,
                Options = new ReviewOptions(Dates) { Complement = drawsTowardsThis },
            };
            var started = await Services.Tariffs.StartReviewAsync(request, cancellationToken: cancel);
            Address.Keep((JobKey, started.Job.JobId));
            await FollowAsync(started.Job, cancel);
        });
    }

    private async Task FollowAsync(Job job, CancellationToken cancel)
    {
        try
        {
            job = await Services.FollowAsync(job, Progressed, cancel);
        }
        finally
        {
            running = null;
        }

        // Otherwise Back would lead straight to the draft again.
        Address.Keep((JobKey, null));
        InputException.Unless(job.State != JobState.Cancelled, "The review was cancelled.");
        InputException.Unless(job.State == JobState.Succeeded, job.Error, job.ErrorField);
        Address.Go($"tariffs/{job.TariffId}?view=changes");
    }

    private void Progressed(Job job)
    {
        running = job;
        StateHasChanged();
    }
}
