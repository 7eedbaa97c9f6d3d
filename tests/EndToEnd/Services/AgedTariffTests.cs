using System.Text;
using Google.Protobuf;
using Grpc.Core;
using Ratebook.Core;
using Ratebook.EndToEnd.Harness;
using Ratebook.Protos.Quoting.V1;
using Ratebook.Protos.Rates.V1;
using Ratebook.Quotation;
using Ratebook.Rating.Documents;

namespace Ratebook.EndToEnd.Services;

/// <summary>A tariff of the <see cref="PooledBook"/> knows the date that it is for, and warns a year after it.</summary>
[Collection(nameof(SharedServer))]
public sealed class AgedTariffTests(SharedServer shared)
{
    private const string Code = "tariff-aged";
    private const string Trend = "trend: {severity: 0.05, to: 2025-01-01}";

    private Clients Api => shared.Api;

    [Fact]
    public async Task Quotes_batches_and_files_warn_by_their_middle_of_cover_and_keep_their_price()
    {
        const string Name = "ageing";
        await Api.PublishAsync(await FitAsync(PooledBook.Spec(Name, "area", more: Trend)), "2024-01-01");
        static QuoteInput From(string start) =>
            new()
            {
                Tariff = Name,
                StartDate = start,
                Risk = { { "area", "city" }, { "district", "C" } },
            };

        // Half a year is 182 days, so a year's cover from 3 July 2025 has its middle on the last day without a warning.
        QuoteInput[] inputs = [From("2025-07-03"), From("2025-07-04"), new(From("2025-10-01")) { Exposure = 0.25 }];
        var batch = await Api.Quoting.PriceBatchAsync(new() { Inputs = { inputs } });
        var single = (await Api.Quoting.PriceAsync(new() { Input = inputs[1] })).Quote;

        Assert.Equal([0, 1, 0], batch.Results.Select(result => result.Quote.Warnings.Count));
        Assert.Equal(batch.Results[0].Quote.Total, single.Total);
        Assert.Equal(Code, single.Warnings[0].Code);
        Assert.Matches("2026-01-02.*2025-01-01", single.Warnings[0].Message);
        Assert.Empty(await WarningsOfFileAsync(Name, "2025-07-03"));
        Assert.Equal([Code], await WarningsOfFileAsync(Name, "2025-07-04"));
    }

    [Fact]
    public async Task The_command_goes_by_each_rows_start_or_else_by_today()
    {
        using var files = new Scratch();
        var id = await FitAsync(PooledBook.Spec("ageing-file", "area", more: Trend));
        await File.WriteAllBytesAsync(files["rates.csv"], Export(await TariffAsync(id), "csv"));
        const string Risks = "exposure,area,district,start_date\n1,city,C,2025-07-03\n1,city,C,2025-07-04\n1,city,C,\n";

        var priced = await Cli.RunAsync("quote", files["rates.csv"], files.Write("risks.csv", Risks));

        var rows = priced.Success().Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries)[
            1..
        ];
        Assert.Equal([false, true, true], rows.Select(row => row.EndsWith(Code, StringComparison.Ordinal)));
    }

    [Fact]
    public async Task The_date_survives_adjustments_and_rate_tables()
    {
        var id = await FitAsync(PooledBook.Spec("ageing-kept", "area", more: Trend));
        var fix = new SetRelativities { Factor = "area", Relativities = { { "city", 1 }, { "town", 0.8 } } };
        Adjustment[] changes = [new() { RateChange = 0.1 }, new() { Rebalance = true }, new() { Fix = fix }];
        foreach (var change in changes)
        {
            await Api.AdjustAsync(id, change);
        }

        var tariff = await TariffAsync(id);
        var table = Encoding.UTF8.GetString(Export(tariff, "csv"));
        Tariff With(string date) =>
            Read(Encoding.UTF8.GetBytes(table.Replace("2025-01-01", date, StringComparison.Ordinal)), "csv");

        Assert.All([tariff, With("1.1.2025"), Read(Export(tariff, "xlsx"), "xlsx")], each =>
            Assert.Equal("2025-01-01", each.PricedFor)
        );
        Assert.Matches("row [0-9]+.*'soon' is not a date", Assert.Throws<InputException>(() => With("soon")).Message);
    }

    [Fact]
    public async Task The_date_of_a_product_survives_a_refit_of_one_cover_and_its_rate_table()
    {
        var book = new LayeredBook(1500);
        using var files = new Scratch();
        var portfolio = await Api.UploadAsync(
            files.Write("policies.csv", book.PoliciesCsv),
            files.Write("claims.csv", book.ClaimsCsv)
        );
        var id = await Api.FitAsync(
            portfolio,
            LayeredBook.Spec + "trend: {severity: 0.05, from: 2024-01-01, to: 2025-01-01}"
        );
        var fix = new SetRelativities { Factor = "zone", Relativities = { { "busy", 1.4 }, { "calm", 1 } } };

        await Api.AdjustAsync(id, new() { Cover = "liability", Fix = fix });

        var tariff = await TariffAsync(id);
        Assert.All(["json", "csv", "xlsx"], format =>
            Assert.Equal("2025-01-01", Read(Export(tariff, format), format).PricedFor)
        );
    }

    [Theory]
    [InlineData("csv")]
    [InlineData("xlsx")]
    public async Task An_offset_and_a_control_factor_price_the_same_from_the_rate_table(string format)
    {
        var spec = PooledBook
            .Spec(
                "offset-table",
                "area, year",
                "period: year, offset: known,",
                "factors: {area: {}, year: {control: 2024}}"
            )
            .Replace("credibility: {classes: [district]}", "", StringComparison.Ordinal);
        var tariff = await TariffAsync(await FitAsync(spec));
        var input = new QuoteInput { Risk = { { "area", "city" }, { "known", "2.5" } } };
        Quote QuoteOf(Tariff rates) => new QuoteRequest(new CheckedProduct(rates), input, new(2025, 1, 1)).Quote([1]);

        var imported = QuoteOf(Read(Export(tariff, format), format));

        // The city has 840 of the 1,440 claims and 2024 has 640, on 7,000 years a year once the offsets are counted.
        Close.To(2.5 * 1000 * 640 * (840.0 / 1440) / 7000, imported.PurePremium, 1e-7);
        Assert.Equal(
            QuoteOf(tariff).Lines.Select(line => (line.Name, line.Amount)),
            imported.Lines.Select(line => (line.Name, line.Amount))
        );
    }

    private static byte[] Export(Tariff tariff, string format)
    {
        using var output = new MemoryStream();
        TariffFile.Write(tariff, output, format);
        return output.ToArray();
    }

    private static Tariff Read(byte[] file, string format) =>
        TariffFile.Read(new MemoryStream(file), $"rates.{format}");

    private async Task<string> FitAsync(string spec) => await Api.FitAsync(await Api.UploadPooledAsync(2024), spec);

    private async Task<Tariff> TariffAsync(string id) =>
        (await Api.Tariffs.GetTariffAsync(new() { TariffId = id })).Tariff;

    private async Task<IEnumerable<string>> WarningsOfFileAsync(string tariff, string start)
    {
        using var call = Api.Quoting.PriceFile();
        var risks = ByteString.CopyFromUtf8("exposure,area,district\n1,city,C\n");
        var file = new Protos.Common.V1.FilePart { Name = "risks.csv", Content = risks };
        await call.RequestStream.WriteAsync(
            new()
            {
                Tariff = tariff,
                StartDate = start,
                File = file,
            }
        );
        await call.RequestStream.CompleteAsync();
        var summary = await call.ResponseStream.ReadAllAsync().LastAsync();
        return summary.Warnings.Select(warning => warning.Code);
    }
}
