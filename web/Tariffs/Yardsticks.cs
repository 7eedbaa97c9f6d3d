using Ratebook.Protos.Portfolios.V1;
using Ratebook.Protos.Rates.V1;
using Ratebook.Protos.Tariffs.V1;

namespace Ratebook.Web.Tariffs;

/// <summary>What a tariff can be measured on and against: portfolios, their columns, and other versions.</summary>
internal sealed record Yardsticks(
    IReadOnlyList<Portfolio> Portfolios,
    IReadOnlyList<TariffVersion> Versions,
    IReadOnlyList<string> Columns
)
{
    public IEnumerable<(string, string)> PortfolioOptions =>
        Portfolios.Select(portfolio => (portfolio.Id, portfolio.Name));

    public IEnumerable<(string, string)> VersionOptions =>
        Versions.Select(version => (version.TariffId, version.Title() + (version.InForce ? " (in force)" : "")));

    public static async Task<Yardsticks> ReadAsync(
        Clients services,
        string tariffId,
        Tariff tariff,
        string portfolioId,
        CancellationToken cancel
    )
    {
        var chosen = portfolioId == "" ? null : await services.FindPortfolioAsync(portfolioId, cancel);
        var columns = chosen?.Policies.Columns.Select(column => column.Name) ?? [];
        List<Portfolio> portfolios = [.. await services.PortfolioChoicesAsync(cancel)];
        if (portfolioId != "" && chosen is null)
        {
            portfolios.Add(new Portfolio { Id = portfolioId, Name = "(deleted)" });
        }

        return new(
            portfolios,
            [.. (await services.VersionChoicesAsync(cancel)).Where(version => version.TariffId != tariffId)],
            [.. tariff.AllFields().Where(field => field.Option is null).Select(field => field.Name).Union(columns)]
        );
    }
}
