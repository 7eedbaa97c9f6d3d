using System.Globalization;
using System.Text;

namespace Ratebook.Testing;

/// <summary>One simulated policy, with its true numbers of losses a year.</summary>
internal sealed record LayeredPolicy(string Birth, string Zip, int Value, int Deductible, bool HasDamage, bool HasTheft)
{
    public bool IsYoung => Birth == LayeredBook.YoungBirth;

    public double LiabilityFrequency => 0.25 * (IsYoung ? 2 : 1) * (Zip.StartsWith('0') ? 1.5 : 1);

    public double DamageFrequency => 0.6 * (IsYoung ? 1.5 : 1);
}

/// <summary>
/// A simulated book of three covers with known truth. Losses are Lomax, so a layer's mean has a closed form. Young drivers
/// choose lower deductibles, and damage is recorded net of them. Theft costs in proportion to the car's value.
/// </summary>
internal sealed class LayeredBook
{
    public const string YoungBirth = "2004-06-01";
    public const double LiabilityScale = 6000;
    public const double DamageScale = 3000;
    public const double TheftFrequency = 0.3;
    public const double TheftScaleOfValue = 0.3;
    private const double Shape = 4;

    public const string Spec = """
        version: 2
        name: whole
        currency: EUR
        policies: {file: policies.csv, id: id, exposure: exposure}
        claims: {file: claims.csv, policy: id, amount: amount, type: type}
        factors:
          age: {years_between: [birth, start_date], bands: [25]}
          zone: {from: zip, lookup: {table: {'0100': busy, '0200': busy, '9100': calm, '9200': calm}}}
        covers:
          liability:
            types: [injury, property]
            frequency: {factors: [age, zone]}
            severity: {}
            tail: {threshold: 7000, limit: 10000000}
            limit: {options: [5000, 20000, none], default: none}
          damage:
            types: [damage]
            held: damage
            frequency: {factors: [age]}
            severity: {}
            tail: {threshold: 3000, limit: 10000000}
            deductible: {options: [0, 300, 500, 1000, 2000], net: true}
            limit: {options: [2500, none], default: none}
          theft:
            types: [theft]
            held: theft
            frequency: {}
            severity: {}
            sum_insured: value

        """;

    private readonly Random random = new(18);
    private readonly StringBuilder policies = new(
        "id,exposure,birth,start_date,zip,value,damage,damage_deductible,theft\n"
    );
    private readonly StringBuilder claims = new("id,type,amount\n");

    public LayeredBook(int count)
    {
        for (var id = 1; id <= count; id++)
        {
            Policies.Add(Simulate(id));
        }
    }

    public List<LayeredPolicy> Policies { get; } = [];

    public string PoliciesCsv => policies.ToString();

    public string ClaimsCsv => claims.ToString();

    /// <summary>The mean payment for a loss: E[min(X, deductible + limit)] − E[min(X, deductible)].</summary>
    public static double MeanPaid(double scale, double deductible = 0, double limit = double.PositiveInfinity)
    {
        double Beyond(double amount) => scale / (Shape - 1) * Math.Pow(scale / (scale + amount), Shape - 1);

        return Beyond(deductible) - Beyond(deductible + limit);
    }

    private static string YesOrNo(bool answer) => answer ? "yes" : "no";

    private LayeredPolicy Simulate(int id)
    {
        var isYoung = random.Next(4) == 0;
        var policy = new LayeredPolicy(
            isYoung ? YoungBirth : "1980-01-15",
            Pick("0100", "0200", "9100", "9200"),
            Pick(5000, 10_000, 20_000, 40_000),
            isYoung ? Pick(0, 0, 0, 300, 1000) : Pick(0, 0, 300, 1000, 1000),
            HasDamage: random.Next(4) > 0,
            HasTheft: random.Next(3) > 0
        );
        policies.AppendLine(
            CultureInfo.InvariantCulture,
            $"{id},1,{policy.Birth},2027-03-01,{policy.Zip},{policy.Value},{YesOrNo(policy.HasDamage)},{policy.Deductible},{YesOrNo(policy.HasTheft)}"
        );
        AddClaims(id, Pick("injury", "property"), policy.LiabilityFrequency, LiabilityScale);
        AddClaims(id, "damage", policy.HasDamage ? policy.DamageFrequency : 0, DamageScale, policy.Deductible);
        AddClaims(id, "theft", policy.HasTheft ? TheftFrequency : 0, TheftScaleOfValue * policy.Value);
        return policy;
    }

    private void AddClaims(int id, string type, double frequency, double scale, double deductible = 0)
    {
        for (var time = Exponential(); time < frequency; time += Exponential())
        {
            var paid = (scale * (Math.Exp(Exponential() / Shape) - 1)) - deductible;
            if (paid >= 0.01)
            {
                claims.AppendLine(CultureInfo.InvariantCulture, $"{id},{type},{paid:F2}");
            }
        }
    }

    private double Exponential() => -Math.Log(1 - random.NextDouble());

    private T Pick<T>(params T[] choices) => choices[random.Next(choices.Length)];
}
