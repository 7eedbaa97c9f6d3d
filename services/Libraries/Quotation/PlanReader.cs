using System.Collections.Immutable;
using Ratebook.Core;
using Ratebook.Pricing;
using Ratebook.Protos.Rates.V1;

namespace Ratebook.Quotation;

/// <summary>Turns a tariff message into the plan that prices. Nothing in the plan refers back to the message.</summary>
internal sealed class PlanReader(Tariff tariff, ImmutableArray<RatingVariable> variables)
{
    private const int MaxCells = 10_000_000;

    public RatingPlan Read()
    {
        var hasFrequencies =
            tariff.HasBaseFrequency && tariff.Factors.All(factor => factor.Rates.All(rate => rate.HasFrequency));
        return new RatingPlan
        {
            Name = tariff.Name,
            Variables = variables,
            Factors = [.. tariff.Factors.Select(ReadFactor)],
            BaseFrequency = hasFrequencies ? tariff.BaseFrequency : null,
            BasePremium = tariff.HasBasePremium ? tariff.BasePremium : null,
            ZeroLogit = tariff.HasZeroLogit ? tariff.ZeroLogit : null,
            ExtremePremium = tariff.Extreme?.Premium ?? 0,
            ExtremeFrequency = tariff.Extreme?.Frequency ?? 0,
            ExtremeFollowsRisk = tariff.Extreme is { Proportional: true },
            Classes = tariff.Classes is null ? null : ReadClasses(tariff.Classes),
            BonusMalus = hasFrequencies ? BonusMalusMessages.Read(tariff) : null,
            Scale = ScaleMessages.Read(tariff),
            Deductibles = ReadDeductibles(),
        };
    }

    private static bool IsValid(Rate rate) =>
        TariffChecks.IsPositive(rate.Selected)
        && (!rate.HasFrequency || TariffChecks.IsPositive(rate.Frequency))
        && (!rate.HasExtreme || TariffChecks.IsPositive(rate.Extreme))
        && double.IsFinite(rate.Zero);

    private static string RowName(RateFactor factor, Rate rate) =>
        Wording.Quoted($"{factor.Name} {string.Join(':', rate.Levels)}".Trim());

    /// <summary>The cell of a row of the rate table, or null if it names an unknown level.</summary>
    private static int? CellOf(Rate rate, Dictionary<string, int>[] axes)
    {
        if (rate.Levels.Count != axes.Length)
        {
            return null;
        }

        var cell = 0;
        for (var axis = 0; axis < axes.Length; axis++)
        {
            if (!axes[axis].TryGetValue(rate.Levels[axis], out var place))
            {
                return null;
            }

            cell = (cell * axes[axis].Count) + place;
        }

        return cell;
    }

    private Deductibles? ReadDeductibles()
    {
        if (tariff.Fields.FirstOrDefault(each => each.Option?.Kind == OptionChoice.Deductible) is not { } field)
        {
            return null;
        }

        ImmutableArray<int> LowerOnSale(string level) =>
            [
                .. field
                    .Option.Offered.Where(other => OptionChoice.AmountOf(other) < OptionChoice.AmountOf(level))
                    .Select(field.Levels.IndexOf),
            ];

        return new Deductibles(PlaceOf(field.Name), [.. field.Levels.Select(LowerOnSale)]);
    }

    private RiskClasses ReadClasses(ClassTable table)
    {
        ImmutableArray<int> places = [.. table.Fields.Select(PlaceOf)];
        tariff.Require(places.All(place => !variables[place].IsNumeric), "a numeric field cannot make risk classes");
        var factors = table.Classes.Select(entry => KeyValuePair.Create(entry.Class, entry.Factor));
        return new RiskClasses(places, variables, table.Collective, factors)
        {
            Floor = table.HasFloor ? table.Floor : 0,
            Cap = table.HasCap ? table.Cap : double.MaxValue,
        };
    }

    private Relativity RelativityOf(RateFactor factor, Rate rate)
    {
        var relativity = new Relativity(
            rate.Frequency,
            rate.Selected,
            rate.Zero,
            ExtremeFrequency: 1,
            ExtremePremium: 1
        );
        if (tariff.Extreme is not { Proportional: true })
        {
            return relativity;
        }

        if (rate.HasSeverity && !TariffChecks.IsPositive(rate.Severity))
        {
            throw tariff.Fault($"the severity of {RowName(factor, rate)} must be a number above 0");
        }

        // Extreme claims follow the count of moderate claims, not their size. Taking the severity out of the selected
        // relativity, rather than using the fitted frequency, lets a selection move the whole premium alike.
        var selectedFrequency = rate.Selected / (rate.HasSeverity ? rate.Severity : 1);
        var ratio = rate.HasExtreme ? rate.Extreme : 1;
        return relativity with
        {
            ExtremeFrequency = (rate.HasFrequency ? rate.Frequency : selectedFrequency) * ratio,
            ExtremePremium = selectedFrequency * ratio,
        };
    }

    private RelativityTable ReadFactor(RateFactor factor)
    {
        var name = Wording.Quoted(factor.Name);
        tariff.Require(factor.Fields.Count is 1 or 2, $"{name} needs one field or two");
        ImmutableArray<int> places = [.. factor.Fields.Select(PlaceOf)];
        Dictionary<string, int>[] axes = [.. places.Select(PlacesOfLevels)];
        var cellCount = axes.Aggregate(1L, (product, axis) => product * axis.Count);
        tariff.Require(cellCount <= MaxCells, $"{name} is past the limit of 10 million cells");

        var cells = new Relativity?[cellCount];
        foreach (var rate in factor.Rates)
        {
            var cell = CellOf(rate, axes)
                ?? throw tariff.Fault($"the row {RowName(factor, rate)} has an unknown level");
            if (!IsValid(rate))
            {
                throw tariff.Fault($"the relativity of {RowName(factor, rate)} must be a number above 0");
            }

            if (cells[cell] is not null)
            {
                throw tariff.Fault($"the row {RowName(factor, rate)} is there twice");
            }

            cells[cell] = RelativityOf(factor, rate);
        }

        // An interaction may leave pairs out, which the main effects then price alone.
        tariff.Require(places.Length > 1 || factor.Rates.Count == cellCount, $"a level of {name} has no relativity");
        var relativities = cells.Select(cell => cell ?? Relativity.Neutral);
        return new RelativityTable(tariff.LineNameOf(factor), places, variables, relativities);
    }

    // A numeric variable's one row has an empty level.
    private Dictionary<string, int> PlacesOfLevels(int variable)
    {
        var levels = variables[variable].IsNumeric ? [""] : variables[variable].Levels;
        var places = new Dictionary<string, int>();
        foreach (var level in levels)
        {
            if (!places.TryAdd(level, places.Count))
            {
                throw tariff.Fault($"{Wording.Quoted(variables[variable].Name)} lists {Wording.Quoted(level)} twice");
            }
        }

        return places;
    }

    private int PlaceOf(string field)
    {
        for (var place = 0; place < variables.Length; place++)
        {
            if (variables[place].Name == field)
            {
                return place;
            }
        }

        throw tariff.Fault($"it has no field {Wording.Quoted(field)}");
    }
}
