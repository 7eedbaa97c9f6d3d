using Ratebook.Protos.Quoting.V1;
using Ratebook.Protos.Rates.V1;
using Ratebook.Quotation;
using Ratebook.Rating.Data;

namespace Ratebook.Rating.Tests.Review;

/// <summary>Fits and quotes on a <see cref="MovingBook"/>.</summary>
internal static class Books
{
    public const string Spec = """
        version: 2
        name: moving
        policies: {id: id, period: year}
        claims: {policy: id, period: year, amount: amount}
        factors: {age: {}, area: {}, fuel: {}}
        frequency: {factors: [age, area, fuel]}
        severity: {factors: [age]}

        """;

    public const string Tail = "tail: {threshold: 6000, limit: 1000000, factors: [age]}\n";

    public static PortfolioFiles Files(this MovingBook book, int firstYear = 2021, int lastYear = 2025)
    {
        var (policies, claims) = book.Simulate(firstYear, lastYear);
        return Fits.Files(policies, claims);
    }

    public static string With(this string spec, string from, string to)
    {
        Assert.Contains(from, spec, StringComparison.Ordinal);
        return spec.Replace(from, to, StringComparison.Ordinal);
    }

    public static IEnumerable<string> Codes(this Tariff tariff) => tariff.Fit.Warnings.Select(warning => warning.Code);

    /// <summary>The sum of real quotes for each kind of risk, over their true cost at a time.</summary>
    public static double ChargedOverTrue(this Tariff tariff, MovingBook book, double time, params string[] areas)
    {
        var charged = 0.0;
        var cost = 0.0;
        foreach (var area in areas.Length > 0 ? areas : ["city", "town", "country"])
        {
            foreach (var (age, fuel) in new[] { ("young", "diesel"), ("adult", "diesel"), ("adult", "petrol") })
            {
                charged += tariff.Total(("age", age), ("area", area), ("fuel", fuel));
                cost += book.TrueCost(age, area, time);
            }
        }

        return charged / cost;
    }

    public static double Total(this Tariff tariff, params (string Name, string Value)[] risk)
    {
        var product = new CheckedProduct(tariff);
        var input = new QuoteInput { Risk = { risk.ToDictionary() } };
        var quote = new QuoteRequest(product, input, new DateOnly(2027, 1, 1)).Quote([
            .. product.Covers.Select(_ => 1.0),
        ]);
        return double.Parse(quote.Total, System.Globalization.CultureInfo.InvariantCulture);
    }
}
