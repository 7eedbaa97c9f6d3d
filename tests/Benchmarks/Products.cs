using Google.Protobuf;
using Ratebook.EndToEnd.Harness;
using Ratebook.Protos.Quoting.V1;
using Ratebook.Protos.Rates.V1;
using Ratebook.Rating.Specs;

namespace Ratebook.Benchmarks;

/// <summary>
/// Quotes for a whole product beside those for the French tariff, on one embedded server. The product's first cover is
/// that tariff, with its age from a date and its region from a postcode. The other covers are made up.
/// </summary>
internal static class Products
{
    private const int Keys = 50_000;
    private const int Rounds = 3;
    private const int Seconds = 4;

    private const string Rules = """
        - {name: second car, when: {second_car: [yes]}, factor: 0.9}
        - {name: low mileage, when: {mileage: {below: 8000}}, factor: 0.95}
        - {name: business use, when: {use: [business, taxi]}, factor: 1.2}
        - {name: all covers, when: {damage: [yes], glass: [yes]}, factor: 0.8, covers: [glass]}
        - {name: old diesel, when: {VehGas: [Diesel], VehAge: {from: 15}}, factor: 1.05}
        - {name: young and fast, when: {DrivAge: {below: 25}, VehPower: {from: 9}}, outcome: refer}
        - {name: high malus, when: {BonusMalus: {from: 150}}, outcome: refer}
        - {name: new in Paris, when: {Region: [R11], VehAge: {below: 1}}, outcome: refer}
        - {name: too young, when: {DrivAge: {below: 18}}, outcome: decline}
        - {name: racing, when: {use: [racing]}, outcome: decline}
        """;

    private static readonly string[] FlatOut = ["-c", "4", "-m", "32"];

    public static async Task RunAsync(French french)
    {
        await using var server = await Server.StartAsync();
        var api = server.Api;
        var portfolio = await api.UploadAsync(french.Policies, french.Claims);
        var id = await api.FitAsync(portfolio, French.TwoStage + "\ncredibility: {classes: [Region, VehBrand]}");
        var tariff = (await api.Tariffs.GetTariffAsync(new() { TariffId = id })).Tariff;
        await api.PublishAsync(id);
        var json = new JsonFormatter(JsonFormatter.Settings.Default.WithPreserveProtoFieldNames(true));
        await api.PublishAsync(await api.ImportAsync(json.Format(ProductOf(tariff))));

        var plain = new PriceRequest(Serving.Risk) { Input = { Tariff = tariff.Name } };
        var whole = WholeRisk();
        var quote = (await api.Quoting.PriceAsync(whole)).Quote;
        Assert.Equal((3, 2), (quote.Covers.Count, quote.Lines.Count(line => line.Kind == "rule")));

        // The two take turns, so that a busy machine slows both. The first round only warms up.
        List<(Load Plain, Load Whole)> rounds = [];
        for (var round = 0; round <= Rounds; round++)
        {
            rounds.Add((await LoadAsync(server, french, plain), await LoadAsync(server, french, whole)));
        }

        double Median(Func<(Load Plain, Load Whole), double> figure) =>
            rounds.Skip(1).Select(figure).Order().ElementAt(Rounds / 2);

        Measure.Report(
            "Quotes for three covers, ten rules and 50,000 keys",
            $"{Median(round => round.Whole.Rate):N0}/s, {Median(round => round.Whole.Rate / round.Plain.Rate):P0} "
                + $"of a plain quote's {Median(round => round.Plain.Rate):N0}/s"
        );
        Measure.Report(
            "The server's processor time for one",
            $"{Median(round => round.Whole.Microseconds):F0} µs against {Median(round => round.Plain.Microseconds):F0} µs, "
                + $"which allows {Median(round => round.Plain.Microseconds / round.Whole.Microseconds):P0}"
        );
    }

    private static async Task<Load> LoadAsync(Server server, French french, PriceRequest request)
    {
        var before = server.ProcessorTime;
        var (rate, _) = await Serving.LoadAsync(server, french.Folder, "Price", request, FlatOut, Seconds);
        return new Load(rate, (server.ProcessorTime - before).TotalMicroseconds / (rate * Seconds));
    }

    private static PriceRequest WholeRisk()
    {
        var request = new PriceRequest(Serving.Risk) { Input = { Tariff = "product" } };
        var risk = request.Input.Risk;
        risk.Remove("DrivAge");
        risk.Remove("Region");
        risk["birth"] = "1980-05-17";
        risk["postcode"] = "04217";
        risk["damage"] = "yes";
        risk["glass"] = "yes";
        risk["second_car"] = "yes";
        risk["mileage"] = "12000";
        risk["use"] = "private";
        return request;
    }

    private static Tariff ProductOf(Tariff french)
    {
        var regions = french.Fields.Single(field => field.Name == "Region").Levels;
        var keys = Enumerable.Range(0, Keys).ToList();
        var lookup = new Protos.Spec.V1.Lookup
        {
            Keys = { keys.Select(key => $"{key:00000}") },
            Values = { keys.Select(key => regions[key % regions.Count]) },
        };
        return new Tariff
        {
            FormatVersion = french.FormatVersion,
            Name = "product",
            Covers =
            {
                new RatedCover
                {
                    Name = "liability",
                    Rates = new(french) { Spec = null, Fit = null },
                },
                CoverOf(french, "damage", "DrivAge", "VehAge", "VehPower", "Region"),
                CoverOf(french, "glass", "VehAge", "VehGas"),
            },
            Derived =
            {
                new DerivedField { Name = "DrivAge", Columns = { "birth", "start_date" } },
                new DerivedField
                {
                    Name = "Region",
                    Columns = { "postcode" },
                    Lookup = lookup,
                },
            },
            Rules = { SpecReader.Rules(Rules, "rules").Rules },
        };
    }

    private static RatedCover CoverOf(Tariff french, string name, params string[] factors) =>
        new()
        {
            Name = name,
            Held = name,
            Rates = new Tariff
            {
                BasePremium = french.BasePremium,
                BaseFrequency = french.BaseFrequency,
                Fields = { french.Fields.Where(field => factors.Contains(field.Name)) },
                Factors = { french.Factors.Where(factor => factors.Contains(factor.Name)) },
            },
        };

    private sealed record Load(double Rate, double Microseconds);
}
