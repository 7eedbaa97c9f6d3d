using System.Globalization;
using Ratebook.Core;
using Ratebook.Protos.Rates.V1;
using Ratebook.Quotation;
using Ratebook.Tables;

namespace Ratebook.Rating.Lifecycle;

/// <summary>Edits of selected relativities. Each returns what it did, in words.</summary>
internal static class Relativities
{
    private const int NamesListed = 30;

    // Keeps the division by the step within the range of decimal.
    private const double MaxRounded = 1e15;

    /// <summary>A two-way table also answers to the name that a quote gives it.</summary>
    public static RateFactor? FactorOrNull(Tariff tariff, string name)
    {
        bool IsSought(string other) => Cells.NameKey(other) == Cells.NameKey(name);

        return tariff.Factors.FirstOrDefault(factor => IsSought(factor.Name))
            ?? tariff.Factors.FirstOrDefault(factor => IsSought(tariff.LineNameOf(factor)));
    }

    public static RateFactor Find(Tariff tariff, string name)
    {
        var found = FactorOrNull(tariff, name);
        if (found is null)
        {
            var known = Wording.List(tariff.Factors.Select(tariff.LineNameOf), NamesListed);
            throw new InputException($"The tariff has no factor {Wording.Quoted(name)}. It has {known}.", "factor");
        }

        return found;
    }

    public static void RequireAny(SetRelativities set) =>
        InputException.Unless(set.Relativities.Count > 0, "Give the relativity of at least one level.", "relativities");

    /// <summary>Without a thousands separator, since half of Europe reads "1,250" as one and a quarter.</summary>
    public static string Plain(double value) => value.ToString("0.#########", CultureInfo.InvariantCulture);

    public static string Describe(SetRelativities set) =>
        Wording.List(set.Relativities.Select(pair => $"{pair.Key} {Plain(pair.Value)}".Trim()));

    public static string Select(Tariff tariff, SetRelativities set, string reason)
    {
        var factor = Find(tariff, set.Factor);
        RequireAny(set);
        foreach (var (level, value) in set.Relativities)
        {
            Set(FindRate(factor, level), value, reason);
        }

        return $"Selected relativities of {tariff.LineNameOf(factor)}: {Describe(set)}";
    }

    public static string Round(Tariff tariff, RoundRelativities round, string reason)
    {
        InputException.Unless(
            round.Step is >= 1e-9 and <= 1,
            "The step of rounding must be above 0 and at most 1, such as 0.01.",
            "step"
        );
        var changed = 0;
        foreach (var rate in Scope(tariff, round.Factor))
        {
            // A base level stays at exactly 1, whatever the step.
            if (rate.Selected != 1 && Set(rate, RoundToStep(rate.Selected, (decimal)round.Step), reason))
            {
                changed++;
            }
        }

        return $"Rounded {Counted(changed, round.Factor)} to {Wording.Number(round.Step)}";
    }

    public static string Cap(Tariff tariff, CapRelativities cap, string reason)
    {
        var min = cap.HasMinimum ? cap.Minimum : 0;
        var max = cap.HasMaximum ? cap.Maximum : double.MaxValue;
        InputException.Unless(
            (cap.HasMinimum || cap.HasMaximum) && min is >= 0 and <= 1 && max >= 1,
            "Give a minimum of at most 1, a maximum of at least 1, or both: the base level has the relativity 1.",
            "maximum"
        );
        var changed = 0;
        foreach (var rate in Scope(tariff, cap.Factor))
        {
            if (Set(rate, Math.Clamp(rate.Selected, min, max), reason))
            {
                changed++;
            }
        }

        List<string> bounds = [];
        if (cap.HasMinimum)
        {
            bounds.Add($"at least {Wording.Number(min)}");
        }

        if (cap.HasMaximum)
        {
            bounds.Add($"at most {Wording.Number(max)}");
        }

        return $"Capped {Counted(changed, cap.Factor)} to {string.Join(" and ", bounds)}";
    }

    // A relativity never rounds to 0, which would give cover away.
    private static double RoundToStep(double value, decimal step)
    {
        var steps = decimal.Round((decimal)Math.Min(value, MaxRounded) / step, MidpointRounding.AwayFromZero);
        return (double)(Math.Max(1, steps) * step);
    }

    // In an interaction with a numeric field, a level may be given without its colon.
    public static Rate? RateOrNull(RateFactor factor, string level) =>
        factor.Rates.FirstOrDefault(rate =>
            Cells.LevelKey(LevelOf(rate)) == Cells.LevelKey(level) || LevelOf(rate).Trim(':') == level
        );

    private static Rate FindRate(RateFactor factor, string level)
    {
        var found = RateOrNull(factor, level);
        if (found is null)
        {
            var known = Wording.List(factor.Rates.Select(LevelOf), NamesListed);
            throw new InputException(
                $"{factor.Name} has no level {Wording.Quoted(level)}. Known levels: {known}.",
                "relativities"
            );
        }

        return found;
    }

    private static string LevelOf(Rate rate) => string.Join(':', rate.Levels);

    private static string Counted(int count, string factor)
    {
        var relativities = Wording.Count(count, "relativity", "relativities");
        return factor.Length == 0 ? relativities : $"{relativities} of {factor}";
    }

    // A numeric factor's relativity is raised to a power, so a small rounding would be a large change.
    // Such a factor is touched only when it is named, and so are deductibles and limits, which follow from the claims.
    private static IEnumerable<Rate> Scope(Tariff tariff, string factor)
    {
        if (factor.Length > 0)
        {
            return Find(tariff, factor).Rates;
        }

        var options = tariff.Fields.Where(field => field.Option is not null).Select(field => field.Name);
        var estimated = tariff.Factors.Where(each => !each.Fields.Intersect(options).Any());
        return estimated.SelectMany(each => each.Rates).Where(rate => !rate.Levels.Contains(""));
    }

    /// <summary>Selects a value, and tells whether that changed anything.</summary>
    private static bool Set(Rate rate, double value, string reason)
    {
        if (value == rate.Selected)
        {
            return false;
        }

        if (!rate.HasFitted)
        {
            rate.Fitted = rate.Selected;
        }

        rate.Selected = value;
        rate.Reason = reason;
        return true;
    }
}
