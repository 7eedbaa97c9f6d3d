using Microsoft.AspNetCore.Builder;
using Ratebook.ServiceDefaults;
using Ratebook.ServiceDefaults.Access;

namespace Ratebook.Severity;

public sealed class SeverityRole : IServiceRole
{
    public string Name => "severity";

    public void AddServices(WebApplicationBuilder builder)
    {
        // It keeps no state, and needs only what the host offers.
    }

    public void Map(WebApplication app) => app.MapService<SeverityApi>();
}
