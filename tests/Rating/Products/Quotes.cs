using System.Globalization;
using System.Text;
using Ratebook.Protos.Quoting.V1;
using Ratebook.Protos.Rates.V1;
using Ratebook.Quotation;
using Ratebook.Rating.Documents;

namespace Ratebook.Rating.Tests.Products;

/// <summary>Prices products from text.</summary>
internal static class Quotes
{
    public static readonly DateOnly Start = new(2027, 3, 1);

    public static Tariff Read(string text) => Read(Encoding.UTF8.GetBytes(text));

    public static Tariff Read(byte[] bytes) => TariffFile.Read(new MemoryStream(bytes), "rates.csv");

    public static decimal? Money(string text) => text is "" ? null : decimal.Parse(text, CultureInfo.InvariantCulture);

    /// <summary>A risk written as "age=30, zone=busy".</summary>
    public static QuoteInput Risk(string values)
    {
        var pairs = values.Split(", ", StringSplitOptions.RemoveEmptyEntries).Select(pair => pair.Split('=', 2));
        var input = new QuoteInput();
        foreach (var pair in pairs)
        {
            input.Risk[pair[0]] = pair[1];
        }

        return input;
    }

    public static QuoteInput Input(RandomPolicy policy) =>
        new()
        {
            Risk = { policy.Risk },
            Discretion = new() { Change = policy.Discretion, Reason = "Known to the broker" },
        };

    public static Quote QuoteFor(this Tariff tariff, string values) => tariff.QuoteFor(Risk(values));

    public static Quote QuoteFor(this Tariff tariff, QuoteInput input) => new CheckedProduct(tariff).QuoteFor(input);

    /// <summary>Also asserts that the lines add up to the total.</summary>
    public static Quote QuoteFor(this CheckedProduct product, QuoteInput input)
    {
        var request = new QuoteRequest(
            product,
            input,
            input.StartDate is "" ? Start : Days.Parse(input.StartDate, "start")
        );
        double[] classFactors =
        [
            .. request.Covers.Select(cover => cover.Plan.FittedClassFactor(cover.Risk.Values.Span)),
        ];
        var quote = request.Quote(classFactors, nextYear: true);
        Assert.Equal(Money(quote.Total) ?? 0, quote.Lines.Sum(line => Money(line.Amount)));
        return quote;
    }

    /// <summary>The priced file as a table.</summary>
    public static Tables.Table Priced(this Tariff tariff, string csv)
    {
        var risks = new RiskTable(new CheckedProduct(tariff), Fits.Csv(csv, "risks.csv"));
        using var output = new MemoryStream();
        PricedCsv.Write(risks, risks.Price(), output);
        return Fits.Csv(Encoding.UTF8.GetString(output.ToArray()));
    }

    public static List<string> Texts(this Tables.Table table, string column) =>
        [.. Enumerable.Range(0, table.RowCount).Select(table.Column(column).Text)];
}
