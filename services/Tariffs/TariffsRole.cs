using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.DependencyInjection.Extensions;
using Ratebook.ServiceDefaults;
using Ratebook.ServiceDefaults.Access;
using Ratebook.Tariffs.Carrying;
using Ratebook.Tariffs.Jobs;
using Ratebook.Tariffs.Versions;

namespace Ratebook.Tariffs;

public sealed class TariffsRole : IServiceRole
{
    public string Name => "tariffs";

    public void AddServices(WebApplicationBuilder builder)
    {
        var services = builder.Services;
        services.TryAddSingleton(TimeProvider.System);
        services.AddSingleton<FittingServices>();
        services.AddSingleton<Analyses>().AddSingleton<Predictions>().AddSingleton<Reviews>();

        services.AddSingleton<AuditTrail>();
        services.AddSingleton<VersionStore>();
        services.AddSingleton<UndoStore>();
        services.AddSingleton<ScheduleStore>();
        services.AddSingleton<VersionChecks>();
        services.AddSingleton<VersionQueries>();
        services.AddSingleton<Drafts>();
        services.AddSingleton<Schemes>();
        services.AddSingleton<Publishing>();
        services.AddSingleton<TariffTransfer>();

        services.AddSingleton<SchemeLedgers>();
        services.AddSingleton<FittedSchemes>();
        services.AddSingleton<ExperienceCarrier>();
        services.AddHostedService<DailyCarrying>();

        services.AddSingleton<JobStore>();
        services.AddSingleton<JobLeases>();
        services.AddSingleton<JobWorker>();
        services.AddSingleton<FitJobs>();
        services.AddSingleton<Demo>();
        services.AddSingleton<DemoPortfolios>();
        services.AddHostedService<JobRunner>();
    }

    public void Map(WebApplication app) => app.MapService<TariffsApi>();
}
