using Grpc.Core;
using Ratebook.Core;
using Ratebook.Protos.Portfolios.V1;
using Ratebook.Protos.Rates.V1;
using Ratebook.Protos.Review.V1;
using Ratebook.Protos.Spec.V1;
using Ratebook.Protos.Tariffs.V1;
using Ratebook.Quotation;
using Ratebook.Rating.Data;
using Ratebook.Rating.Documents;
using Ratebook.Rating.Lifecycle;
using Ratebook.Rating.Review;
using Ratebook.Rating.Specs;
using Ratebook.ServiceDefaults;
using Ratebook.ServiceDefaults.Calls;
using Ratebook.Tables;
using Ratebook.Tariffs.Jobs;
using Ratebook.Tariffs.Versions;

namespace Ratebook.Tariffs;

/// <summary>The yearly work on a version: monitoring, the indication and the review.</summary>
internal sealed class Reviews(
    VersionStore versions,
    FitJobs fits,
    FittingServices fitting,
    FitQueue queue,
    PortfoliosService.PortfoliosServiceClient portfolios
)
{
    public async Task<JobRow> StartAsync(StartReviewRequest request, Actor actor, CancellationToken cancel)
    {
        var (tariff, _) = await versions.ContentAsync(request.TariffId);
        var fit = new StartFitRequest
        {
            RequestId = request.RequestId,
            PortfolioId = request.PortfolioId,
            Spec = request.Spec ?? await SpecOnAsync(tariff, request.PortfolioId, cancel),
            SaveDraft = true,
            BasedOn = request.TariffId,
            Review = request.Options ?? new ReviewOptions(),
        };
        return await fits.StartAsync(fit, actor);
    }

    public async Task<Monitoring> MonitorAsync(MonitorTariffRequest request, CancellationToken cancel)
    {
        var (tariff, _) = await versions.ContentAsync(request.TariffId);
        var roles = await SpecOnAsync(tariff, request.PortfolioId, cancel);
        var options = new MonitorOptions(request.By, request.Until);
        var data = fitting.On(request.PortfolioId);
        return await data.ComputeAsync(files => TariffMonitor.Run(tariff, files, roles, options, cancel), cancel);
    }

    public async Task<Indication> IndicateAsync(IndicateRatesRequest request, CancellationToken cancel)
    {
        if (request.Periods.Count > 0)
        {
            InputException.Unless(
                request is { PortfolioId: "", TariffId: "", Spec: null },
                "The periods have all the figures, so they take no portfolio, tariff or spec.",
                "periods"
            );
            return Indicating.OfPeriods(request.Periods, request.Assumptions);
        }

        var inForce = request.TariffId.Length > 0 ? (await versions.ContentAsync(request.TariffId)).Tariff : null;
        var spec = request.Spec ?? await SpecOnAsync(inForce, request.PortfolioId, cancel);
        var data = fitting.On(request.PortfolioId);
        return await data.ComputeAsync(
            files => Indicating.OfPortfolio(files, spec, inForce, request.Assumptions, request.Options, cancel),
            cancel
        );
    }

    public Task<ChainLadder> DevelopAsync(Triangle? triangle, CancellationToken cancel) =>
        queue.RunAsync(() => Triangles.Develop(triangle ?? new Triangle()), cancel);

    public async Task<ReadReviewTableResponse> ReadTableAsync(
        IAsyncStreamReader<ReadReviewTableRequest> parts,
        CancellationToken cancel
    )
    {
        await using var file = FileTransfer.TemporaryFile();
        var first = await FileTransfer.ReceiveAsync(parts, part => part.File, file, TariffFile.MostBytes, cancel);
        var name = first.File.Name;
        return await queue.RunAsync(Read, cancel);

        ReadReviewTableResponse Read()
        {
            var table = TableReader.Read(file, name, ReadOptionMessages.ToTableOptions(first.File.Options), cancel);
            return new ReadReviewTableResponse
            {
                Triangle = first.Triangle is { } settings
                    ? ReviewFiles.Read(table, new Triangle(settings) { File = name })
                    : null,
                Index = first.Triangle is null ? ReviewFiles.Read(table, new TrendIndex { File = name }) : null,
                Columns = { table.ColumnNames },
            };
        }
    }

    /// <summary>What a portfolio's own roles leave out is a choice of the model, and stays as the tariff has it.</summary>
    private static void KeepChoices(Spec from, Spec spec)
    {
        static string Either(string own, string earlier) => own.Length > 0 ? own : earlier;
        var policies = spec.Policies;
        policies.Premium = Either(policies.Premium, from.Policies.Premium);
        policies.Offset = Either(policies.Offset, from.Policies.Offset);
        policies.HistoryYears = Either(policies.HistoryYears, from.Policies.HistoryYears);
        policies.HistoryClaims = Either(policies.HistoryClaims, from.Policies.HistoryClaims);
        policies.Where.Add(policies.Where.Count == 0 ? from.Policies.Where : []);
        spec.Claims?.Type = Either(spec.Claims.Type, from.Claims?.Type ?? "");
    }

    /// <summary>A tariff's spec, with the column roles that were confirmed for a portfolio if there are any.</summary>
    private async Task<Spec> SpecOnAsync(Tariff? tariff, string portfolioId, CancellationToken cancel)
    {
        InputException.Unless(
            portfolioId.Length > 0,
            "A portfolio_id is needed: upload the new files first.",
            "portfolio_id"
        );
        var found = await portfolios.GetPortfolioAsync(new() { PortfolioId = portfolioId }, cancellationToken: cancel);
        var roles = found.Portfolio.Spec;
        if (tariff is null || CarryOver.SpecOf(tariff) is not { } own)
        {
            return new Spec { Policies = roles.Policies, Claims = roles.Claims };
        }

        if (!found.Portfolio.Confirmed)
        {
            return own;
        }

        var spec = new Spec(own) { Policies = roles.Policies, Claims = roles.Claims };
        KeepChoices(own, spec);
        return spec;
    }
}
