using Grpc.Core;
using Ratebook.Protos.Credibility.V1;
using Ratebook.ServiceDefaults.Following;
using static Ratebook.Credibility.Tests.SchemeClient;

namespace Ratebook.Credibility.Tests;

// What grains and followers hold in memory, and how writes reach them.
public abstract partial class SchemeTests
{
    [Fact]
    public async Task A_live_grain_answers_with_its_totals_and_periods_from_memory()
    {
        var scheme = await NewAsync(Opening);
        var database = (await installation.SiloAsync()).Database;
        await scheme.RecordAsync("1", Row("a", 10, 1));
        await scheme.RecordAsync("2", Row("a", 30, 2, "2021"));

        // The tables are changed behind the grain's back. It reads them until its silo has a lease, and then no more.
        GetClassResponse held;
        var attempts = 0;
        do
        {
            Assert.InRange(++attempts, 1, 200);
            await Task.Delay(50);
            var forged = new { scheme.Id, weight = 1000.0 * attempts };
            await database.ExecuteAsync("UPDATE scheme_classes SET weight = @weight WHERE scheme_id = @Id", forged);
            await database.ExecuteAsync("UPDATE scheme_ledger SET weight = @weight WHERE scheme_id = @Id", forged);
            held = await scheme.Client.GetClassAsync(new() { SchemeId = scheme.Id, Class = "a" });
        } while (held.State.Weight == 1000.0 * attempts);

        Assert.Equal([("2020", 6), ("2021", 2)], held.Periods.Select(period => (period.Period, period.Claims)));
        Assert.NotEqual(1000.0 * attempts, held.Periods[1].Weight);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task An_acknowledged_write_is_in_every_read_and_every_leased_copy(bool isActiveTwice)
    {
        // A silo of another cluster activates every grain a second time.
        await using var rival = isActiveTwice ? await Silo.StartAsync(installation.Place, "rival") : null;
        var writer = await NewAsync(Opening);
        var reader = writer with { Client = rival?.Client ?? writer.Client };
        using var follower = reader.Follow();
        for (var round = 1; round <= 3; round++)
        {
            await LeasedAsync(follower);
            await reader.EstimateAsync("a");

            await (round < 3 ? (Task)writer.RecordAsync($"{round}", Row("a", 0, 1)) : writer.RecalibrateAsync());

            var copy = follower.Copy;
            Assert.True(!copy.IsCurrent || copy.Find("a")?.Revision + copy.Parameters?.Calibration == round + 2);
            var read = await reader.EstimateAsync("a");
            Assert.Equal(round + 2, read.Revision + read.Calibration);
        }
    }

    [Fact]
    public async Task A_write_outlasts_the_lease_of_a_follower_that_has_gone_silent_even_across_a_restart()
    {
        var scheme = await NewAsync(Opening);
        foreach (var restarts in new[] { false, true })
        {
            var copy = new SchemeCopy(0, TimeProvider.System);
            while (!copy.IsCurrent)
            {
                var askedAt = TimeProvider.System.GetTimestamp();
                copy.Apply(
                    await scheme.Client.FollowSchemeAsync(new() { SchemeId = scheme.Id, FollowerId = copy.Id }),
                    askedAt
                );
            }

            if (restarts)
            {
                await installation.StopAsync();
                scheme = scheme with { Client = (await installation.SiloAsync()).Client };
            }

            await scheme.RecordAsync($"{restarts}", Row("a", 0, 1));

            Assert.False(copy.IsCurrent);
        }
    }

    [Fact]
    public async Task A_follower_gets_every_class_in_pages_and_a_lease_only_with_the_last()
    {
        var scheme = await NewAsync(Enumerable.Range(0, 7000).Select(i => Row($"class {i}", 1 + (i % 9), i % 3)));
        var request = new FollowSchemeRequest { SchemeId = scheme.Id, FollowerId = "pages" };

        var first = await scheme.Client.FollowSchemeAsync(request);
        await scheme.RecordAsync("1", Row(first.Classes[0].Class, 1, 0));
        var second = await scheme.Client.FollowSchemeAsync(new(request) { Cursor = first.Cursor });
        var third = await scheme.Client.FollowSchemeAsync(new(request) { Cursor = second.Cursor });

        Assert.Equal((5000, true, 0), (first.Classes.Count, first.More, first.LeaseMs));
        Assert.Equal((2001, false), (second.Classes.Count, second.More));
        Assert.Equal((first.Classes[0].Class, 2), (second.Classes[^1].Class, second.Classes[^1].Revision));
        Assert.Equal(7000, first.Classes.Concat(second.Classes).DistinctBy(totals => totals.Class).Count());
        Assert.Empty(third.Classes);
        await RefusedAsync(StatusCode.OutOfRange, async () =>
            await scheme.Client.FollowSchemeAsync(new(request) { Cursor = new() { Sequence = 9 } })
        );
        await RefusedAsync(StatusCode.NotFound, async () =>
            await scheme.Client.FollowSchemeAsync(new(request) { SchemeId = "none" })
        );
    }

    private static async Task LeasedAsync(SchemeFollower follower)
    {
        using var hangLimit = new CancellationTokenSource(TimeSpan.FromMinutes(1));
        while (!follower.Copy.IsCurrent)
        {
            await follower.NextAnswer.WaitAsync(hangLimit.Token);
        }
    }
}
