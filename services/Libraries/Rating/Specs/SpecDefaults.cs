using Ratebook.Protos.Rates.V1;
using Ratebook.Protos.Spec.V1;

namespace Ratebook.Rating.Specs;

/// <summary>The defaults that depend on a spec's version. Version 1 follows the papers.</summary>
internal static class SpecDefaults
{
    public const string Flat = "flat";
    public const string Proportional = "proportional";
    public const double MaxExtremeShare = 0.05;

    // These bounds are meant to catch a runaway factor, and to leave every ordinary one alone.
    private const double ClassFloor = 0.2;
    private const double ClassCap = 5;
    private const double BonusMalusFloor = 0.1;
    private const double BonusMalusCap = 10;

    public static bool Rebalances(this Spec spec) => spec.Rebalance || (IsVersion2(spec) && !spec.NoRebalance);

    public static bool ExtremeFollowsRisk(this Spec spec) =>
        spec.Tail switch
        {
            null => false,
            { Frequency.Length: > 0 } tail => tail.Frequency == Proportional,
            var tail => IsVersion2(spec) || tail.Factors.Count > 0,
        };

    /// <summary>Gives a class table the spec's bounds, or else those of its version.</summary>
    public static void SetBounds(this Spec spec, ClassTable classes)
    {
        var given = spec.Credibility;
        if (given.HasFloor || IsVersion2(spec))
        {
            classes.Floor = given.HasFloor ? given.Floor : ClassFloor;
        }

        if (given.HasCap || IsVersion2(spec))
        {
            classes.Cap = given.HasCap ? given.Cap : ClassCap;
        }
    }

    /// <summary>Gives a rule the bounds of the spec's version, where it has none of its own.</summary>
    public static void SetBounds(this Spec spec, BonusMalusRule rule)
    {
        if (IsVersion2(spec) && rule.Scale is null)
        {
            rule.Floor = rule.HasFloor ? rule.Floor : BonusMalusFloor;
            rule.Cap = rule.HasCap ? rule.Cap : BonusMalusCap;
        }
    }

    private static bool IsVersion2(Spec spec) => spec.Version >= 2;
}
