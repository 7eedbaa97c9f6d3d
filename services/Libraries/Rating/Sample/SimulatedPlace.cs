namespace Ratebook.Rating.Sample;

/// <summary>A made-up postcode of the simulated product.</summary>
/// <param name="DistrictIndex">Counts the districts from 0.</param>
/// <param name="Number">Counts the postcodes of a district from 0.</param>
internal sealed record SimulatedPlace(int DistrictIndex, int Number)
{
    public const int Districts = 20;
    public const string City = "City";
    public const string Town = "Town";
    public const string Countryside = "Countryside";

    private const int FirstDistrict = 10;
    private static readonly string[] Zones = [Town, Town, Town, Town, City, City, Countryside, Countryside];

    public static IReadOnlyList<SimulatedPlace> All { get; } =
    [
        .. Enumerable
            .Range(0, Districts * Zones.Length)
            .Select(place => new SimulatedPlace(place / Zones.Length, place % Zones.Length)),
    ];

    public string Postcode => $"{FirstDistrict + DistrictIndex}-{Number + 1}00";

    public string District => $"District {FirstDistrict + DistrictIndex}";

    public string Zone => Zones[Number];
}
