namespace Ratebook.Rating.Sample;

/// <summary>A policy of the simulated product in one year, with the true means of its losses.</summary>
internal sealed record SimulatedPolicy
{
    public const string Private = "private";
    public const string Commuting = "commuting";
    public const string Business = "business";

    public required DateOnly Start { get; init; }

    public required DateOnly DateOfBirth { get; init; }

    public required SimulatedPlace Place { get; init; }

    public required string Use { get; init; }

    public required int Power { get; init; }

    public required int CarAge { get; init; }

    public required bool HasGarage { get; init; }

    public required bool HasWindscreen { get; init; }

    /// <summary>Null without the cover for own damage.</summary>
    public required double? Deductible { get; init; }

    public double LiabilityFrequency => 0.08 * AgeFactor * ZoneFactor * UseFactor * (Power < 150 ? 1 : 1.2);

    public double LiabilitySeverity =>
        Power switch
        {
            < 90 => 4500,
            < 150 => 5000,
            _ => 6000,
        };

    /// <summary>All collisions, those below the deductible too.</summary>
    public double CollisionFrequency => 0.11 * AgeFactor * ZoneFactor * (CarAge < 10 ? 1 : 0.8);

    public double TheftFrequency => HasGarage ? 0.005 : 0.015;

    /// <summary>Before the deductible.</summary>
    public double DamageSeverity => 4000 * NewnessFactor;

    public double GlassFrequency => 0.06 * UseFactor;

    public double GlassSeverity => 900 * NewnessFactor;

    private double AgeFactor =>
        Quotation.YearsBetween.WholeYears(DateOfBirth, Start) switch
        {
            < 25 => 1.9,
            < 30 => 1.35,
            < 45 => 1.1,
            < 70 => 1,
            _ => 1.25,
        };

    private double ZoneFactor =>
        Place.Zone switch
        {
            SimulatedPlace.City => 1.35,
            SimulatedPlace.Countryside => 0.8,
            _ => 1,
        };

    private double UseFactor =>
        Use switch
        {
            Commuting => 1.15,
            Business => 1.45,
            _ => 1,
        };

    private double NewnessFactor =>
        CarAge switch
        {
            < 3 => 1.3,
            < 10 => 1,
            _ => 0.75,
        };

    public SimulatedPolicy Renewed() => this with { Start = Start.AddYears(1), CarAge = CarAge + 1 };
}
