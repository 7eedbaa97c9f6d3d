using Ratebook.Protos.Spec.V1;

namespace Ratebook.Web.Tariffs;

/// <summary>The bounds on renewals and on an underwriter's change while they are edited. Changes are fractions.</summary>
public sealed class BoundsDraft
{
    public RenewalBounds UneditedRenewal { get; init; } = new();

    public DiscretionBounds UneditedDiscretion { get; init; } = new();

    /// <summary>The column of last year's premium.</summary>
    public string Previous { get; set; } = "";

    public double? RenewalMin { get; set; }

    public double? RenewalMax { get; set; }

    /// <summary>The largest discount, as a positive share.</summary>
    public double? MaxDiscount { get; set; }

    public double? MaxLoad { get; set; }

    public static BoundsDraft Of(RenewalBounds? renewal, DiscretionBounds? discretion) =>
        new()
        {
            UneditedRenewal = renewal.Without("previous", "min", "max"),
            UneditedDiscretion = discretion.Without("min", "max"),
            Previous = renewal?.Previous ?? "previous_premium",
            RenewalMin = renewal?.Min.If(renewal.HasMin),
            RenewalMax = renewal?.Max.If(renewal.HasMax),
            MaxDiscount = -discretion?.Min.If(discretion.Min != 0),
            MaxLoad = discretion?.Max.If(discretion.Max != 0),
        };

    /// <summary>Null without bounds.</summary>
    public RenewalBounds? ToRenewal()
    {
        if ((RenewalMin ?? RenewalMax) is null)
        {
            return null;
        }

        InputException.Unless(
            RenewalMin is null or (> -1 and < 1),
            "The lowest change of a renewal must be between −100 % and 100 %.",
            "renewal.min"
        );
        InputException.Unless(
            RenewalMax is null or (> -1 and < 5) && !(RenewalMin > RenewalMax),
            "The highest change of a renewal must be above the lowest, and below 500 %.",
            "renewal.max"
        );
        var previous = FormState.Required(Previous, "The column of last year's premium", "renewal.previous");
        var bounds = new RenewalBounds(UneditedRenewal) { Previous = previous };
        RenewalMin.IfGiven(min => bounds.Min = min);
        RenewalMax.IfGiven(max => bounds.Max = max);
        return bounds;
    }

    /// <summary>Null if an underwriter may change nothing.</summary>
    public DiscretionBounds? ToDiscretion()
    {
        InputException.Unless(
            MaxDiscount is null or (>= 0 and < 1),
            "An underwriter's largest discount must be from 0 to under 100 %, without a minus sign.",
            "discretion.min"
        );
        InputException.Unless(
            MaxLoad is null or (>= 0 and < 5),
            "An underwriter's largest load must be from 0 to under 500 %.",
            "discretion.max"
        );
        var min = MaxDiscount is > 0 and var discount ? -discount : 0;
        return new DiscretionBounds(UneditedDiscretion) { Min = min, Max = MaxLoad ?? 0 }.UnlessEmpty();
    }
}
