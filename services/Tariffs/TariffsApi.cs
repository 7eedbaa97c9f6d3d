using Grpc.Core;
using Ratebook.Core;
using Ratebook.Protos.Tariffs.V1;
using Ratebook.Rating.Specs;
using Ratebook.ServiceDefaults.Access;
using Ratebook.ServiceDefaults.Calls;
using Ratebook.Tariffs.Carrying;
using Ratebook.Tariffs.Jobs;
using Ratebook.Tariffs.Versions;

namespace Ratebook.Tariffs;

internal sealed class TariffsApi(
    FitJobs fits,
    JobStore jobs,
    VersionQueries versions,
    Drafts drafts,
    Publishing publishing,
    ExperienceCarrier carrier,
    ScheduleStore schedules,
    TariffTransfer transfer,
    Analyses analyses,
    Reviews reviews,
    Predictions predictions,
    AuditTrail audit
) : TariffsService.TariffsServiceBase
{
    public override Task<ParseSpecResponse> ParseSpec(ParseSpecRequest request, ServerCallContext context) =>
        Task.FromResult(new ParseSpecResponse { Spec = SpecReader.Parse(request.Yaml) });

    public override Task<FormatSpecResponse> FormatSpec(FormatSpecRequest request, ServerCallContext context)
    {
        var spec = request.Spec ?? throw new InputException("A spec is needed.", "spec");
        return Task.FromResult(new FormatSpecResponse { Yaml = SpecWriter.Write(spec) });
    }

    public override async Task<StartFitResponse> StartFit(StartFitRequest request, ServerCallContext context)
    {
        var job = await fits.StartAsync(request, ActorOf(context));
        return new() { Job = job.ToMessage() };
    }

    public override async Task<StartDemoResponse> StartDemo(StartDemoRequest request, ServerCallContext context)
    {
        var job = await fits.StartDemoAsync(ActorOf(context));
        return new() { Job = job.ToMessage() };
    }

    public override Task<GetJobResponse> GetJob(GetJobRequest request, ServerCallContext context) =>
        fits.DetailsAsync(request.JobId);

    public override async Task WatchJob(
        WatchJobRequest request,
        IServerStreamWriter<WatchJobResponse> responseStream,
        ServerCallContext context
    )
    {
        await foreach (var job in fits.WatchAsync(request.JobId, context.CancellationToken))
        {
            await responseStream.WriteAsync(new WatchJobResponse { Job = job }, context.CancellationToken);
        }
    }

    public override Task<ListJobsResponse> ListJobs(ListJobsRequest request, ServerCallContext context) =>
        jobs.ListAsync(Paging.Of(request.PageSize, request.PageToken), request.PortfolioId);

    public override async Task<CancelJobResponse> CancelJob(CancelJobRequest request, ServerCallContext context)
    {
        await jobs.CancelAsync(request.JobId);
        var job = await jobs.GetAsync(request.JobId);
        return new() { Job = job.ToMessage() };
    }

    public override async Task<RenameJobResponse> RenameJob(RenameJobRequest request, ServerCallContext context)
    {
        var job = await fits.RenameAsync(request.JobId, request.Title);
        return new() { Job = job.ToMessage() };
    }

    public override async Task<SaveDraftResponse> SaveDraft(SaveDraftRequest request, ServerCallContext context)
    {
        var tariffId = await fits.SaveDraftAsync(request.JobId, ActorOf(context));
        return new() { Version = await versions.SummaryAsync(tariffId) };
    }

    public override async Task<ImportTariffResponse> ImportTariff(
        IAsyncStreamReader<ImportTariffRequest> requestStream,
        ServerCallContext context
    )
    {
        var tariffId = await transfer.ImportAsync(requestStream, ActorOf(context), context.CancellationToken);
        return new() { Version = await versions.SummaryAsync(tariffId) };
    }

    public override Task ExportTariff(
        ExportTariffRequest request,
        IServerStreamWriter<ExportTariffResponse> responseStream,
        ServerCallContext context
    ) => transfer.ExportAsync(request, responseStream, context.CancellationToken);

    public override Task<GetTariffResponse> GetTariff(GetTariffRequest request, ServerCallContext context) =>
        versions.DetailsAsync(request.TariffId);

    public override Task<ListTariffsResponse> ListTariffs(ListTariffsRequest request, ServerCallContext context) =>
        versions.ListAsync(Paging.Of(request.PageSize, request.PageToken), request.Name);

    public override async Task<CopyTariffResponse> CopyTariff(CopyTariffRequest request, ServerCallContext context)
    {
        var copyId = await drafts.CopyAsync(request.TariffId, ActorOf(context));
        return new() { Version = await versions.SummaryAsync(copyId) };
    }

    public override async Task<AdjustTariffResponse> AdjustTariff(
        AdjustTariffRequest request,
        ServerCallContext context
    )
    {
        await drafts.AdjustAsync(request, ActorOf(context), context.CancellationToken);
        return new() { Version = await versions.SummaryAsync(request.TariffId) };
    }

    public override async Task<UndoAdjustmentResponse> UndoAdjustment(
        UndoAdjustmentRequest request,
        ServerCallContext context
    )
    {
        await drafts.UndoAsync(request, ActorOf(context), context.CancellationToken);
        return new() { Version = await versions.SummaryAsync(request.TariffId) };
    }

    public override async Task<ValidateTariffResponse> ValidateTariff(
        ValidateTariffRequest request,
        ServerCallContext context
    ) => new() { Validation = await analyses.ValidateAsync(request, context.CancellationToken) };

    public override async Task<CompareTariffsResponse> CompareTariffs(
        CompareTariffsRequest request,
        ServerCallContext context
    ) => new() { Comparison = await analyses.CompareAsync(request, context.CancellationToken) };

    public override Task<PredictClaimsResponse> PredictClaims(
        PredictClaimsRequest request,
        ServerCallContext context
    ) => predictions.PredictAsync(request, context.CancellationToken);

    public override Task<GetOneWayResponse> GetOneWay(GetOneWayRequest request, ServerCallContext context) =>
        analyses.OneWayAsync(request, context.CancellationToken);

    public override async Task<MeasureRulesResponse> MeasureRules(
        MeasureRulesRequest request,
        ServerCallContext context
    ) => new() { Effects = await analyses.MeasureRulesAsync(request, context.CancellationToken) };

    public override async Task<StartReviewResponse> StartReview(StartReviewRequest request, ServerCallContext context)
    {
        var job = await reviews.StartAsync(request, ActorOf(context), context.CancellationToken);
        return new() { Job = job.ToMessage() };
    }

    public override async Task<MonitorTariffResponse> MonitorTariff(
        MonitorTariffRequest request,
        ServerCallContext context
    ) => new() { Monitoring = await reviews.MonitorAsync(request, context.CancellationToken) };

    public override async Task<IndicateRatesResponse> IndicateRates(
        IndicateRatesRequest request,
        ServerCallContext context
    ) => new() { Indication = await reviews.IndicateAsync(request, context.CancellationToken) };

    public override async Task<DevelopTriangleResponse> DevelopTriangle(
        DevelopTriangleRequest request,
        ServerCallContext context
    ) => new() { ChainLadder = await reviews.DevelopAsync(request.Triangle, context.CancellationToken) };

    public override Task<ReadReviewTableResponse> ReadReviewTable(
        IAsyncStreamReader<ReadReviewTableRequest> requestStream,
        ServerCallContext context
    ) => reviews.ReadTableAsync(requestStream, context.CancellationToken);

    public override Task<ReadLookupResponse> ReadLookup(
        IAsyncStreamReader<ReadLookupRequest> requestStream,
        ServerCallContext context
    ) => transfer.ReadLookupAsync(requestStream, context.CancellationToken);

    public override async Task<ApproveTariffResponse> ApproveTariff(
        ApproveTariffRequest request,
        ServerCallContext context
    )
    {
        await drafts.ApproveAsync(request, ActorOf(context));
        return new() { Version = await versions.SummaryAsync(request.TariffId) };
    }

    public override async Task<PublishTariffResponse> PublishTariff(
        PublishTariffRequest request,
        ServerCallContext context
    )
    {
        var experience = await publishing.PublishAsync(request, ActorOf(context), context.CancellationToken);
        return new() { Version = await versions.SummaryAsync(request.TariffId), Experience = experience };
    }

    public override async Task<CarryExperienceResponse> CarryExperience(
        CarryExperienceRequest request,
        ServerCallContext context
    ) => new() { Experience = await carrier.AgainAsync(request.TariffId, ActorOf(context), context.CancellationToken) };

    public override async Task<RetireTariffResponse> RetireTariff(
        RetireTariffRequest request,
        ServerCallContext context
    )
    {
        await publishing.RetireAsync(request, ActorOf(context));
        return new() { Version = await versions.SummaryAsync(request.TariffId) };
    }

    public override async Task<ListPublicationsResponse> ListPublications(
        ListPublicationsRequest request,
        ServerCallContext context
    )
    {
        var publications = await schedules.PublicationsAsync();
        return new() { Publications = { publications }, LeaseMs = (int)Publishing.Lease.TotalMilliseconds };
    }

    public override Task<ListAuditEntriesResponse> ListAuditEntries(
        ListAuditEntriesRequest request,
        ServerCallContext context
    ) => audit.ListAsync(Paging.Of(request.PageSize, request.PageToken), request.TariffId);

    private static Actor ActorOf(ServerCallContext context)
    {
        var caller = Caller.Of(context);
        return new Actor(caller.Name, caller.Subject);
    }
}
