using Ratebook.EndToEnd.Harness;
using Ratebook.ServiceDefaults;
using Ratebook.ServiceDefaults.Access;
using static Ratebook.EndToEnd.Formats.StoredFiles;

namespace Ratebook.EndToEnd.Formats;

/// <summary>
/// The installation of version 2, after a broker saved two quotes, and an admin erased one, copied a tariff and deleted
/// the portfolio. The fixture is never regenerated.
/// </summary>
public sealed class StoredAccessTests
{
    private const string ServiceKey = "a key for this test alone, of 32 characters or more";

    [Fact]
    public async Task A_brokers_quote_its_request_id_and_the_erasures_are_still_there()
    {
        var settings = new Dictionary<string, string> { ["Ratebook__Auth__ServiceKey"] = ServiceKey };
        await using var server = Server.Embedded(["--roles", "portfolios,tariffs,credibility,quoting"], settings);
        await server.StartFromAsync(Fixture("ratebook.backup", "v3"));
        var tokens = new ServiceTokens(new Settings { Auth = { ServiceKey = ServiceKey } });
        var broker = server.As(tokens.For(new Caller("key:acme", "broker") { Subject = "key:acme" })).Quoting;
        var admin = server.As(tokens.For(Caller.Service));

        var saved = Assert.Single((await broker.ListQuotesAsync(new())).Quotes);
        var repeated = await broker.SaveQuoteAsync(
            new()
            {
                RequestId = "1",
                Reference = "Broker 1",
                Input = saved.Input,
            }
        );
        var ofQuotes = Assert.Single((await admin.Quoting.ListQuoteErasuresAsync(new())).Erasures);
        var ofPortfolios = Assert.Single((await admin.Portfolios.ListPortfolioErasuresAsync(new())).Erasures);

        Assert.Equal(saved, repeated.Saved);
        Assert.Equal(("key:root", "quotes with one reference", 1), (ofQuotes.Actor, ofQuotes.Scope, ofQuotes.Count));
        Assert.Equal(("key:root", 1), (ofPortfolios.Actor, ofPortfolios.Count));
    }
}
