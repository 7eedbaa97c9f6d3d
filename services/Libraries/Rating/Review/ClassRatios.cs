using Ratebook.Core;
using Ratebook.Pricing;
using Ratebook.Protos.Rates.V1;
using Ratebook.Quotation;
using Ratebook.Rating.Data;
using Ratebook.Tables;

namespace Ratebook.Rating.Review;

/// <summary>
/// For each risk class of an earlier tariff, its class in a later one, and the moderate claims that the later expects
/// over those that the earlier does. Both are at the rates of a quote, without trend or control factors.
/// </summary>
internal sealed class ClassRatios
{
    private readonly Dictionary<string, ClassSums> sumsOfClass = [];
    private readonly HashSet<(int Field, string Level)> laterLevels;
    private readonly bool fieldsKeepTheirOrder;
    private readonly double overallRatio;
    private readonly double thresholdFactor;

    /// <summary>Refuses tariffs whose classes cannot be set against each other.</summary>
    /// <param name="earlier">The rates of one cover, with risk classes.</param>
    /// <param name="later">The same.</param>
    /// <param name="book">The rows that the later tariff was fitted to.</param>
    /// <param name="cancel">Stops the work.</param>
    public ClassRatios(Tariff earlier, Tariff later, Book book, CancellationToken cancel)
    {
        var before = new CheckedTariff(earlier);
        var after = new CheckedTariff(later);
        InputException.Unless(
            ClassColumns(before).ToHashSet().SetEquals(ClassColumns(after)),
            "The new risk classes are made of other fields."
        );
        InputException.Unless(before.Plan.BaseFrequency is not null, "The earlier version has no frequencies.");

        AddRows(new TableValues(before, book.Table.AsRead), new TableValues(after, book.Table), book, cancel);
        InputException.Unless(sumsOfClass.Count > 0, "The earlier version can rate no row of the new data.");
        overallRatio = sumsOfClass.Values.Sum(sums => sums.Later) / sumsOfClass.Values.Sum(sums => sums.Earlier);
        laterLevels = [.. later.Classes.Classes.SelectMany(fitted => LevelsOf(fitted.Class))];
        fieldsKeepTheirOrder = ClassColumns(before).SequenceEqual(ClassColumns(after));
        thresholdFactor = ThresholdFactor(book, earlier, later);
    }

    /// <summary>Null if the class's risks are in several later classes, or in none.</summary>
    public (string Class, double Ratio)? Of(string earlierClass)
    {
        if (sumsOfClass.TryGetValue(earlierClass, out var sums))
        {
            return sums.IsSplit ? null : (sums.LaterClass, thresholdFactor * sums.Later / sums.Earlier);
        }

        var stillExists = fieldsKeepTheirOrder && LevelsOf(earlierClass).All(laterLevels.Contains);
        return stillExists ? (earlierClass, thresholdFactor * overallRatio) : null;
    }

    private static IEnumerable<(int, string)> LevelsOf(string name) => name.Split(RiskClasses.Separator).Index();

    private static List<string> ClassColumns(CheckedTariff tariff) =>
        [.. tariff.Plan.Classes!.Places.Select(place => Cells.NameKey(tariff.Plan.Variables[place].Column))];

    // The recorded claims are those up to the earlier threshold, so their weight must expect just those.
    private static double ThresholdFactor(Book book, Tariff earlier, Tariff later)
    {
        if (book.Claims is not { } claims)
        {
            return 1;
        }

        double ModerateClaims(Tariff tariff)
        {
            var threshold = tariff.Extreme is { HasThreshold: true } extreme ? extreme.Threshold : double.MaxValue;
            var extremeClaims = claims.Weights.Where((_, entry) => claims.Amounts[entry] > threshold).Sum();
            return book.Counts.Sum() - extremeClaims;
        }

        return ModerateClaims(earlier) / ModerateClaims(later);
    }

    private void AddRows(TableValues before, TableValues after, Book book, CancellationToken cancel)
    {
        var earlierPlan = before.Tariff.Plan;
        var laterPlan = after.Tariff.Plan;
        var earlierRisk = new RiskValue[earlierPlan.Variables.Length];
        var laterRisk = new RiskValue[laterPlan.Variables.Length];
        for (var row = 0; row < book.Count; row++)
        {
            cancel.ThrowIfCancellationRequested();
            if (!before.TryRead(book.TableRow(row), earlierRisk) || !after.TryRead(book.TableRow(row), laterRisk))
            {
                continue;
            }

            var earlierClass = earlierPlan.Classes!.ClassOf(earlierRisk);
            var laterClass = laterPlan.Classes!.ClassOf(laterRisk);
            if (!sumsOfClass.TryGetValue(earlierClass, out var sums))
            {
                sums = new ClassSums(laterClass);
                sumsOfClass.Add(earlierClass, sums);
            }

            sums.IsSplit |= laterClass != sums.LaterClass;
            sums.Earlier += earlierPlan.Rate(earlierRisk).Frequency * book.Years[row];
            sums.Later += laterPlan.Rate(laterRisk).Frequency * book.Years[row];
        }
    }

    private sealed class ClassSums(string laterClass)
    {
        public string LaterClass => laterClass;

        public bool IsSplit { get; set; }

        public double Earlier { get; set; }

        public double Later { get; set; }
    }
}
