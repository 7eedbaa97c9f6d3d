using System.Globalization;
using System.Text;

namespace Ratebook.Testing;

/// <summary>
/// A simulated book whose claims change from year to year, with a known true cost. Amounts are lognormal.
/// Fuel has no effect.
/// </summary>
internal sealed record MovingBook
{
    public const int BaseYear = 2021;
    public const double Sigma = 0.8;

    public int PoliciesAYear { get; init; } = 20_000;

    public double Frequency { get; init; } = 0.2;

    public double Inflation { get; init; }

    public double FrequencyTrend { get; init; }

    /// <summary>The yearly growth of the share of the young, who claim twice as often and half as dearly again.</summary>
    public double YoungerEachYear { get; init; }

    /// <summary>From this year on, the city's claims are <see cref="Shift"/> times as frequent as before.</summary>
    public int ShiftYear { get; init; } = int.MaxValue;

    public double Shift { get; init; } = 1;

    /// <summary>The shares of the last year's claims, and of their amounts, that have been recorded.</summary>
    public (double Claims, double Amounts) Recorded { get; init; } = (1, 1);

    public int Seed { get; init; } = 1;

    /// <summary>A year's expected cost of a risk whose claims fall around a time such as 2027.5.</summary>
    public double TrueCost(string age, string area, double time) =>
        FrequencyOf(age, area, time) * MedianOf(age, time) * Math.Exp(Sigma * Sigma / 2);

    public (string Policies, string Claims) Simulate(int firstYear, int lastYear)
    {
        var policies = new StringBuilder("id,year,age,area,fuel,premium\n");
        var claims = new StringBuilder("id,year,type,amount\n");
        for (var year = firstYear; year <= lastYear; year++)
        {
            // A year is the same in every file that has it.
            var random = new Random((Seed * 10_000) + year);
            var recorded = year == lastYear ? Recorded : (Claims: 1, Amounts: 1);
            for (var policy = 0; policy < PoliciesAYear; policy++)
            {
                var id = $"{year}-{policy}";
                var age = random.NextDouble() < 0.2 + (YoungerEachYear * (year - BaseYear)) ? "young" : "adult";
                var area = ((string[])["city", "town", "country"])[random.Next(3)];
                var fuel = random.Next(2) == 0 ? "diesel" : "petrol";
                policies.Append(CultureInfo.InvariantCulture, $"{id},{year},{age},{area},{fuel},400\n");
                var mean = FrequencyOf(age, area, year + 0.5) * recorded.Claims;
                for (var wait = Exponential(random); wait < mean; wait += Exponential(random))
                {
                    var amount = MedianOf(age, year + 0.5) * Math.Exp(Sigma * Normal(random)) * recorded.Amounts;
                    var type = random.Next(2) == 0 ? "injury" : "damage";
                    claims.Append(CultureInfo.InvariantCulture, $"{id},{year},{type},{amount:F2}\n");
                }
            }
        }

        return (policies.ToString(), claims.ToString());
    }

    private static double Exponential(Random random) => -Math.Log(1 - random.NextDouble());

    private static double Normal(Random random) =>
        Math.Sqrt(2 * Exponential(random)) * Math.Cos(Math.Tau * random.NextDouble());

    private double FrequencyOf(string age, string area, double time)
    {
        var ofArea = area == "city" ? 1.3 * (time >= ShiftYear ? Shift : 1) : 1;
        return Frequency * (age == "young" ? 2 : 1) * ofArea * Math.Pow(1 + FrequencyTrend, time - BaseYear - 0.5);
    }

    private double MedianOf(string age, double time) =>
        (age == "young" ? 1500 : 1000) * Math.Pow(1 + Inflation, time - BaseYear - 0.5);
}
