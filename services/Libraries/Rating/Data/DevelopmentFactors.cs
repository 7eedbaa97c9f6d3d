using Ratebook.Core;
using Ratebook.Protos.Spec.V1;
using Ratebook.Quotation;
using Ratebook.Rating.Specs;

namespace Ratebook.Rating.Data;

/// <summary>Factors to the ultimate cost or number of claims, by the time of a loss.</summary>
internal sealed class DevelopmentFactors
{
    private readonly double[] starts;
    private readonly (Stretch Period, double Factor)[] entries;
    private readonly double beforeAll;
    private readonly double shift;
    private readonly string key;

    private DevelopmentFactors(IList<PeriodValue> factors, double beforeAll, double shift, string key)
    {
        var periods = Calendar.Require([.. factors.Select(factor => factor.Period)], $"'{key}'", key);
        entries =
        [
            .. periods.Zip(factors, (period, factor) => (period, factor.Value)).OrderBy(entry => entry.period.From),
        ];
        starts = Array.ConvertAll(entries, entry => entry.Period.From);
        this.beforeAll = beforeAll;
        this.shift = shift;
        this.key = key;
    }

    public bool IsEmpty => entries.Length == 0;

    /// <param name="development">Null is none.</param>
    /// <param name="shift">The years by which the data ends later than that which the factors were given for.</param>
    public static DevelopmentFactors OfCost(Development? development, double shift)
    {
        if (development?.Triangle is not { } triangle)
        {
            return new DevelopmentFactors(development?.Cost ?? [], beforeAll: 1, shift, "development");
        }

        var ladder = Triangles.Develop(triangle);
        var factors = ladder.Origins.Select(origin => new PeriodValue
        {
            Period = origin.Origin,
            Value = origin.Factor,
        });
        return new DevelopmentFactors([.. factors], ladder.Tail, shift, "development.triangle");
    }

    /// <inheritdoc cref="OfCost"/>
    public static DevelopmentFactors OfClaims(Development? development, double shift) =>
        new(development?.Claims ?? [], beforeAll: 1, shift, "development.claims");

    public double At(double time)
    {
        var found = Array.BinarySearch(starts, time - shift);
        var place = found < 0 ? ~found - 1 : found;
        if (place < 0)
        {
            return beforeAll;
        }

        // Left at 1, a period after an immature one would pass for mature.
        if (!entries[place].Period.Contains(time - shift))
        {
            throw new InputException(
                $"'{key}' has no factor for the data of {Days.Text(Calendar.DayOf(time))}. It needs one for every "
                    + "period from its first on.",
                key
            );
        }

        return entries[place].Factor;
    }
}
