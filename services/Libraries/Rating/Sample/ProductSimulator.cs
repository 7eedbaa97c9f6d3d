using MathNet.Numerics.Distributions;
using Ratebook.Quotation;
using Ratebook.Tables;

namespace Ratebook.Rating.Sample;

/// <summary>
/// Draws the policies and claims of <see cref="SimulatedProduct"/>. Drivers and districts keep their hidden factors from
/// year to year. All draws come from one seeded stream, so a change in their order changes the sample.
/// </summary>
internal sealed class ProductSimulator(CsvWriter policyRows, CsvWriter claimRows, int seed)
{
    private const int FirstYear = 2023;
    private const int Years = 3;
    private const double DriverVariance = 0.8;
    private const double DistrictVariance = 0.02;
    private const double SeverityShape = 1.8;

    // This share of liability claims are injuries, whose cost above the threshold is generalised Pareto.
    private const double ExtremeShare = 0.025;
    private const double Threshold = 30_000;
    private const double TailShape = 0.4;
    private const double TailScale = 25_000;

    // Last year's premium stands for an older tariff: the true cost with loadings, give or take a tenth.
    private const double OldLoading = 1.3;
    private const double OldFee = 50;
    private const double OldError = 0.1;

    private static readonly string[] PolicyColumns =
    [
        "policy",
        "year",
        "start_date",
        "exposure",
        "date_of_birth",
        "postcode",
        "main_use",
        "power_hp",
        "car_age",
        "kept_in_a_garage",
        "banned_from_driving",
        "has_windscreen",
        "has_own_damage",
        "own_damage_deductible",
        "last_premium",
    ];

    // A value is listed as often as it is to be drawn.
    private static readonly double[] Deductibles = [500, 500, 500, 1000, 1000, 2000];
    private static readonly string[] Uses =
    [
        .. Enumerable.Repeat(SimulatedPolicy.Private, 5),
        .. Enumerable.Repeat(SimulatedPolicy.Commuting, 4),
        SimulatedPolicy.Business,
    ];

    private readonly Random random = new(seed);

    public void Write(int drivers)
    {
        Array.ForEach(PolicyColumns, policyRows.Text);
        policyRows.EndRow();
        Array.ForEach(["policy", "year", "type", "amount"], claimRows.Text);
        claimRows.EndRow();

        double[] districtFactors =
        [
            .. Enumerable.Range(0, SimulatedPlace.Districts).Select(_ => DrawHiddenFactor(DistrictVariance)),
        ];
        for (var id = 1; id <= drivers; id++)
        {
            var policy = DrawPolicy();
            var driverFactor = DrawHiddenFactor(DriverVariance);
            var districtFactor = districtFactors[policy.Place.DistrictIndex];
            for (var year = 0; year < Years; year++)
            {
                WritePolicy(id, policy, year == 0 ? double.NaN : DrawLastPremium(policy, districtFactor));
                WriteLiabilityClaims(id, policy, driverFactor * districtFactor);
                WriteDamageClaims(id, policy, districtFactor);
                WriteGlassClaims(id, policy);
                policy = policy.Renewed();
            }
        }
    }

    private static string Word(bool answer) => answer ? "yes" : "no";

    /// <summary>A gamma variable with the mean 1.</summary>
    private double DrawHiddenFactor(double variance) => Gamma.Sample(random, 1 / variance, 1 / variance);

    private double DrawLoss(double mean) => Gamma.Sample(random, SeverityShape, SeverityShape / mean);

    private bool DrawChance(double probability) => random.NextDouble() < probability;

    private T DrawFrom<T>(IReadOnlyList<T> values) => values[random.Next(values.Count)];

    private SimulatedPolicy DrawPolicy()
    {
        var start = new DateOnly(FirstYear, 1, 1).AddDays(random.Next(365));
        var age = Triangular.Sample(random, lower: 18, upper: 85, mode: 35);
        var carAge = random.Next(16);
        var hasOwnDamage = DrawChance(carAge < 10 ? 0.65 : 0.3);
        return new SimulatedPolicy
        {
            Start = start,
            DateOfBirth = start.AddDays(-(int)(age * 365.25)),
            Place = DrawFrom(SimulatedPlace.All),
            Use = DrawFrom(Uses),
            Power = (int)Triangular.Sample(random, lower: 50, upper: 220, mode: 100),
            CarAge = carAge,
            HasGarage = DrawChance(0.3),
            HasWindscreen = DrawChance(0.6),
            Deductible = hasOwnDamage ? DrawFrom(Deductibles) : null,
        };
    }

    private double DrawLastPremium(SimulatedPolicy policy, double districtFactor)
    {
        var meanExtremeClaim = Threshold + (TailScale / (1 - TailShape));
        var meanLiabilityClaim = ((1 - ExtremeShare) * policy.LiabilitySeverity) + (ExtremeShare * meanExtremeClaim);
        var cost = policy.LiabilityFrequency * districtFactor * meanLiabilityClaim;
        if (policy.Deductible is { } deductible)
        {
            var frequency = (policy.CollisionFrequency + policy.TheftFrequency) * districtFactor;
            cost += frequency * (policy.DamageSeverity - deductible);
        }

        if (policy.HasWindscreen)
        {
            cost += policy.GlassFrequency * policy.GlassSeverity;
        }

        return Math.Round(((OldLoading * cost) + OldFee) * LogNormal.Sample(random, 0, OldError));
    }

    private void WritePolicy(int id, SimulatedPolicy policy, double lastPremium)
    {
        policyRows.Number((double)id);
        policyRows.Number((double)policy.Start.Year);
        policyRows.Text(Days.Text(policy.Start));
        policyRows.Number(1.0);
        policyRows.Text(Days.Text(policy.DateOfBirth));
        policyRows.Text(policy.Place.Postcode);
        policyRows.Text(policy.Use);
        policyRows.Number((double)policy.Power);
        policyRows.Number((double)policy.CarAge);
        policyRows.Text(Word(policy.HasGarage));

        // A banned driver is declined, and so is never in the book.
        policyRows.Text(Word(false));
        policyRows.Text(Word(policy.HasWindscreen));
        policyRows.Text(Word(policy.Deductible is not null));
        policyRows.Number(policy.Deductible ?? double.NaN);
        policyRows.Number(lastPremium);
        policyRows.EndRow();
    }

    private void WriteLiabilityClaims(int id, SimulatedPolicy policy, double hiddenFactor) =>
        WriteClaims(id, policy, "liability", policy.LiabilityFrequency * hiddenFactor, () =>
            DrawChance(ExtremeShare) ? DrawExtremeLoss() : Math.Min(Threshold, DrawLoss(policy.LiabilitySeverity))
        );

    private double DrawExtremeLoss() =>
        Threshold + (TailScale * (Math.Pow(1 - random.NextDouble(), -TailShape) - 1) / TailShape);

    private void WriteDamageClaims(int id, SimulatedPolicy policy, double districtFactor)
    {
        if (policy.Deductible is not { } deductible)
        {
            return;
        }

        double DrawPayment() => DrawLoss(policy.DamageSeverity) - deductible;

        WriteClaims(id, policy, "collision", policy.CollisionFrequency * districtFactor, DrawPayment);
        WriteClaims(id, policy, "theft", policy.TheftFrequency * districtFactor, DrawPayment);
    }

    private void WriteGlassClaims(int id, SimulatedPolicy policy)
    {
        if (policy.HasWindscreen)
        {
            WriteClaims(id, policy, "glass", policy.GlassFrequency, () => DrawLoss(policy.GlassSeverity));
        }
    }

    private void WriteClaims(int id, SimulatedPolicy policy, string type, double frequency, Func<double> drawPayment)
    {
        // The sampler refuses a mean of exactly 0.
        var losses = Poisson.Sample(random, frequency + double.Epsilon);
        for (var loss = 0; loss < losses; loss++)
        {
            // A loss within the deductible is never reported.
            var payment = Math.Round(drawPayment(), 2);
            if (payment > 0)
            {
                claimRows.Number((double)id);
                claimRows.Number((double)policy.Start.Year);
                claimRows.Text(type);
                claimRows.Number(payment);
                claimRows.EndRow();
            }
        }
    }
}
