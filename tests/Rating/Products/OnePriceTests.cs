using Ratebook.Protos.Rates.V1;
using Ratebook.Quotation;
using Ratebook.Rating.Tests.Exchange;
using static Ratebook.Rating.Tests.Products.Quotes;

namespace Ratebook.Rating.Tests.Products;

/// <summary>Random policies on random products get the manual's price and outcome by every route.</summary>
public sealed class OnePriceTests
{
    private const int Policies = 60;

    public static TheoryData<int> Seeds => [.. Enumerable.Range(1, 12)];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void A_quote_and_a_file_give_one_answer(int seed)
    {
        var model = new RandomProduct(seed);
        var product = new CheckedProduct(Read(model.Json()));
        var policies = PoliciesOf(model);

        var quotes = policies.Select(policy => product.QuoteFor(Input(policy)));

        Assert.Equal(Expected(model, policies), quotes.Select(quote => (quote.Outcome, Money(quote.Total))));
        Assert.Equal(Expected(model, policies), Results(product.Message, policies));
    }

    [Theory]
    [InlineData("csv")]
    [InlineData("xlsx")]
    public void A_rate_table_gives_the_same_answer(string format)
    {
        for (var seed = 1; seed <= 6; seed++)
        {
            var model = new RandomProduct(seed);
            var policies = PoliciesOf(model);

            var imported = Read(Read(model.Json()).Export(format));

            Assert.Equal(Expected(model, policies), Results(imported, policies));
        }
    }

    [Theory]
    [InlineData("csv")]
    [InlineData("xlsx")]
    public void A_lookup_of_50_000_keys_keeps_its_leading_zeros(string format)
    {
        var model = new RandomProduct(2, keys: 50_000);
        var tariff = Read(model.Json());
        var policies = PoliciesOf(model);

        var imported = Read(tariff.Export(format));

        Assert.Equal(tariff.Derived, imported.Derived);
        Assert.Equal(Expected(model, policies), Results(imported, policies));
    }

    private static List<RandomPolicy> PoliciesOf(RandomProduct model) =>
        [.. Enumerable.Range(0, Policies).Select(_ => model.NextPolicy())];

    private static IEnumerable<(string, decimal?)> Expected(RandomProduct model, List<RandomPolicy> policies) =>
        policies.Select(policy => (policy.Outcome, model.Round(policy.Total)));

    private static IEnumerable<(string, decimal?)> Results(Tariff tariff, List<RandomPolicy> policies)
    {
        var priced = tariff.Priced(RandomProduct.Csv(policies));
        Assert.All(priced.Texts("error"), Assert.Empty);
        return priced.Texts("outcome").Zip(priced.Texts("total_premium").Select(Money));
    }
}
