using Ratebook.Protos.Rates.V1;
using Ratebook.Protos.Spec.V1;
using Ratebook.Quotation;

namespace Ratebook.Rating.Exchange;

/// <summary>The sections 'renewal' and 'discretion' of a rate table.</summary>
internal static class BoundRows
{
    public const string Min = "min";
    public const string Max = "max";
    private const string PreviousColumn = "previous column";

    public static IEnumerable<RateRow> Of(Tariff tariff)
    {
        List<RateRow> rows = [];
        if (tariff.Renewal is { } renewal)
        {
            rows.Add(new(RateSection.Renewal, PreviousColumn, renewal.Previous, "Last year's total for a whole year"));
            rows.Add(new(RateSection.Renewal, Min, renewal.Min.If(renewal.HasMin), "The lowest change from it"));
            rows.Add(new(RateSection.Renewal, Max, renewal.Max.If(renewal.HasMax), "The highest change from it"));
        }

        if (tariff.Discretion is { } discretion)
        {
            rows.Add(new(RateSection.Discretion, Min, discretion.Min, "An underwriter's lowest change"));
            rows.Add(new(RateSection.Discretion, Max, discretion.Max, "An underwriter's highest change"));
        }

        return rows.Where(row => row.HasValue);
    }

    public static void Read(Tariff tariff, ILookup<RateSection, RateLine> sections)
    {
        tariff.Renewal = sections.Contains(RateSection.Renewal) ? ReadRenewal(sections[RateSection.Renewal]) : null;
        tariff.Discretion = sections.Contains(RateSection.Discretion)
            ? ReadDiscretion(sections[RateSection.Discretion])
            : null;
    }

    private static RenewalBounds ReadRenewal(IEnumerable<RateLine> lines)
    {
        var bounds = new RenewalBounds();
        Setting[] settings =
        [
            new(PreviousColumn, line => bounds.Previous = line.Required(RateColumn.Value, "the name of a column")),
            new(Min, line => bounds.Min = Change(line)),
            new(Max, line => bounds.Max = Change(line)),
        ];
        Setting.ReadAll(lines, settings);
        lines.Last().Check(() => RuleChecks.Read(bounds));
        return bounds;
    }

    private static DiscretionBounds ReadDiscretion(IEnumerable<RateLine> lines)
    {
        var bounds = new DiscretionBounds();
        Setting Bound(string name, Action<double> set) => new(name, line =>
            {
                set(Change(line));
                line.Check(() => RuleChecks.Read(bounds));
            });

        Setting.ReadAll(lines, [Bound(Min, value => bounds.Min = value), Bound(Max, value => bounds.Max = value)]);
        return bounds;
    }

    private static double Change(RateLine line)
    {
        if (line.Value is not (> -1 and < RuleChecks.MaxChange))
        {
            throw line.Refuse("its value is a change: write 15 % as 15% or 0.15");
        }

        return line.Value;
    }
}
