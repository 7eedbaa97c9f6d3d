using System.Globalization;
using System.Text;

namespace Ratebook.Testing;

/// <summary>A made-up risk, as the cells of a file, with its premium worked out apart from the product.</summary>
internal sealed record RandomRisk(Dictionary<string, string> Values, double Exposure, int Years, int Claims)
{
    public double Pure { get; init; }

    public double ModerateWithClass { get; init; }

    public double RiskPremium { get; init; }

    public double Total { get; init; }
}

/// <summary>
/// A made-up tariff with a random choice of features. It prices by the formulas of the manual, written out here, so that
/// every route to a price can be held against something that shares no code with it.
/// </summary>
internal sealed class RandomTariff
{
    private const double MeanExtremeClaim = 20_000;
    private const int FirstAge = 18;

    private static readonly string[] Areas = ["city", "town", "Łódź", "007"];
    private static readonly string[] AgeBands = ["<25", "[25,60)", ">=60"];

    private readonly Random random;
    private readonly double baseFrequency;
    private readonly double baseSeverity;
    private readonly double[] areaRelativities;
    private readonly double[] ageRelativities;
    private readonly double powerRelativity;
    private readonly double youngInTheCity;
    private readonly double dispersion;
    private readonly double extreme;
    private readonly double[]? classFactors;
    private readonly bool followsRisk;
    private readonly bool ownYears;
    private readonly double offBalance;
    private readonly double floor;
    private readonly double cap;
    private readonly Dictionary<string, double> loadings;
    private readonly RandomFineTables fineTables;

    public RandomTariff(int seed, bool mayHaveClasses = true)
    {
        random = new Random(seed);
        Name = $"random-{seed}";
        Currency = Pick("EUR", "JPY", "KWD");
        baseFrequency = Between(0.03, 0.3);
        baseSeverity = Between(500, 5000);
        areaRelativities = [1, .. Areas[1..].Select(_ => Between(0.5, 2))];
        ageRelativities = [Between(1, 3), 1, Between(0.5, 1.5)];
        powerRelativity = Between(0.8, 1.6);
        youngInTheCity = Between(0.7, 1.4);
        dispersion = Sometimes(Between(0.2, 2));
        extreme = Sometimes(Between(5, 80));
        classFactors = mayHaveClasses && random.Next(2) == 0 ? [.. Areas.Select(_ => Between(0.8, 1.3))] : null;
        followsRisk = Pick(true, false);
        ownYears = Pick(true, false);
        offBalance = Pick(1, Between(0.8, 1.2));
        floor = Between(0.3, 1);
        cap = Between(1, 4);
        loadings = new Dictionary<string, double>
        {
            ["safety"] = Sometimes(Between(0, 0.2)),
            ["fixed_expense"] = Sometimes(Between(0, 50)),
            ["variable_expense"] = Sometimes(Between(0, 0.2)),
            ["commission"] = Sometimes(Between(0, 0.2)),
            ["minimum_premium"] = Sometimes(Between(0, 400)),
            ["tax"] = Sometimes(Between(0, 0.3)),
        };
        fineTables = new RandomFineTables(random);
    }

    public string Name { get; }

    public string Currency { get; }

    /// <summary>The minimum premium with its tax.</summary>
    public double LowestTotal => loadings["minimum_premium"] * (1 + loadings["tax"]);

    /// <summary>The risks as a file, each with one claim of 100 so that it also serves as a portfolio.</summary>
    public static string Csv(IEnumerable<RandomRisk> risks)
    {
        var text = new StringBuilder("area,age,power,postcode,long,lat,model,make,");
        text.Append("exposure,history_years,history_claims,count,cost\n");
        foreach (var risk in risks)
        {
            var values = string.Join(',', risk.Values.Values);
            text.AppendLine(
                CultureInfo.InvariantCulture,
                $"{values},{risk.Exposure:R},{risk.Years},{risk.Claims},1,100"
            );
        }

        return text.ToString();
    }

    /// <summary>A total as money.</summary>
    public decimal Round(double total)
    {
        var decimals = Currency switch
        {
            "JPY" => 0,
            "KWD" => 3,
            _ => 2,
        };
        return decimal.Round((decimal)total, decimals, MidpointRounding.AwayFromZero);
    }

    /// <summary>The tariff file.</summary>
    public string Json()
    {
        object[] fields =
        [
            new
            {
                name = "area",
                kind = "FIELD_KIND_CATEGORICAL",
                levels = Areas,
                base_level = Areas[0],
            },
            new
            {
                name = "age",
                kind = "FIELD_KIND_BANDED",
                levels = AgeBands,
                bands = new[] { 25, 60 },
                base_level = AgeBands[1],
                advances = true,
                minimum = FirstAge,
                maximum = 99,
            },
            new
            {
                name = "power",
                kind = "FIELD_KIND_NUMERIC",
                log = true,
                reference = 100,
            },
            .. fineTables.Fields,
        ];
        object[] factors =
        [
            Factor("area", Areas.Zip(areaRelativities)),
            Factor("age", AgeBands.Zip(ageRelativities)),
            Factor("power", [("", powerRelativity)]),
            Factor("area:age", [("city:<25", youngInTheCity)]),
            .. fineTables.Factors.Select(factor => Factor(factor.Name, factor.Rates)),
        ];
        var classes = classFactors?.Zip(Areas, (factor, area) => new { @class = area, factor });
        return System.Text.Json.JsonSerializer.Serialize(
            new
            {
                format_version = 2,
                name = Name,
                currency = Currency,
                exposure_column = "exposure",
                fields,
                factors,
                base_frequency = baseFrequency,
                base_severity = baseSeverity,
                base_premium = baseFrequency * baseSeverity,
                negbin_dispersion = dispersion,
                extreme = new
                {
                    premium = extreme,
                    frequency = extreme / MeanExtremeClaim,
                    mean_claim = MeanExtremeClaim,
                    proportional = followsRisk,
                },
                off_balance = offBalance,
                bonus_malus = new
                {
                    floor,
                    cap,
                    basis = ownYears ? "own-years" : "current-risk",
                },
                classes = classes is null
                    ? null
                    : new
                    {
                        fields = new[] { "area" },
                        collective = 1,
                        classes,
                    },
                loadings,
            }
        );
    }

    public RandomRisk NextRisk()
    {
        var area = random.Next(Areas.Length);
        var age = random.Next(FirstAge, 90);
        var power = random.Next(40, 300);
        var exposure = Pick(1, 0.25, Between(0.01, 3));
        var years = Pick(0, random.Next(1, 15));
        var claims = years == 0 ? 0 : random.Next(4);
        var car = fineTables.NextCar();

        var classFactor = classFactors?[area] ?? 1;
        var relativity = Relativity(area, age, power, car);
        var pastRelativities = Enumerable
            .Range(1, years)
            .Select(back => ownYears ? Relativity(area, Math.Max(FirstAge, age - back), power, car) : relativity);
        var recordedFrequency = baseFrequency + (followsRisk ? extreme / MeanExtremeClaim : 0);
        var expected = recordedFrequency * pastRelativities.Sum() * (ownYears ? classFactor : 1);
        var driver = Math.Clamp((1 + (dispersion * claims)) / (1 + (dispersion * expected)), floor, cap);
        var experience = classFactor * driver / (dispersion > 0 ? offBalance : 1);

        var moderate = baseFrequency * baseSeverity * relativity * exposure;
        var extremePart = extreme * (followsRisk ? relativity : 1) * exposure;
        var riskPremium = (moderate * experience) + (extremePart * (followsRisk ? experience : 1));
        var values = new Dictionary<string, string>
        {
            ["area"] = Areas[area],
            ["age"] = age.ToString(CultureInfo.InvariantCulture),
            ["power"] = power.ToString(CultureInfo.InvariantCulture),
        };
        return new RandomRisk(values.Concat(car.Values).ToDictionary(), exposure, years, claims)
        {
            Pure = moderate + extremePart,
            ModerateWithClass = moderate * classFactor,
            RiskPremium = riskPremium,
            Total = Loaded(riskPremium),
        };
    }

    private static object Factor(string name, IEnumerable<(string Levels, double Value)> rates) =>
        new
        {
            name,
            fields = name.Split(':'),
            rates = rates.Select(rate => new
            {
                levels = rate.Levels.Split(':'),
                frequency = rate.Value,
                severity = 1,
                selected = rate.Value,
            }),
        };

    private double Relativity(int area, int age, int power, RandomCar car)
    {
        var band = new[] { 25, 60 }.Count(cut => age >= cut);
        var interaction = area == 0 && band == 0 ? youngInTheCity : 1;
        return areaRelativities[area]
            * ageRelativities[band]
            * Math.Pow(powerRelativity, Math.Log(power / 100.0))
            * interaction
            * fineTables.Relativity(car, Areas[area], age);
    }

    public double Loaded(double riskPremium)
    {
        var net = (riskPremium * (1 + loadings["safety"])) + loadings["fixed_expense"];
        var gross = net / (1 - loadings["variable_expense"] - loadings["commission"]);
        return Math.Max(gross, loadings["minimum_premium"]) * (1 + loadings["tax"]);
    }

    private double Between(double min, double max) => min + (random.NextDouble() * (max - min));

    private double Sometimes(double value) => Pick(0, value, value);

    private T Pick<T>(params T[] choices) => choices[random.Next(choices.Length)];
}
