using Ratebook.Protos.Spec.V1;
using Ratebook.Protos.Tariffs.V1;
using Ratebook.Quotation;
using Ratebook.Rating.Fitting;
using Ratebook.Rating.Sample;
using Ratebook.Rating.Specs;
using Ratebook.ServiceDefaults;
using Ratebook.ServiceDefaults.Calls;
using Ratebook.Tariffs.Versions;

namespace Ratebook.Tariffs.Jobs;

/// <summary>
/// Takes two simulated portfolios through the steps that a user would. After a crash it skips the steps that are done.
/// The tariff "demo" has one cover, and keeps the fields that clients send it. A whole product is published beside it.
/// </summary>
internal sealed class Demo(
    JobStore jobs,
    JobLeases leases,
    VersionStore versions,
    VersionQueries queries,
    Drafts drafts,
    Publishing publishing,
    FittingServices fitting,
    DemoPortfolios portfolios,
    TimeProvider clock
)
{
    public const string JobId = "demo";
    private const string Note = "The demo, on simulated data.";
    private const string ProductName = "demo-product";
    private const string Author = "demo";
    private const int MaxVersionsSearched = 500;

    public static Spec Spec(bool withSex) =>
        SpecReader.Parse(SimulatedPortfolio.Spec(withSex ? "demo-with-sex" : "demo", withSex));

    public async Task RunAsync(JobRow job, Action<string, double> report, CancellationToken cancel)
    {
        report("Simulating a portfolio", 0.05);
        var portfolioId = job.PortfolioId.Length > 0 ? job.PortfolioId : await CreatePortfolioAsync(cancel);
        await leases.SetPortfolioAsync(job, portfolioId);

        report("Fitting a model that shows the effect of sex", 0.3);
        await FindOrFitAsync(Spec(withSex: true), portfolioId, cancel);

        report("Fitting the tariff without it", 0.5);
        var tariffId = await FindOrFitAsync(Spec(withSex: false), portfolioId, cancel);

        report("Fitting a product of three covers", 0.7);
        var productId = await FindOrFitProductAsync(cancel);

        // The site opens on the latest publication, so the product comes last.
        report("Publishing", 0.9);
        var stored = await queries.DetailsAsync(tariffId);
        await ApproveAndPublishAsync(stored, job.Creator, cancel);
        await ApproveAndPublishAsync(await queries.DetailsAsync(productId), job.Creator, cancel);
        await jobs.FinishAsync(job, stored.Tariff, tariffId);
    }

    private async Task ApproveAndPublishAsync(GetTariffResponse stored, Actor actor, CancellationToken cancel)
    {
        var version = stored.Version;
        var warningCodes = stored.Warnings.Select(warning => warning.Code).ToList();
        if (version.State == TariffState.Draft)
        {
            var approval = new ApproveTariffRequest
            {
                TariffId = version.TariffId,
                Revision = version.Revision,
                AcknowledgedWarnings = { warningCodes },
                Note = Note,
            };
            await drafts.ApproveAsync(approval, actor);
        }

        if (version.State is TariffState.Draft or TariffState.Approved)
        {
            // The first version starts yesterday in UTC, which is today or earlier in every time zone.
            var date = version.Number == 1 ? clock.Today().AddDays(-1) : clock.Today();
            var publication = new PublishTariffRequest
            {
                TariffId = version.TariffId,
                EffectiveDate = date.ToIso(),
                AcknowledgedWarnings = { warningCodes },
                Note = Note,
            };
            await publishing.PublishAsync(publication, actor, cancel);
        }
    }

    /// <summary>The id of the first version of a spec on the portfolio, which is fitted if there is none.</summary>
    private async Task<string> FindOrFitAsync(Spec spec, string portfolioId, CancellationToken cancel)
    {
        var newestFirst = await versions.ListAsync(Paging.Of(MaxVersionsSearched, ""), spec.Name);
        if (newestFirst.FindLast(version => version.PortfolioId == portfolioId) is { } existing)
        {
            return existing.Id;
        }

        var tariff = await TariffFitting.FitAsync(spec, fitting.On(portfolioId), new FitOptions(), cancel);
        var step = new AuditStep(new Actor(Author), AuditAction.Created, "Fitted to the simulated portfolio.");
        return await versions.CreateAsync(new TariffContent(tariff, portfolioId), step);
    }

    private Task<string> CreatePortfolioAsync(CancellationToken cancel) =>
        portfolios.CreateAsync(
            "Simulated portfolio",
            Spec(withSex: false),
            (policies, claims) => SimulatedPortfolio.Write(policies, claims),
            cancel
        );

    /// <summary>The id of the product's first version on simulated files, which is fitted if there is none.</summary>
    private async Task<string> FindOrFitProductAsync(CancellationToken cancel)
    {
        var spec = SimulatedProduct.SpecWithLookups(ProductName);
        var newestFirst = await versions.ListAsync(Paging.Of(MaxVersionsSearched, ""), spec.Name);
        if (newestFirst.FindLast(version => version.CreatedBy == Author) is { } existing)
        {
            return existing.Id;
        }

        var portfolioId = await portfolios.CreateAsync(
            "Simulated portfolio of three covers",
            spec,
            (policies, claims) => SimulatedProduct.Write(policies, claims),
            cancel
        );
        return await FindOrFitAsync(spec, portfolioId, cancel);
    }
}
