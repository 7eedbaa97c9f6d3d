using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.DependencyInjection;
using Ratebook.ServiceDefaults;
using Ratebook.ServiceDefaults.Access;

namespace Ratebook.Quoting;

public sealed class QuotingRole : IServiceRole
{
    public string Name => "quoting";

    public void AddServices(WebApplicationBuilder builder)
    {
        var services = builder.Services;
        services.AddSingleton<PublishedTariffs>();
        services.AddHostedService(provider => provider.GetRequiredService<PublishedTariffs>());
        services.AddHealthChecks().AddCheck<PublishedTariffs>("tariffs loaded");
        services.AddSingleton<ClassFactors>();
        services.AddSingleton<Quoter>();
        services.AddSingleton<FilePricer>();
        services.AddSingleton<QuoteStore>();
        services.AddSingleton<SavedQuotes>();
        services.AddSingleton<QuoteDrift>();
        services.AddSingleton<QuoteEraser>();
        services.AddHostedService<QuoteRetention>();
        services.AddSingleton<Renewals>();
        services.AddSingleton<ClassPrices>();
        services.AddSingleton<QuotingApi>();
    }

    public void Map(WebApplication app) => app.MapService<QuotingApi>();
}
