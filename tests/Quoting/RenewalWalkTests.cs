using Ratebook.Protos.Quoting.V1;
using Ratebook.Protos.Rates.V1;
using Ratebook.Quotation;

namespace Ratebook.Quoting.Tests;

public sealed class RenewalWalkTests
{
    private const string ByModel = """
        {
          "name": "models",
          "base_premium": 100,
          "fields": [{
            "name": "model",
            "kind": "FIELD_KIND_CATEGORICAL",
            "levels": ["Panda", "(Fiat)", "(Audi)"],
            "fallback": {
              "parent_column": "make",
              "levels": [{ "level": "(Fiat)", "parent": "Fiat" }, { "level": "(Audi)", "parent": "Audi" }]
            }
          }],
          "factors": [{
            "name": "model",
            "fields": ["model"],
            "rates": [
              { "levels": ["Panda"], "selected": 1 },
              { "levels": ["(Fiat)"], "selected": 1.1 },
              { "levels": ["(Audi)"], "selected": 1.5 }
            ]
          }]
        }
        """;

    private static readonly DateOnly Start = new(2025, 1, 1);

    [Theory]
    [InlineData("Tipo", "Fiat", "Q9", "Audi", "model", "40.00")]
    [InlineData("Tipo", "Fiat", "Panda", "", "model", "-10.00")]
    [InlineData("Panda", "", "Q9", "Audi", "model", "50.00")]
    [InlineData("Q9", "Fiat", "Q9", "Audi", "make", "40.00")]
    public async Task An_unseen_value_and_its_parent_are_one_cause(
        string oldModel,
        string oldMake,
        string model,
        string make,
        string cause,
        string amount
    )
    {
        var tariff = new CheckedProduct(Tariff.Parser.ParseJson(ByModel));
        var previous = Quoted(tariff, oldModel, oldMake);
        var next = Quoted(tariff, model, make);
        var walk = new RenewalWalk(
            new InForce(new(), tariff, new([]), Stale: false),
            Start,
            next.Input,
            next.Quote,
            (_, _) => Task.FromResult(1.0)
        );

        var change = Assert.Single(await walk.BackToAsync(previous));

        Assert.Equal((cause, amount), (change.Name, change.Amount));
    }

    private static SavedQuote Quoted(CheckedProduct tariff, string model, string make)
    {
        var input = new QuoteInput { Risk = { ["model"] = model, ["make"] = make } };
        return new SavedQuote { Input = input, Quote = new QuoteRequest(tariff, input, Start).Quote([1]) };
    }
}
