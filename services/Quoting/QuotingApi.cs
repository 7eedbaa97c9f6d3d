using Grpc.Core;
using Ratebook.Core;
using Ratebook.Protos.Quoting.V1;
using Ratebook.Quotation;
using Ratebook.ServiceDefaults.Access;
using Ratebook.ServiceDefaults.Calls;

namespace Ratebook.Quoting;

internal sealed class QuotingApi(
    PublishedTariffs tariffs,
    Quoter quoter,
    FilePricer files,
    QuoteStore store,
    SavedQuotes desk,
    QuoteEraser eraser,
    QuoteDrift drift,
    Renewals renewals,
    ClassPrices classPrices,
    TimeProvider time
) : QuotingService.QuotingServiceBase
{
    private const long MaxFileBytes = 4L << 30;
    private const int DefaultSummaryDays = 30;
    private const int MaxSummaryDays = 3660;

    /// <summary>Keeps an answer within the 4 MB that gRPC clients accept by default.</summary>
    private const int MaxBatchSize = 1000;

    public override async Task<ListProductsResponse> ListProducts(
        ListProductsRequest request,
        ServerCallContext context
    ) => new() { Tariffs = { await tariffs.NamesAsync() } };

    public override async Task<DescribeTariffResponse> DescribeTariff(
        DescribeTariffRequest request,
        ServerCallContext context
    )
    {
        var start = Days.ParseOrToday(request.StartDate, "start_date", time);
        var (publication, tariff, _, _) = await tariffs.FindAsync(request.Tariff, start);
        var isBroker = Caller.Of(context).IsBrokerOnly;
        var covers = tariff.HasCovers ? tariff.Covers : [];
        return new()
        {
            Tariff = publication.Name,
            TariffId = publication.TariffId,
            TariffVersion = publication.Number,
            EffectiveDate = publication.EffectiveDate,
            Currency = tariff.Plan.Currency.Code,
            Fields = { tariff.ReadsItsFieldsAlone ? tariff.Message.Fields : tariff.Inputs },
            UsesHistory = tariff.Covers[0].Plan.BonusMalus is not null || tariff.HasRulesOnHistory,
            SchemeId = isBroker ? "" : publication.SchemeId,
            Covers =
            {
                covers.Select(cover => new OfferedCover
                {
                    Name = cover.Name,
                    Label = cover.Label,
                    Held = cover.Held,
                }),
            },
            Discretion = isBroker ? null : tariff.Message.Discretion,
            LineFields = { isBroker || tariff.ReadsItsFieldsAlone ? [] : InputFields.NotAmongInputs(tariff) },
        };
    }

    public override async Task<PriceResponse> Price(PriceRequest request, ServerCallContext context)
    {
        var caller = Caller.Of(context);
        var quote = await quoter.QuoteAsync(request.Input, caller, request.NextYear);
        var renewal =
            request.Renews.Length == 0 || quote.Total.Length == 0
                ? null
                : await renewals.ExplainAsync(request.Renews, request.Input, quote, caller);
        return new() { Quote = quote.ShownTo(caller), Renewal = renewal.ShownTo(caller) };
    }

    public override async Task PriceStream(
        IAsyncStreamReader<PriceStreamRequest> requestStream,
        IServerStreamWriter<PriceStreamResponse> responseStream,
        ServerCallContext context
    )
    {
        var caller = Caller.Of(context);
        await foreach (var request in requestStream.ReadAllAsync(context.CancellationToken))
        {
            var response = await PriceOrExplainAsync(request.Input, caller);
            await responseStream.WriteAsync(response, context.CancellationToken);
        }
    }

    public override async Task<PriceBatchResponse> PriceBatch(PriceBatchRequest request, ServerCallContext context)
    {
        InputException.Unless(
            request.Inputs.Count is > 0 and <= MaxBatchSize,
            $"Give from 1 to {MaxBatchSize:N0} risks in 'inputs'. Send more in several calls.",
            "inputs"
        );

        var caller = Caller.Of(context);
        var response = new PriceBatchResponse();
        foreach (var input in request.Inputs)
        {
            context.CancellationToken.ThrowIfCancellationRequested();
            response.Results.Add(await PriceOrExplainAsync(input, caller));
        }

        return response;
    }

    public override async Task PriceFile(
        IAsyncStreamReader<PriceFileRequest> requestStream,
        IServerStreamWriter<PriceFileResponse> responseStream,
        ServerCallContext context
    )
    {
        var cancel = context.CancellationToken;
        await using var input = FileTransfer.TemporaryFile();
        await using var output = FileTransfer.TemporaryFile();
        var request = await FileTransfer.ReceiveAsync(requestStream, part => part.File, input, MaxFileBytes, cancel);
        var summary = await files.PriceAsync(request, input, output, cancel);
        output.Position = 0;
        await FileTransfer.SendAsync(
            output,
            (content, _) => responseStream.WriteAsync(new() { Content = content }, cancel),
            cancel
        );
        await responseStream.WriteAsync(summary, cancel);
    }

    public override Task<PriceClassResponse> PriceClass(PriceClassRequest request, ServerCallContext context) =>
        classPrices.PriceAsync(request);

    public override async Task<SaveQuoteResponse> SaveQuote(SaveQuoteRequest request, ServerCallContext context)
    {
        var caller = Caller.Of(context);
        var saved = await desk.SaveAsync(request, caller);
        return new() { Saved = saved.ShownTo(caller) };
    }

    public override async Task<GetQuoteResponse> GetQuote(GetQuoteRequest request, ServerCallContext context)
    {
        var caller = Caller.Of(context);
        var saved = await store.GetAsync(request.QuoteId, caller);
        return new() { Saved = saved.ShownTo(caller) };
    }

    public override async Task<UpdateQuoteResponse> UpdateQuote(UpdateQuoteRequest request, ServerCallContext context)
    {
        var caller = Caller.Of(context);
        var saved = await desk.UpdateAsync(request, caller);
        return new() { Saved = saved.ShownTo(caller) };
    }

    public override async Task<GetRenewalResponse> GetRenewal(GetRenewalRequest request, ServerCallContext context) =>
        new() { Input = await renewals.NextYearAsync(request, Caller.Of(context)) };

    public override async Task<SummariseQuotesResponse> SummariseQuotes(
        SummariseQuotesRequest request,
        ServerCallContext context
    )
    {
        var days = request.Days == 0 ? DefaultSummaryDays : Choice.Between(request.Days, "days", 1, MaxSummaryDays);
        return new() { Tariffs = { await store.SummariseAsync(days) } };
    }

    public override Task<GetQuoteDriftResponse> GetQuoteDrift(
        GetQuoteDriftRequest request,
        ServerCallContext context
    ) => drift.MeasureAsync(request, context.CancellationToken);

    public override Task<ListQuotesResponse> ListQuotes(ListQuotesRequest request, ServerCallContext context) =>
        store.ListAsync(request, Caller.Of(context));

    public override async Task<EraseQuotesResponse> EraseQuotes(
        EraseQuotesRequest request,
        ServerCallContext context
    ) => new() { Count = await eraser.EraseAsync(request, Caller.Of(context), context.CancellationToken) };

    public override Task<ListQuoteErasuresResponse> ListQuoteErasures(
        ListQuoteErasuresRequest request,
        ServerCallContext context
    ) => eraser.ListAsync(Paging.Of(request.PageSize, request.PageToken));

    private async ValueTask<PriceStreamResponse> PriceOrExplainAsync(QuoteInput input, Caller caller)
    {
        try
        {
            var quote = await quoter.QuoteAsync(input, caller);
            return new() { Quote = quote.ShownTo(caller) };
        }
        catch (InputException refusal)
        {
            return new() { Error = refusal.Message, ErrorField = refusal.Field ?? "" };
        }
    }
}
