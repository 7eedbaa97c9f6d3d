using Grpc.Core;
using Ratebook.Core;
using Ratebook.Credibility.Grains;
using Ratebook.Credibility.Store;
using Ratebook.Protos.Common.V1;
using Ratebook.Protos.Credibility.V1;
using Ratebook.Rating;
using Ratebook.ServiceDefaults.Access;

namespace Ratebook.Credibility;

// The calls that keep experience.
internal sealed partial class CredibilityApi
{
    public override async Task<CreateSchemeResponse> CreateScheme(
        CreateSchemeRequest request,
        ServerCallContext context
    )
    {
        SchemeRequests.Check(request);
        var caller = Caller.Of(context);
        if (request.TariffId.Length > 0 && !caller.May(Role.Admin))
        {
            // The opening experience of a tariff's scheme sets prices, so it must come from the approved tariff.
            throw new InputException(
                "A tariff's scheme is started by publishing that tariff.",
                "tariff_id",
                Refusal.Forbidden
            );
        }

        await schemes.CreateAsync(request, caller.Name, context.CancellationToken);
        var scheme = await schemes.GetAsync(request.SchemeId, context.CancellationToken);
        if (scheme.TariffId != request.TariffId)
        {
            // That scheme has weights of another kind, so its estimates would be the wrong factors for this tariff.
            throw new InputException(
                $"The scheme {Wording.Quoted(request.SchemeId)} exists already, and not for the same tariff. "
                    + "Choose another id.",
                "scheme_id",
                Refusal.AlreadyExists
            );
        }

        return new() { Scheme = scheme };
    }

    public override async Task<GetSchemeResponse> GetScheme(GetSchemeRequest request, ServerCallContext context)
    {
        var schemeId = SchemeRequests.SchemeId(request.SchemeId);
        var scheme = await schemes.GetAsync(schemeId, context.CancellationToken);
        var calibrations = await schemes.CalibrationsAsync(schemeId, context.CancellationToken);
        return new() { Scheme = scheme, Calibrations = { calibrations } };
    }

    public override async Task<ListSchemesResponse> ListSchemes(ListSchemesRequest request, ServerCallContext context)
    {
        var page = Page.Of(request.PageSize, request.PageToken);
        var (rows, total) = await schemes.ListAsync(page, context.CancellationToken);
        return new() { Schemes = { rows }, NextPageToken = page.NextToken(total) };
    }

    public override async Task<ListClassesResponse> ListClasses(ListClassesRequest request, ServerCallContext context)
    {
        var cancel = context.CancellationToken;
        var page = Page.Of(request.PageSize, request.PageToken);
        var schemeId = SchemeRequests.SchemeId(request.SchemeId);
        var search = SchemeRequests.Text(request.Search, "search");
        var (rows, total) = await schemes.ClassesAsync(schemeId, search, request.HeaviestFirst, page, cancel);
        return new()
        {
            Classes = { rows.Select(row => row.ToState()) },
            NextPageToken = page.NextToken(total),
            TotalSize = total,
        };
    }

    public override async Task<GetClassResponse> GetClass(GetClassRequest request, ServerCallContext context)
    {
        var schemeId = SchemeRequests.SchemeId(request.SchemeId);
        var name = SchemeRequests.Class(request.Class);
        var book = await classes.ReadBookAsync(schemeId, name, context.CancellationToken);
        var periods = book.Periods.Select(totals => new ClassExperience
        {
            Class = name,
            Period = totals.Period,
            Weight = totals.Weight,
            Claims = totals.Claims,
        });
        return new() { State = book.Standing.ToState(), Periods = { periods } };
    }

    public override async Task<GetClassEstimateResponse> GetClassEstimate(
        GetClassEstimateRequest request,
        ServerCallContext context
    )
    {
        var schemeId = SchemeRequests.SchemeId(request.SchemeId);
        var name = SchemeRequests.Class(request.Class);
        var standing = await classes.ReadAsync(schemeId, name, context.CancellationToken);
        var state = standing.ToState();
        if (!state.HasEstimate)
        {
            throw new InputException(
                $"The scheme {Wording.Quoted(schemeId)} had no claims when it was last calibrated. "
                    + "Record experience, then recalibrate.",
                "scheme_id",
                Refusal.Precondition
            );
        }

        return new()
        {
            Estimate = state.Estimate,
            Credibility = state.Credibility,
            Revision = state.Revision,
            Calibration = state.Calibration,
        };
    }

    public override Task<FollowSchemeResponse> FollowScheme(FollowSchemeRequest request, ServerCallContext context)
    {
        SchemeRequests.Check(request);
        return feed.FollowAsync(request, context.CancellationToken);
    }

    public override async Task<PreviewExperienceResponse> PreviewExperience(
        PreviewExperienceRequest request,
        ServerCallContext context
    )
    {
        var record = SchemeRequests.Record(
            request.SchemeId,
            "preview",
            request.Experience,
            note: "",
            Caller.Of(context)
        );
        record = await review.WithKnownClassAsync(record, context.CancellationToken);
        var before = await classes.ReadAsync(record.SchemeId, record.Class, context.CancellationToken);
        var after = before with { Weight = before.Weight + record.Weight, Claims = before.Claims + record.Claims };
        return new()
        {
            Before = before.ToState(),
            After = after.ToState(),
            Doubt = Plausibility.Doubt(before, record) ?? "",
        };
    }

    public override async Task<RecordExperienceResponse> RecordExperience(
        RecordExperienceRequest request,
        ServerCallContext context
    )
    {
        var caller = Caller.Of(context);
        var record = SchemeRequests.Record(
            request.SchemeId,
            request.RequestId,
            request.Experience,
            request.Note,
            caller
        );
        var reviewed = await review.CheckAsync([new Submitted(record, request.Confirmed)], context.CancellationToken);
        var (receipt, standing) = await classes.RecordAsync(reviewed[0], context.CancellationToken);
        return new()
        {
            Entry = receipt.Stored.ToEntry(),
            State = standing.ToState(),
            Duplicate = receipt.Outcome == Outcome.Duplicate,
        };
    }

    public override async Task<RecordExperienceStreamResponse> RecordExperienceStream(
        IAsyncStreamReader<RecordExperienceStreamRequest> requestStream,
        ServerCallContext context
    )
    {
        var caller = Caller.Of(context);
        var requests = requestStream.ReadAllAsync(context.CancellationToken);
        var submitted = requests.Select(request => new Submitted(
            SchemeRequests.Record(request.SchemeId, request.RequestId, request.Experience, request.Note, caller),
            request.Confirmed
        ));
        var records = submitted.Chunk(RiskClasses.BatchSize).SelectMany(ReviewAsync);
        var (recorded, duplicates) = await classes.RecordAsync(records, context.CancellationToken);
        return new() { Recorded = recorded, Duplicates = duplicates };

        async ValueTask<IEnumerable<LedgerRecord>> ReviewAsync(Submitted[] batch, CancellationToken cancel) =>
            await review.CheckAsync(batch, cancel);
    }

    public override async Task<UploadExperienceResponse> UploadExperience(
        IAsyncStreamReader<UploadExperienceRequest> requestStream,
        ServerCallContext context
    )
    {
        var cancel = context.CancellationToken;
        var caller = Caller.Of(context);
        var (submitted, warnings) = await ReadFileAsync(
            requestStream,
            request => request.Part,
            (request, table) => SchemeRequests.Records(request, table, caller),
            cancel
        );
        var records = await review.CheckAsync(submitted, cancel);
        var (recorded, duplicates) = await classes.RecordAsync(records.ToAsyncEnumerable(), cancel);
        return new()
        {
            Recorded = recorded,
            Duplicates = duplicates,
            Warnings = { warnings },
        };
    }

    public override async Task<ReverseExperienceResponse> ReverseExperience(
        ReverseExperienceRequest request,
        ServerCallContext context
    )
    {
        var schemeId = SchemeRequests.SchemeId(request.SchemeId);
        var originalId = SchemeRequests.Id(request.Reverses, "reverses");
        var name = SchemeRequests.Text(request.Class, "class");
        var caller = Caller.Of(context);
        var candidates =
            request.Revision == 0
                ? await ledger.SentAsAsync(schemeId, originalId, caller.Subject, context.CancellationToken)
                : await ledger.AtAsync(schemeId, name, request.Revision, context.CancellationToken);
        var original = SchemeRequests.Original(request, candidates);
        var reversal = SchemeRequests.Reversal(request, original, caller);
        var (receipt, standing) = await classes.RecordAsync(reversal, context.CancellationToken);
        var calibration = await schemes.CalibrationAsync(schemeId, context.CancellationToken);
        return new()
        {
            Warnings = { calibration.TaintOf(original, receipt.Stored) },
            Entry = receipt.Stored.ToEntry(),
            State = standing.ToState(),
            Duplicate = receipt.Outcome == Outcome.Duplicate,
        };
    }

    public override async Task<ListLedgerResponse> ListLedger(ListLedgerRequest request, ServerCallContext context)
    {
        var page = Page.Of(request.PageSize, request.PageToken);
        var schemeId = SchemeRequests.SchemeId(request.SchemeId);
        await schemes.RequireAsync(schemeId, context.CancellationToken);
        var name = SchemeRequests.Text(request.Class, "class");
        var (rows, total) = await ledger.ListAsync(schemeId, name, page, context.CancellationToken);
        return new()
        {
            Entries = { rows.Select(row => row.ToEntry()) },
            NextPageToken = page.NextToken(total),
            TotalSize = total,
        };
    }

    public override async Task<RecalibrateResponse> Recalibrate(RecalibrateRequest request, ServerCallContext context)
    {
        var schemeId = SchemeRequests.SchemeId(request.SchemeId);
        await schemes.RecalibrateAsync(schemeId, Caller.Of(context).Name, context.CancellationToken);
        await feed.AnnounceAsync(schemeId, context.CancellationToken);
        return new() { Scheme = await schemes.GetAsync(schemeId, context.CancellationToken) };
    }
}
