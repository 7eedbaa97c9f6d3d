using Microsoft.AspNetCore.Builder;
using Ratebook.ServiceDefaults;

namespace Ratebook.Portfolios;

public sealed class PortfoliosRole : IServiceRole
{
    public string Name => "portfolios";

    public void AddServices(WebApplicationBuilder builder)
    {
    }

    public void Map(WebApplication app)
    {
    }
}
