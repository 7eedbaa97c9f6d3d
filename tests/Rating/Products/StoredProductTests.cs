using System.IO.Compression;
using Ratebook.Protos.Rates.V1;
using Ratebook.Rating.Documents;

namespace Ratebook.Rating.Tests.Products;

/// <summary>
/// A stored product keeps its prices. The fixtures hold the manual's worked spec, fitted to simulated data, and are never
/// regenerated.
/// </summary>
public sealed class StoredProductTests
{
    [Fact]
    public void A_tariff_file_prices_as_it_did()
    {
        using var file = new GZipStream(File.OpenRead(Fixture("simulated-tariff.json.gz")), CompressionMode.Decompress);

        AssertStoredPrices(TariffFile.Read(file, "tariff.json"));
    }

    [Fact]
    public void A_rate_table_prices_as_it_did() => AssertStoredPrices(TariffFile.Read(Fixture("simulated-rates.csv")));

    private static string Fixture(string name) =>
        Path.Combine(Needs.Repository, "tests", "Rating", "Products", "Fixtures", name);

    private static void AssertStoredPrices(Tariff tariff)
    {
        var stored = Tables.TableReader.Read(Fixture("priced.csv"));

        var priced = tariff.Priced(File.ReadAllText(Fixture("risks.csv")));

        Assert.All(stored.ColumnNames, column => Assert.Equal(stored.Texts(column), priced.Texts(column)));
    }
}
