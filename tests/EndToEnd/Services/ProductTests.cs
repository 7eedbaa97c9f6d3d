using System.Globalization;
using System.Net;
using System.Text;
using Google.Protobuf;
using Grpc.Core;
using Ratebook.EndToEnd.Harness;
using Ratebook.Protos.Quoting.V1;
using Ratebook.Protos.Rates.V1;
using Ratebook.Tables;
using static Ratebook.EndToEnd.Harness.Steps;

namespace Ratebook.EndToEnd.Services;

/// <summary>The life of a product of three covers on a server, on a simulated book.</summary>
[Collection(nameof(SharedServer))]
public sealed class ProductTests(SharedServer shared)
{
    private const string Terms = """
        rules:
          - {name: young in town, when: {age: {below: 21}, zone: [busy]}, outcome: refer}
          - {name: too young, when: {age: {below: 18}}, outcome: decline, reason: Drivers must be 18}
          - {name: dear car, when: {value: {from: 30000}}, factor: 1.1, covers: [theft]}
        renewal: {previous: last_premium, min: -10%, max: 15%}
        discretion: {min: -10%, max: 25%}
        """;

    private static readonly string[] Covers = ["liability", "damage", "theft"];
    private static readonly LayeredBook Book = new(3000);
    private readonly JsonClient json = new(shared.Server);

    private Clients Api => shared.Api;

    [Fact]
    public async Task It_is_adjusted_validated_compared_and_reported_by_cover_and_in_total()
    {
        var fitted = await DraftAsync("by-cover");
        var draft = (await Api.Tariffs.CopyTariffAsync(new() { TariffId = fitted })).Version;
        var path = $"/v1/tariffs/{draft.TariffId}";

        var adjustment = new
        {
            reason = "Dearer parts",
            cover = "damage",
            rateChange = 0.1,
        };
        (await json.PostAsync($"{path}:adjust", new { revision = draft.Revision, adjustment })).Success();
        var compared = await Api.Tariffs.CompareTariffsAsync(
            new() { OldTariffId = fitted, NewTariffId = draft.TariffId }
        );
        var validated = (await Api.Tariffs.ValidateTariffAsync(new() { TariffId = fitted })).Validation;
        var heldOut = (await json.PostAsync($"{path}:validate", new { holdout = new { share = 0.3 } })).Success();
        var effects = (await json.PostAsync($"{path}:measure-rules", new { })).Success()["effects"]!["rows"]!;

        var changes = compared.Comparison.Covers;
        Assert.Equal(Covers.Zip([0, 0.1, 0]), changes.Select(row => (row.Level, Math.Round(row.Change, 9))));
        Close.To(0.1 * changes[1].OldTotal, compared.Comparison.NewTotal - compared.Comparison.OldTotal, 1e-6);
        Assert.Equal(Covers, validated.Covers.Select(part => part.Cover));
        Close.To(CostOf("damage"), validated.Covers[1].Validation.Premium.Actual, 1e-9);
        Close.To(CostOf("injury", "property", "damage", "theft"), validated.Premium.Actual, 1e-9);
        Assert.Equal(Covers, heldOut["validation"]!["covers"]!.AsArray().Select(part => (string?)part!["cover"]));
        Assert.Equal(Book.Policies.Count(policy => policy.Value >= 30_000), (int)effects[2]!["policies"]!);
        var report = await ExportAsync(draft.TariffId, "html");
        Assert.All([.. Covers, "Dearer parts", "dear car"], (string text) =>
            Assert.Contains(text, report, StringComparison.Ordinal)
        );
    }

    [Fact]
    public async Task An_adjustment_names_the_cover_or_rule_at_fault_and_can_be_undone()
    {
        var id = await DraftAsync("undone");
        var before = await Api.Tariffs.GetTariffAsync(new() { TariffId = id });
        var misspelt = new Protos.Spec.V1.Rule
        {
            Name = "town",
            Factor = 2,
            When =
            {
                new Protos.Spec.V1.Condition { Field = "zone", Levels = { "bussy" } },
            },
        };
        (Adjustment Change, string Message)[] refused =
        [
            (new() { Cover = "glass", RateChange = 0.1 }, "There is no cover 'glass'"),
            (
                new()
                {
                    Select = new() { Factor = "age", Relativities = { ["<25"] = 2 } },
                },
                "liability, damage"
            ),
            (
                new()
                {
                    Select = new() { Factor = "deductible", Relativities = { ["500"] = 2 } },
                },
                "Cover 'damage'"
            ),
            (new() { Rules = new() { Rules = { misspelt } } }, "The rule 'town'"),
        ];
        foreach (var (change, message) in refused)
        {
            await RefusedAsync(StatusCode.InvalidArgument, () => Api.AdjustAsync(id, change), message);
        }

        await Api.AdjustAsync(id, new() { Round = new() { Step = 0.1 } });
        await Api.AdjustAsync(id, new() { Rules = new() });
        await Api.Tariffs.UndoAdjustmentAsync(new() { TariffId = id, Revision = before.Version.Revision + 2 });
        await Api.Tariffs.UndoAdjustmentAsync(new() { TariffId = id, Revision = before.Version.Revision + 3 });

        var after = await Api.Tariffs.GetTariffAsync(new() { TariffId = id });
        Assert.Equal(before.Tariff.Rules, after.Tariff.Rules);
        Assert.Equal(
            before.Tariff.Covers.Select(cover => cover.Rates.Factors),
            after.Tariff.Covers.Select(cover => cover.Rates.Factors)
        );
    }

    [Fact]
    public async Task Each_cover_learns_in_a_scheme_of_its_own()
    {
        await Api.PublishAsync(await DraftAsync("schemes"));
        var before = await PriceAsync(Input("schemes"));

        await Api.ClaimAsync(
            new() { SchemeId = before.Covers[1].SchemeId, RiskClass = before.Covers[1].RiskClass },
            "one"
        );

        var after = await PriceAsync(Input("schemes"));
        Assert.NotEqual(before.Covers[0].SchemeId, before.Covers[1].SchemeId);
        Assert.Equal(before.Covers[0], after.Covers[0]);
        Assert.Equal(before.Covers[1].ClassRevision + 1, after.Covers[1].ClassRevision);
        Assert.True(after.Covers[1].ClassFactor > before.Covers[1].ClassFactor);
    }

    [Fact]
    public async Task A_renewal_is_bounded_and_its_change_is_explained()
    {
        await Api.PublishAsync(await DraftAsync("renewed"));
        var input = Input("renewed", yearsOld: 24);
        input.Discretion = new() { Change = 0.2, Reason = "Modified engine" };
        var first = (await Api.Quoting.SaveQuoteAsync(new() { RequestId = "product", Input = input })).Saved;

        var next = (await Api.Quoting.GetRenewalAsync(new() { QuoteId = first.QuoteId })).Input;
        var renewed = await Api.Quoting.PriceAsync(new() { Input = next, Renews = first.QuoteId });

        var before = Money(first.Quote.Total);
        Assert.Equal(decimal.Round(0.9m * before, 2, MidpointRounding.AwayFromZero), Money(renewed.Quote.Total));
        Assert.Equal(["field", "underwriter", "bounds"], renewed.Renewal.Changes.Select(change => change.Kind));
        Assert.Equal(Money(renewed.Quote.Total) - before, renewed.Renewal.Changes.Sum(change => Money(change.Amount)));
    }

    [Fact]
    public async Task A_client_that_knows_no_outcomes_never_gets_a_declined_risk_as_a_price()
    {
        const string Reason = "Drivers must be 18";
        await Api.PublishAsync(await DraftAsync("declining"));
        var input = Input("declining", yearsOld: 17);
        var knowing = new QuoteInput(input) { AcceptsDecline = true };

        await RefusedAsync(StatusCode.FailedPrecondition, Api.Quoting.PriceAsync(new() { Input = input }), Reason);
        await RefusedAsync(
            StatusCode.FailedPrecondition,
            Api.Quoting.SaveQuoteAsync(new() { RequestId = "no", Input = knowing }),
            Reason
        );
        var overJson = await json.PostTextAsync(
            "/v1/price",
            JsonFormatter.Default.Format(new PriceRequest { Input = input })
        );
        var batch = await Api.Quoting.PriceBatchAsync(new() { Inputs = { input, Input("declining") } });
        var (file, summary) = await PriceFileAsync(input, Input("declining", yearsOld: 19));
        var told = await PriceAsync(knowing);

        Assert.Equal(HttpStatusCode.BadRequest, overJson.Status);
        Assert.Null(batch.Results[0].Quote);
        Assert.Contains(Reason, batch.Results[0].Error, StringComparison.Ordinal);
        Assert.Equal("accept", batch.Results[1].Quote.Outcome);
        Assert.All(file.Columns.Where(column => column.Name.EndsWith("_premium", StringComparison.Ordinal)), column =>
            Assert.Empty(column.Text(0))
        );
        Assert.Equal((1, 0, 1), (summary.Priced, summary.Refused, summary.Declined));
        Assert.Equal(["declined", "referred"], summary.Warnings.Select(warning => warning.Code).TakeLast(2));
        Assert.Equal(("decline", "", 0), (told.Outcome, told.Total, told.Lines.Count));
    }

    private static decimal Money(string text) => decimal.Parse(text, CultureInfo.InvariantCulture);

    private static double CostOf(params string[] types) =>
        Book
            .ClaimsCsv.Split('\n')
            .Select(line => line.Split(','))
            .Where(cells => cells.Length == 3 && types.Contains(cells[1]))
            .Sum(cells => double.Parse(cells[2], CultureInfo.InvariantCulture));

    private static QuoteInput Input(string tariff, int yearsOld = 40) =>
        new()
        {
            Tariff = tariff,
            Risk =
            {
                ["birth"] = Day((int)(-365.25 * (yearsOld + 0.5))),
                ["start_date"] = Day(0),
                ["zip"] = "0100",
                ["damage"] = "yes",
                ["damage_deductible"] = "500",
                ["theft"] = "yes",
                ["value"] = "10000",
            },
        };

    private async Task<string> DraftAsync(string name)
    {
        using var files = new Scratch();
        var portfolio = await Api.UploadAsync(
            files.Write("policies.csv", Book.PoliciesCsv),
            files.Write("claims.csv", Book.ClaimsCsv)
        );

        // The classes take the place of two factors, so that they differ clearly.
        var spec = LayeredBook
            .Spec.Replace("name: whole", $"name: {name}", StringComparison.Ordinal)
            .Replace("[age, zone]}", "[age]}\n    credibility: {classes: [zone]}", StringComparison.Ordinal)
            .Replace("held: damage", "held: damage\n    credibility: {classes: [zone, age]}", StringComparison.Ordinal)
            .Replace(
                "frequency: {factors: [age]}\n    severity: {}\n    tail: {threshold: 3000",
                "frequency: {}\n    severity: {factors: [age]}\n    tail: {threshold: 3000",
                StringComparison.Ordinal
            );
        return await Api.FitAsync(portfolio, spec + Terms);
    }

    private async Task<Quote> PriceAsync(QuoteInput input) =>
        (await Api.Quoting.PriceAsync(new() { Input = input })).Quote;

    private async Task<string> ExportAsync(string id, string format)
    {
        using var call = Api.Tariffs.ExportTariff(new() { TariffId = id, Format = format });
        var parts = await call.ResponseStream.ReadAllAsync().ToListAsync();
        return Encoding.UTF8.GetString([.. parts.SelectMany(part => part.Content)]);
    }

    private async Task<(Table File, PriceFileResponse Summary)> PriceFileAsync(params QuoteInput[] inputs)
    {
        var rows = inputs.Select(input => input.Risk.Values).Prepend(inputs[0].Risk.Keys);
        var csv = string.Join('\n', rows.Select(cells => string.Join(',', cells)));
        using var call = Api.Quoting.PriceFile();
        await call.RequestStream.WriteAsync(
            new()
            {
                Tariff = inputs[0].Tariff,
                File = new() { Name = "risks.csv", Content = ByteString.CopyFromUtf8(csv) },
            }
        );
        await call.RequestStream.CompleteAsync();
        var parts = await call.ResponseStream.ReadAllAsync().ToListAsync();
        return (
            TableReader.Read(new MemoryStream([.. parts.SelectMany(part => part.Content)]), "priced.csv"),
            parts[^1]
        );
    }
}
