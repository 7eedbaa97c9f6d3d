using Grpc.Core;
using Ratebook.Core;
using Ratebook.Credibility.Following;
using Ratebook.Credibility.Grains;
using Ratebook.Credibility.Store;
using Ratebook.Protos.Common.V1;
using Ratebook.Protos.Credibility.V1;
using Ratebook.Rating.Data;
using Ratebook.Rating.Experience;
using Ratebook.Rating.Fitting;
using Ratebook.ServiceDefaults;
using Ratebook.ServiceDefaults.Calls;
using Ratebook.Tables;

namespace Ratebook.Credibility;

/// <summary>The Credibility service. The calls in this part only calculate.</summary>
internal sealed partial class CredibilityApi(
    RiskClasses classes,
    SchemeStore schemes,
    Ledger ledger,
    RecordReview review,
    SchemeFeed feed,
    PortfolioSource portfolios,
    FitQueue queue
) : CredibilityService.CredibilityServiceBase
{
    private const long MaxFileBytes = 256 << 20;

    public override Task<EstimateCredibilityResponse> EstimateCredibility(
        EstimateCredibilityRequest request,
        ServerCallContext context
    ) => queue.RunAsync(() => CredibilityEstimation.Estimate(request), context.CancellationToken);

    public override async Task<EstimateCredibilityFromFileResponse> EstimateCredibilityFromFile(
        IAsyncStreamReader<EstimateCredibilityFromFileRequest> requestStream,
        ServerCallContext context
    )
    {
        var result = await ReadFileAsync(
            requestStream,
            request => request.Part,
            (request, table) => ExperienceFiles.Estimate(table, request.Columns ?? new(), request.Model),
            context.CancellationToken
        );
        return new() { Result = result };
    }

    public override Task<CountClaimsResponse> CountClaims(
        IAsyncStreamReader<CountClaimsRequest> requestStream,
        ServerCallContext context
    ) =>
        ReadFileAsync(
            requestStream,
            request => request.Part,
            (request, table) => ExperienceFiles.CountClaims(table, request.ClaimsColumn, request.PoliciesColumn),
            context.CancellationToken
        );

    public override Task<GetBonusMalusTableResponse> GetBonusMalusTable(
        GetBonusMalusTableRequest request,
        ServerCallContext context
    ) => Task.FromResult(BonusMalusTables.Calculate(request));

    public override Task<CompareBonusMalusTablesResponse> CompareBonusMalusTables(
        CompareBonusMalusTablesRequest request,
        ServerCallContext context
    ) => Task.FromResult(BonusMalusTables.Compare(request));

    public override Task<EvaluateScaleResponse> EvaluateScale(
        EvaluateScaleRequest request,
        ServerCallContext context
    ) => queue.RunAsync(() => ScaleEvaluation.Evaluate(request), context.CancellationToken);

    public override Task<TestDependenceResponse> TestDependence(
        TestDependenceRequest request,
        ServerCallContext context
    )
    {
        var cancel = context.CancellationToken;
        return queue.RunAsync(Test, cancel);

        TestDependenceResponse Test() =>
            DependenceTesting.Test(
                PanelOf(request),
                request.HasSeed ? request.Seed : null,
                request.HasSamples ? request.Samples : null,
                cancel
            );
    }

    public override async Task<TestDependenceFromFileResponse> TestDependenceFromFile(
        IAsyncStreamReader<TestDependenceFromFileRequest> requestStream,
        ServerCallContext context
    )
    {
        var cancel = context.CancellationToken;
        var result = await ReadFileAsync(requestStream, request => request.Part, Test, cancel);
        return new() { Result = result };

        TestDependenceResponse Test(TestDependenceFromFileRequest request, Table table) =>
            DependenceTesting.Test(
                ExperienceFiles.Panel(table, request.Columns ?? new()),
                request.HasSeed ? request.Seed : null,
                request.HasSamples ? request.Samples : null,
                cancel
            );
    }

    public override Task<TestResidualDependenceResponse> TestResidualDependence(
        TestResidualDependenceRequest request,
        ServerCallContext context
    )
    {
        var cancel = context.CancellationToken;
        return queue.RunAsync(Test, cancel);

        TestResidualDependenceResponse Test()
        {
            var panel = RatedPanel.FromRequest(request, portfolios.Files);
            return ResidualDependenceTesting.Test(panel, request.Options ?? new(), cancel);
        }
    }

    public override async Task<TestResidualDependenceFromFileResponse> TestResidualDependenceFromFile(
        IAsyncStreamReader<TestResidualDependenceFromFileRequest> requestStream,
        ServerCallContext context
    )
    {
        var cancel = context.CancellationToken;
        var result = await ReadFileAsync(requestStream, request => request.Part, Test, cancel);
        return new() { Result = result };

        TestResidualDependenceResponse Test(TestResidualDependenceFromFileRequest request, Table table)
        {
            var options = request.Options ?? new();
            var panel = RatedPanel.FromTable(table, request.Columns ?? new(), options.Exposure);
            return ResidualDependenceTesting.Test(panel, options, cancel);
        }
    }

    public override Task<CalculateDependenceModelResponse> CalculateDependenceModel(
        CalculateDependenceModelRequest request,
        ServerCallContext context
    ) => Task.FromResult(DependenceModels.Calculate(request));

    private PanelRows PanelOf(TestDependenceRequest request)
    {
        InputException.Unless(
            (request.Rows.Count > 0) != (request.PortfolioId.Length > 0),
            "Give the policies in one way: as rows, or as a portfolio_id with columns or a spec.",
            "rows"
        );
        if (request.Rows.Count > 0)
        {
            return PanelRows.From(request.Rows);
        }

        if (request.Columns is null && request.Spec is { } spec)
        {
            var data = portfolios.Dataset(
                request.PortfolioId,
                new() { Policies = spec.Policies, Claims = spec.Claims }
            );
            return PanelRows.From(data);
        }

        var policies = portfolios.Files(request.PortfolioId).Policies;
        return ExperienceFiles.Panel(policies, request.Columns ?? new());
    }

    /// <summary>Receives a file. Then, in the fit queue, reads it and passes it on with the first message.</summary>
    private async Task<T> ReadFileAsync<TRequest, T>(
        IAsyncStreamReader<TRequest> requests,
        Func<TRequest, FilePart?> partOf,
        Func<TRequest, Table, T> use,
        CancellationToken cancel
    )
        where TRequest : class
    {
        await using var file = FileTransfer.TemporaryFile();
        var first = await FileTransfer.ReceiveAsync(requests, partOf, file, MaxFileBytes, cancel);
        var part = partOf(first);
        var name = string.IsNullOrEmpty(part?.Name) ? "The file" : part.Name;
        return await queue.RunAsync(ReadAndUse, cancel);

        T ReadAndUse()
        {
            var table = TableReader.Read(file, name, PortfolioFiles.Options(part?.Options), cancel);
            return use(first, table);
        }
    }
}
