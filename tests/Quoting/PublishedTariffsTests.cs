using Grpc.Core;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using Microsoft.Extensions.Hosting.Internal;
using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.Extensions.Time.Testing;
using Ratebook.Protos.Tariffs.V1;

namespace Ratebook.Quoting.Tests;

/// <summary>It is 1 June 2030, and a tariff has a version for each of 2029, 2030 and 2031.</summary>
public sealed class PublishedTariffsTests : IDisposable
{
    private readonly FakeTimeProvider time = new(new DateTimeOffset(2030, 6, 1, 0, 0, 0, TimeSpan.Zero));
    private readonly FakeTariffs service = new();
    private readonly FakeCredibility credibility = new();
    private readonly ClassFactors factors;
    private readonly PublishedTariffs tariffs;

    public PublishedTariffsTests()
    {
        var lifetime = new ApplicationLifetime(NullLogger<ApplicationLifetime>.Instance);
        factors = new(credibility, time, NullLogger<ClassFactors>.Instance);
        tariffs = new(service, factors, lifetime, time, NullLogger<PublishedTariffs>.Instance);
    }

    [Fact]
    public async Task Versions_that_are_or_will_be_in_force_are_loaded_unasked_and_never_evicted()
    {
        await IdleAsync(hours: 100);
        service.IsDown = true;

        Assert.Equal("2030", await VersionForAsync(2030));
        Assert.Equal("2031", await VersionForAsync(2031));
        Assert.Equal(["2030", "2031"], service.Loads.Order());
    }

    [Theory]
    [InlineData(23, 1)]
    [InlineData(24, 2)]
    public async Task A_past_version_is_evicted_after_an_idle_day_and_loaded_again_on_demand(int hours, int loads)
    {
        await VersionForAsync(2029);
        await IdleAsync(hours);

        Assert.Equal("2029", await VersionForAsync(2029));
        Assert.Equal(loads, service.Loads.Count(id => id == "2029"));
    }

    [Fact]
    public async Task A_past_version_stays_while_it_is_used()
    {
        for (var i = 0; i < 5; i++)
        {
            await VersionForAsync(2029);
            await IdleAsync(hours: 20);
        }

        Assert.Single(service.Loads, "2029");
    }

    [Fact]
    public async Task A_version_can_be_evicted_once_the_next_has_taken_over()
    {
        await IdleAsync(hours: 1);
        time.Advance(TimeSpan.FromDays(365));
        await IdleAsync(hours: 1);
        service.IsDown = true;

        Assert.Equal("2031", await VersionForAsync(2031));
        await Assert.ThrowsAsync<RpcException>(() => VersionForAsync(2030));
    }

    [Fact]
    public async Task Nothing_is_evicted_while_Tariffs_is_down()
    {
        await VersionForAsync(2029);
        await IdleAsync(hours: 1);
        service.IsDown = true;
        await IdleAsync(hours: 100);

        Assert.Equal("2029", await VersionForAsync(2029));
    }

    [Fact]
    public async Task A_load_that_failed_is_tried_again()
    {
        await IdleAsync(hours: 1);
        service.IsDown = true;
        await Assert.ThrowsAsync<RpcException>(() => VersionForAsync(2029));

        service.IsDown = false;

        Assert.Equal("2029", await VersionForAsync(2029));
    }

    [Fact]
    public async Task A_replica_is_ready_only_with_the_class_factors_and_degraded_while_they_are_unconfirmed()
    {
        service.SchemeId = "motor";
        Assert.Equal(HealthStatus.Unhealthy, await HealthAsync());

        await credibility.AnswerAsync(await credibility.NextCallAsync(), FakeCredibility.Changes());
        Assert.Equal(HealthStatus.Healthy, await HealthAsync());

        time.Advance(TimeSpan.FromMinutes(1));
        Assert.Equal(HealthStatus.Degraded, await HealthAsync());
    }

    public void Dispose()
    {
        tariffs.Dispose();
        factors.Dispose();
    }

    private async Task<HealthStatus> HealthAsync()
    {
        await tariffs.RefreshAsync();
        return (await tariffs.CheckHealthAsync(new())).Status;
    }

    private async Task<string> VersionForAsync(int year)
    {
        var found = await tariffs.FindAsync("motor", new DateOnly(year, 7, 1));
        return found.Publication.TariffId;
    }

    /// <summary>Lets time pass with no quotes, refreshing now and after each hour.</summary>
    private async Task IdleAsync(int hours)
    {
        await tariffs.RefreshAsync();
        for (var hour = 0; hour < hours; hour++)
        {
            time.Advance(TimeSpan.FromHours(1));
            await tariffs.RefreshAsync();
        }
    }

    private sealed class FakeTariffs : TariffsService.TariffsServiceClient
    {
        public bool IsDown { get; set; }

        public string SchemeId { get; set; } = "";

        public List<string> Loads { get; } = [];

        public override AsyncUnaryCall<ListPublicationsResponse> ListPublicationsAsync(
            ListPublicationsRequest request,
            CallOptions options
        )
        {
            var publications = Enumerable.Range(2029, 3).Select(PublicationFor);
            return FakeCall.Of(new ListPublicationsResponse { Publications = { publications }, LeaseMs = 100 }, IsDown);
        }

        public override AsyncUnaryCall<GetTariffResponse> GetTariffAsync(GetTariffRequest request, CallOptions options)
        {
            Loads.Add(request.TariffId);
            var response = new GetTariffResponse
            {
                Tariff = new()
                {
                    FormatVersion = 1,
                    Name = "motor",
                    BasePremium = 100,
                },
            };
            return FakeCall.Of(response, IsDown);
        }

        private Publication PublicationFor(int year) =>
            new()
            {
                Name = "motor",
                TariffId = $"{year}",
                EffectiveDate = $"{year}-01-01",
                Sequence = year,
                SchemeId = SchemeId,
            };
    }
}
