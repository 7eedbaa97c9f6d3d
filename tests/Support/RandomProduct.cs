using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace Ratebook.Testing;

/// <summary>A made-up policy, as the cells of a file, with what must become of it. A declined one has no total.</summary>
internal sealed record RandomPolicy(Dictionary<string, string> Cells, string Outcome, double? Total)
{
    public double Discretion =>
        Cells["discretion"] is "" ? 0 : double.Parse(Cells["discretion"], CultureInfo.InvariantCulture);

    /// <summary>Without what a single quote gives apart from its risk.</summary>
    public Dictionary<string, string> Risk =>
        Cells.Where(cell => !cell.Key.StartsWith("discretion", StringComparison.Ordinal)).ToDictionary();
}

/// <summary>
/// A made-up product of three covers and ten rules, whose first cover is a <see cref="RandomTariff"/>. It too prices by
/// the formulas of the manual, and shares no code with the product.
/// </summary>
internal sealed class RandomProduct
{
    public const string StartDate = "2027-03-01";
    private const double UsualValue = 10_000;
    private const int Entry = 2;
    private static readonly DateOnly Start = new(2027, 3, 1);
    private static readonly string[] Areas = ["city", "town", "Łódź", "007"];
    private static readonly string[] Deductibles = ["0", "250", "1000"];
    private static readonly string[] Limits = ["5000", "none"];
    private static readonly double[] Scale = [0.6, 0.8, 1, 1.3, 1.9];

    private readonly Random random;
    private readonly RandomTariff liability;
    private readonly int keys;
    private readonly bool hasDefault;
    private readonly double damagePremium;
    private readonly double glassPremium;
    private readonly double[] ofDeductible;
    private readonly double[] ofLimit;
    private readonly double offBalance;
    private readonly double lowestChange;
    private readonly double highestChange;

    public RandomProduct(int seed, bool mayHaveClasses = true, int keys = 40)
    {
        random = new Random(seed + 1000);
        liability = new RandomTariff(seed, mayHaveClasses);
        this.keys = keys;
        Name = $"random-product-{seed}";
        hasDefault = seed % 2 == 0;
        damagePremium = Between(50, 300);
        glassPremium = Between(10, 40);
        ofDeductible = [1, Between(0.7, 0.9), Between(0.4, 0.7)];
        ofLimit = [Between(0.7, 1), 1];
        offBalance = Between(0.7, 1);
        lowestChange = -Between(0.02, 0.2);
        highestChange = Between(0.02, 0.3);
    }

    public string Name { get; }

    public static string Csv(IReadOnlyList<RandomPolicy> policies) =>
        string.Concat(
            policies
                .Select(policy => string.Join(',', policy.Cells.Values))
                .Prepend(string.Join(',', policies[0].Cells.Keys))
                .Select(line => line + "\n")
        );

    public decimal? Round(double? total) => total is null ? null : liability.Round(total.Value);

    /// <summary>The tariff file.</summary>
    public string Json()
    {
        var first = JsonNode.Parse(liability.Json())!.AsObject();
        var product = JsonSerializer.SerializeToNode(OfTheWhole())!.AsObject();
        foreach (var shared in (string[])["format_version", "name", "currency", "exposure_column", "loadings"])
        {
            product[shared] = first[shared]!.DeepClone();
            first.Remove(shared);
        }

        product["name"] = Name;
        object[] covers =
        [
            new
            {
                name = "liability",
                label = "=Third party",
                types = (string[])["TPL", "007"],
                rates = first,
            },
            new
            {
                name = "damage",
                held = "damage",
                rates = Damage(),
            },
            new
            {
                name = "glass",
                label = "Windscreen",
                held = "has_glass",
                rates = new { base_premium = glassPremium },
            },
        ];
        product["covers"] = JsonSerializer.SerializeToNode(covers);
        return product.ToJsonString();
    }

    public RandomPolicy NextPolicy()
    {
        var risk = liability.NextRisk();
        var age = int.Parse(risk.Values["age"], CultureInfo.InvariantCulture);
        var isListed = !hasDefault || risk.Values["area"] != Areas[1] || random.Next(2) == 0;
        var key = (random.Next(keys / Areas.Length) * Areas.Length) + Array.IndexOf(Areas, risk.Values["area"]);
        var cells = risk.Values.Where(value => value.Key is not ("age" or "area")).ToDictionary();
        cells["birth"] = Start.AddYears(-age).AddDays(-Pick(0, 1, 364)).ToString("O", CultureInfo.InvariantCulture);
        cells["start_date"] = StartDate;
        cells["zip"] = isListed ? Key(key) : "X1";
        cells["exposure"] = Text(risk.Exposure);
        cells["history_years"] = Text(risk.Years);
        cells["history_claims"] = Text(risk.Claims);
        cells["damage"] = Pick("yes", "120.5", "TRUE", "no", "");
        cells["has_glass"] = Pick("yes", "0");
        cells["value"] = Text(random.Next(2000, 60_000));
        cells["excess"] = Pick("", "none", "250", "1000");
        cells["damage_limit"] = Pick(Limits);
        cells["damage_bonus_malus_level"] = Pick("", "0", "1", "3", "4");
        cells["second_car"] = Pick("yes", "no", "");
        cells["use"] = Pick("private", "private", "private", "Business", "=taxi", "rally");
        cells["mileage"] = Pick("", "4999", "5000", "20000");
        cells["last_premium"] = Pick("", Text(random.Next(200, 2000)));
        cells["discretion"] = Pick("", "", "-0.1", "0.25");
        cells["discretion_reason"] = "Known to the broker";

        var isReferred = (age < 25 && risk.Values["area"] == "city") || risk.Claims >= 3;
        return cells["use"] == "rally" || age >= 85
            ? new RandomPolicy(cells, "decline", null)
            : new RandomPolicy(cells, isReferred ? "refer" : "accept", TotalOf(cells, risk, age));
    }

    private static string Key(int number) => number.ToString("00000", CultureInfo.InvariantCulture);

    private static string Text(double number) => number.ToString("R", CultureInfo.InvariantCulture);

    private static double? Number(string text) => text is "" ? null : double.Parse(text, CultureInfo.InvariantCulture);

    private static object Among(string field, params string[] levels) => new { field, levels };

    private static object Factor(string name, string[] levels, double[] values) =>
        new
        {
            name,
            fields = (string[])[name],
            rates = levels.Zip(values, (level, selected) => new { levels = (string[])[level], selected }),
        };

    private static object Option(string kind, string column, string[] levels, string baseLevel, string unchosen) =>
        new
        {
            name = kind,
            column,
            kind = "FIELD_KIND_CATEGORICAL",
            levels,
            base_level = baseLevel,
            option = new
            {
                kind,
                offered = levels,
                @default = unchosen,
            },
        };

    private static object[] Rules()
    {
        static object Load(string name, double factor, string[] covers, params object[] when) =>
            new
            {
                name,
                factor,
                covers,
                when,
            };

        static object Stop(string name, string outcome, params object[] when) =>
            new
            {
                name,
                outcome,
                reason = $"Because of {name}",
                when,
            };

        return
        [
            Load("second car", 0.9, [], Among("second_car", "yes")),
            Load("=low mileage", 0.95, ["liability", "damage"], new { field = "mileage", below = 5000 }),
            Load("work", 1.2, [], Among("use", "business", "=taxi")),
            Load("package", 0.5, ["glass"], Among("damage", "yes"), Among("glass", "yes")),
            Load("young or thirty", 1.1, ["damage"], Among("age", "<25", "30")),
            Load(
                "top of the scale",
                1.05,
                [],
                new
                {
                    field = "damage_bonus_malus_level",
                    from = 2,
                    below = 4,
                }
            ),
            Stop("young in the city", "refer", new { field = "age", below = 25 }, Among("area", "city")),
            Stop("many claims", "refer", new { field = "history_claims", from = 3 }),
            Stop("racing", "decline", Among("use", "rally")),
            Stop("too old", "decline", new { field = "age", from = 85 }),
        ];
    }

    private object OfTheWhole()
    {
        var numbers = Enumerable.Range(0, keys).ToList();
        var lookup = new
        {
            keys = numbers.Select(Key),
            values = numbers.Select(key => Areas[key % Areas.Length]),
            @default = hasDefault ? Areas[1] : null,
        };
        object[] derived =
        [
            new { name = "age", columns = (string[])["birth", "start_date"] },
            new
            {
                name = "area",
                columns = (string[])["zip"],
                lookup,
            },
        ];
        return new
        {
            derived,
            rules = Rules(),
            renewal = new
            {
                previous = "last_premium",
                min = lowestChange,
                max = highestChange,
            },
            discretion = new { min = -0.1, max = 0.25 },
        };
    }

    private object Damage()
    {
        object[] fields =
        [
            new
            {
                name = "sum insured",
                column = "value",
                kind = "FIELD_KIND_NUMERIC",
                log = true,
                reference = UsualValue,
            },
            Option("deductible", "excess", Deductibles, baseLevel: "0", unchosen: "250"),
            Option("limit", "damage_limit", Limits, baseLevel: "none", unchosen: ""),
        ];
        object[] factors =
        [
            Factor("sum insured", [""], [Math.E]),
            Factor("deductible", Deductibles, ofDeductible),
            Factor("limit", Limits, ofLimit),
        ];
        var scale = new
        {
            penalty = 2,
            entry = Entry,
            relativities = Scale,
        };
        return new
        {
            base_premium = damagePremium,
            fields,
            factors,
            bonus_malus = new { scale },
            off_balance = offBalance,
        };
    }

    private double TotalOf(Dictionary<string, string> cells, RandomRisk risk, int age)
    {
        var hasDamage = cells["damage"] is not ("no" or "");
        var level = (int)(Number(cells["damage_bonus_malus_level"]) ?? Entry);
        var deductible = cells["excess"] switch
        {
            "" => "250",
            "none" => "0",
            var chosen => chosen,
        };
        var damage =
            damagePremium
            * (Number(cells["value"]) / UsualValue).GetValueOrDefault()
            * ofDeductible[Array.IndexOf(Deductibles, deductible)]
            * ofLimit[Array.IndexOf(Limits, cells["damage_limit"])]
            * (Scale[level] / offBalance)
            * (age is < 25 or 30 ? 1.1 : 1);
        var glass = cells["has_glass"] == "yes" ? glassPremium * (hasDamage ? 0.5 : 1) : 0;
        var mileage = Number(cells["mileage"]) < 5000 ? 0.95 : 1;
        var annual = (((risk.RiskPremium / risk.Exposure) + (hasDamage ? damage : 0)) * mileage) + glass;
        annual *= cells["second_car"] == "yes" ? 0.9 : 1;
        annual *= cells["use"] is "Business" or "=taxi" ? 1.2 : 1;
        annual *= level is 2 or 3 ? 1.05 : 1;
        annual *= 1 + (Number(cells["discretion"]) ?? 0);

        var total = liability.Loaded(annual * risk.Exposure);
        if (Number(cells["last_premium"]) is not { } previous)
        {
            return total;
        }

        var forAYear = liability.Loaded(annual);
        var bounded = Math.Clamp(forAYear, previous * (1 + lowestChange), previous * (1 + highestChange));
        return Math.Max(total * bounded / forAYear, liability.LowestTotal);
    }

    private double Between(double min, double max) => min + (random.NextDouble() * (max - min));

    private T Pick<T>(params T[] choices) => choices[random.Next(choices.Length)];
}
