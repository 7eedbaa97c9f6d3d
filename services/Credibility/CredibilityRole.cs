using Microsoft.AspNetCore.Builder;
using Ratebook.ServiceDefaults;

namespace Ratebook.Credibility;

public sealed class CredibilityRole : IServiceRole
{
    public string Name => "credibility";

    public void AddServices(WebApplicationBuilder builder)
    {
    }

    public void Map(WebApplication app)
    {
    }
}
