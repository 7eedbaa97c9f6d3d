using Grpc.Core;
using Ratebook.Core;
using Ratebook.Protos.Portfolios.V1;
using Ratebook.Protos.Scoring.V1;
using Ratebook.Protos.Spec.V1;
using Ratebook.Protos.Tariffs.V1;
using Ratebook.Rating.Scoring;
using Ratebook.Rating.Specs;
using Ratebook.Tariffs.Versions;

namespace Ratebook.Tariffs;

/// <summary>Runs stored tariffs against uploaded portfolios.</summary>
internal sealed class Analyses(
    VersionStore versions,
    FittingServices fitting,
    PortfoliosService.PortfoliosServiceClient portfolios
)
{
    private const int DefaultBuckets = 10;

    /// <summary>The first of some portfolio ids that is not empty. Refuses the request if all are.</summary>
    public static string FirstPortfolio(params string[] ids)
    {
        var first = Array.Find(ids, id => id.Length > 0);
        if (first is null)
        {
            throw new InputException(
                "This needs data, and the tariff was imported without any. "
                    + "Upload a portfolio and name it, or fit the spec here.",
                "portfolio_id"
            );
        }

        return first;
    }

    public async Task<Validation> ValidateAsync(ValidateTariffRequest request, CancellationToken cancel)
    {
        var content = await versions.ContentAsync(request.TariffId);
        var other = await OptionalContentAsync(request.OtherTariffId);
        var portfolioId = FirstPortfolio(request.PortfolioId, content.PortfolioId);
        var buckets = request.Buckets == 0 ? DefaultBuckets : request.Buckets;
        var options = new ScoreOptions(other?.Tariff, request.By, buckets);
        if (request.Holdout is { } holdout)
        {
            return await Validating.OnHoldoutAsync(content.Tariff, fitting.On(portfolioId), holdout, options, cancel);
        }

        return await ScoreAsync(content, portfolioId, options, cancel);
    }

    public async Task<Comparison> CompareAsync(CompareTariffsRequest request, CancellationToken cancel)
    {
        var before = await versions.ContentAsync(request.OldTariffId);
        var after = await versions.ContentAsync(request.NewTariffId);
        var data = fitting.On(FirstPortfolio(request.PortfolioId, after.PortfolioId, before.PortfolioId));
        return await data.ComputeAsync(
            files => Comparing.Compare(before.Tariff, after.Tariff, files.Policies, request.By, cancel),
            cancel
        );
    }

    public async Task<GetOneWayResponse> OneWayAsync(GetOneWayRequest request, CancellationToken cancel)
    {
        var content = await OptionalContentAsync(request.TariffId);
        var portfolioId = content is null
            ? request.PortfolioId
            : FirstPortfolio(request.PortfolioId, content.PortfolioId);
        var tariff = content?.Tariff;
        var roles = request.Spec ?? await ColumnRolesAsync(portfolioId, content, cancel);
        var whole = tariff is null || request.Spec is not null ? roles : ScoringRoles.For(tariff, roles);
        var spec = whole.ForCover(request.Cover);
        var data = fitting.On(portfolioId);
        return await data.ComputeAsync(
            files => OneWays.Beside(files.BookFor(spec), request.Column, spec, tariff, cancel),
            cancel
        );
    }

    public async Task<RuleEffects> MeasureRulesAsync(MeasureRulesRequest request, CancellationToken cancel)
    {
        var content = await versions.ContentAsync(request.TariffId);
        var lastYear = await OptionalContentAsync(request.PreviousTariffId);
        var data = fitting.On(FirstPortfolio(request.PortfolioId, content.PortfolioId));
        return await data.ComputeAsync(
            files => Comparing.MeasureRules(content.Tariff, files.Policies, lastYear?.Tariff, cancel),
            cancel
        );
    }

    /// <summary>Gives a tariff without scores those of its present rates on the data fitted, for an export.</summary>
    public async Task AddScoresAsync(TariffContent content, CancellationToken cancel)
    {
        if (content.PortfolioId.Length == 0 || content.Tariff.Fit is not { Validation: null } fit)
        {
            return;
        }

        try
        {
            fit.Validation = await ScoreAsync(content, content.PortfolioId, new ScoreOptions(), cancel);
        }
        catch (RpcException error) when (error.StatusCode is StatusCode.Unavailable or StatusCode.NotFound)
        {
            // The export still works without the data. A report then says that the tariff has not been scored.
        }
    }

    private async Task<TariffContent?> OptionalContentAsync(string tariffId) =>
        tariffId.Length == 0 ? null : await versions.ContentAsync(tariffId);

    private async Task<Validation> ScoreAsync(
        TariffContent content,
        string portfolioId,
        ScoreOptions options,
        CancellationToken cancel
    )
    {
        var roles = SpecRules.Checked(await ColumnRolesAsync(portfolioId, content, cancel));
        var data = fitting.On(portfolioId);
        return await data.ComputeAsync(
            files => Validating.OnPortfolio(content.Tariff, files, roles, options, cancel),
            cancel
        );
    }

    // The portfolio that was fitted is read by the tariff's spec. Another is read by the columns that were confirmed
    // for it, or else by the tariff's spec, or else by the columns that were guessed at its upload.
    private async Task<Spec> ColumnRolesAsync(string portfolioId, TariffContent? content, CancellationToken cancel)
    {
        var tariffSpec = content?.Tariff.Spec;
        if (tariffSpec is not null && portfolioId == content?.PortfolioId)
        {
            return tariffSpec;
        }

        var found = await portfolios.GetPortfolioAsync(new() { PortfolioId = portfolioId }, cancellationToken: cancel);
        var portfolio = found.Portfolio;
        if (tariffSpec is not null && !portfolio.Confirmed)
        {
            return tariffSpec;
        }

        return new Spec { Policies = portfolio.Spec.Policies, Claims = portfolio.Spec.Claims };
    }
}
