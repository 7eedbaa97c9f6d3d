using Microsoft.AspNetCore.Builder;
using Ratebook.ServiceDefaults;
using Ratebook.ServiceDefaults.Access;

namespace Ratebook.Frequency;

public sealed class FrequencyRole : IServiceRole
{
    public string Name => "frequency";

    public void AddServices(WebApplicationBuilder builder)
    {
        // It keeps no state, and needs only what the host offers.
    }

    public void Map(WebApplication app) => app.MapService<FrequencyApi>();
}
