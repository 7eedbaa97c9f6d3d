using Ratebook.Core;
using Ratebook.ServiceDefaults.Calls;
using Ratebook.Tariffs.Versions;

namespace Ratebook.Tariffs.Tests.Versions;

public sealed class ScheduleStoreTests : IDisposable
{
    private static readonly DateOnly January = new(2031, 1, 1);
    private static readonly DateOnly March = new(2031, 3, 1);
    private static readonly DateOnly June = new(2031, 6, 1);

    private readonly Stores stores = new();

    [Fact]
    public async Task The_audit_trail_has_each_date_that_was_given_up()
    {
        var id = await stores.ApprovedAsync();
        foreach (var date in new[] { March, June, January })
        {
            await stores.Schedules.PublishAsync(new PublishOrder(id, date, new Actor("bob")));
        }

        var trail = await stores.Audit.ListAsync(Paging.Of(5, ""), id);
        string[] expected =
        [
            "published: In force from 2031-01-01.",
            "advanced: No longer in force from 2031-06-01.",
            "published: In force from 2031-06-01.",
            "postponed: No longer in force from 2031-03-01.",
            "published: In force from 2031-03-01.",
        ];
        Assert.Equal(expected, trail.Entries.Select(entry => $"{entry.Action}: {entry.Detail}"));
    }

    [Fact]
    public async Task A_second_date_that_an_earlier_release_left_is_listed_and_counts_until_it_is_replaced()
    {
        var second = await stores.ApprovedAsync();
        var third = await stores.ApprovedAsync();
        await stores.Schedules.PublishAsync(new PublishOrder(second, June, new Actor("bob")));
        await stores.Database.ExecuteAsync(
            """
            INSERT INTO tariff_publications (sequence, tariff_id, effective_date, scheme_id)
            VALUES (2, @second, '2031-01-01', '')
            """,
            new { second }
        );
        await stores.Schedules.PublishAsync(new PublishOrder(third, March, new Actor("bob")));

        var listed = await stores.Queries.SummaryAsync(second);
        Assert.Equal(["2031-01-01", "2031-06-01"], listed.EffectiveDates);
        Assert.True((await stores.Schedules.GetAsync("motor")).IsInForce(second, June));

        await stores.Schedules.PublishAsync(new PublishOrder(second, January, new Actor("bob")));
        Assert.True((await stores.Schedules.GetAsync("motor")).IsInForce(third, June));
    }

    [Fact]
    public async Task A_change_of_scheme_is_checked_again_when_the_publication_is_stored()
    {
        var first = new PublishOrder(await stores.ApprovedAsync(), June, new Actor("bob")) { SchemeId = "one" };
        var second = new PublishOrder(await stores.ApprovedAsync(), January, new Actor("eve")) { SchemeId = "another" };
        await stores.Schedules.CheckAsync(second);
        await stores.Schedules.PublishAsync(first);

        var refusal = await Assert.ThrowsAsync<InputException>(() => stores.Schedules.PublishAsync(second));
        Assert.Contains("from version 2 to version 1 on 2031-06-01", refusal.Message, StringComparison.Ordinal);
        Assert.Single(await stores.Schedules.PublicationsAsync());
    }

    public void Dispose() => stores.Dispose();
}
