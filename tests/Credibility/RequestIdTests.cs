using Grpc.Core;
using Ratebook.ServiceDefaults.Access;
using Ratebook.Storage;
using static Ratebook.Credibility.Tests.SchemeClient;

namespace Ratebook.Credibility.Tests;

/// <summary>Each test starts from the first release's tables, in which Ann has recorded "old".</summary>
public sealed class RequestIdTests(Postgres postgres) : IClassFixture<Postgres>, IDisposable
{
    private const string FirstRelease = """
        INSERT INTO schemes VALUES ('motor', '', '', 1, 1);
        INSERT INTO scheme_calibrations VALUES ('motor', 1, 0.1, 0.01, 0, 1, 10, 1, 0, 'ann', 1);
        INSERT INTO scheme_classes VALUES ('motor', 'a', 10, 1, 1);
        INSERT INTO scheme_ledger VALUES ('motor', 'old', 'a', '2020', 10, 1, 1, '', '', 'ann', 2);
        """;

    private readonly Scratch scratch = new();

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Two_callers_may_use_one_id_and_each_retries_and_reverses_its_own(bool onPostgres)
    {
        await using var silo = await UpgradedAsync(onPostgres);
        var (ann, bob, cy) = (As(silo, "ann"), As(silo, "bob"), As(silo, "cy"));

        var anns = await ann.RecordAsync("1", Row("a", 1, 1));
        var bobs = await bob.RecordAsync("1", Row("a", 1, 1));
        var retry = await bob.RecordAsync("1", Row("a", 1, 1));

        Assert.Equal((false, "1", 3), (bobs.Duplicate, bobs.Entry.RequestId, bobs.State.Claims));
        Assert.Equal((true, bobs.Entry), (retry.Duplicate, retry.Entry));
        await RefusedAsync(StatusCode.AlreadyExists, () => bob.RecordAsync("1", Row("b", 1, 1)));
        Assert.Contains(
            "Several callers",
            await RefusedAsync(StatusCode.InvalidArgument, () => cy.ReverseAsync("r", "1"))
        );

        Assert.Equal("1", (await bob.ReverseAsync("r", "1")).Entry.Reverses);
        Assert.True((await bob.ReverseAsync("r", "1")).Duplicate);
        Assert.Equal(["bob"], await ReversedAuthorsAsync(ann));

        await cy.Client.ReverseExperienceAsync(
            new()
            {
                SchemeId = cy.Id,
                RequestId = "r",
                Reverses = "1",
                Class = "a",
                Revision = anns.Entry.Revision,
            }
        );
        Assert.Equal(["bob", "ann"], await ReversedAuthorsAsync(ann));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_record_of_the_first_release_counts_once_whoever_repeats_it(bool onPostgres)
    {
        await using var silo = await UpgradedAsync(onPostgres);
        var (ann, bob) = (As(silo, "ann"), As(silo, "bob"));

        Assert.True((await ann.RecordAsync("old", Row("a", 10, 1))).Duplicate);
        Assert.True((await bob.RecordAsync("old", Row("a", 10, 1))).Duplicate);
        await RefusedAsync(StatusCode.AlreadyExists, () => ann.RecordAsync("old", Row("a", 10, 2)));

        Assert.Equal(3, (await bob.RecordAsync("old", Row("a", 10, 2))).State.Claims);
        Assert.True((await bob.RecordAsync("old", Row("a", 10, 2))).Duplicate);
    }

    [Fact]
    public async Task A_file_without_an_id_counts_once_whoever_uploads_it()
    {
        await using var silo = await UpgradedAsync(onPostgres: false);

        Assert.Equal(1, (await As(silo, "ann").UploadAsync("a,1,1\n")).Recorded);
        Assert.Equal(1, (await As(silo, "bob").UploadAsync("a,1,1\n")).Duplicates);
    }

    public void Dispose() => scratch.Dispose();

    private static SchemeClient As(Silo silo, string name) =>
        new(silo.As(new Caller(name, "underwriter") { Subject = "issuer " + name }), "motor");

    private static async Task<IEnumerable<string>> ReversedAuthorsAsync(SchemeClient scheme)
    {
        var ledger = await scheme.Client.ListLedgerAsync(new() { SchemeId = scheme.Id, Class = "a" });
        return ledger.Entries.Where(entry => entry.ReversedBy == "r").Select(entry => entry.Author);
    }

    private async Task<Silo> UpgradedAsync(bool onPostgres)
    {
        var place = onPostgres ? postgres.NewDatabase() : scratch.Folder;
        using (var database = onPostgres ? Database.Postgres(place) : Database.Sqlite(place))
        {
            new Schema("credibility", typeof(CredibilityRole).Assembly).Migrate(database, version: 1);
            await database.ExecuteAsync(FirstRelease);
        }

        return await Silo.StartAsync(place, withLogin: true);
    }
}
