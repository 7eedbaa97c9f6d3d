using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.DependencyInjection;
using Orleans.Storage;
using Ratebook.Credibility.Cluster;
using Ratebook.Credibility.Following;
using Ratebook.Credibility.Grains;
using Ratebook.Credibility.Store;
using Ratebook.ServiceDefaults;
using Ratebook.ServiceDefaults.Access;

namespace Ratebook.Credibility;

public sealed class CredibilityRole : IServiceRole
{
    public string Name => "credibility";

    public void AddServices(WebApplicationBuilder builder)
    {
        builder.AddSilo();
        builder.Services.AddSingleton<SchemeStore>();
        builder.Services.AddSingleton<Ledger>();
        builder.Services.AddSingleton<LedgerWriter>();
        builder.Services.AddKeyedSingleton<IGrainStorage, LedgerStorage>(LedgerStorage.Name);
        builder.Services.AddSingleton<ChangeLog>();
        builder.Services.AddSingleton<SchemeFeed>();
        builder.Services.AddSingleton<SiloCopies>();
        builder.Services.AddSingleton<RiskClasses>();
        builder.Services.AddSingleton<RecordReview>();
        builder.Services.AddSingleton<CredibilityApi>();
    }

    public void Map(WebApplication app) => app.MapService<CredibilityApi>();
}
