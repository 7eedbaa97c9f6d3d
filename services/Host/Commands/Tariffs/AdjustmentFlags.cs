using System.CommandLine;
using Ratebook.Core;
using Ratebook.Host.Terminal;
using Ratebook.Protos.Rates.V1;
using Ratebook.Rating;
using Ratebook.Rating.Specs;
using Ratebook.Tables;

namespace Ratebook.Host.Commands.Tariffs;

/// <summary>Adds the options that describe adjustments to a command, in the order that they apply.</summary>
internal sealed class AdjustmentFlags(Command command)
{
    private readonly Option<string> reason = command.Option<string>(
        "--reason",
        "Why. It is kept with the tariff.",
        "TEXT",
        required: true
    );
    private readonly Option<string> cover = command.Cover(
        "The cover whose rates change. Without it, bounds, rounding, a rebalance and a rate change apply to every cover."
    );
    private readonly Option<string[]> fix = command.Option<string[]>(
        "--fix",
        "Set a frequency relativity (1 for levels not named) and refit the rest. Repeatable. Needs the data.",
        "FACTOR=LEVEL=VALUE"
    );
    private readonly Option<string[]> select = command.Option<string[]>(
        "--select",
        "Set a relativity and leave the rest. Repeatable. FACTOR=VALUE for a numeric factor.",
        "FACTOR=LEVEL=VALUE"
    );
    private readonly Option<double?> minimum = command.Number("--min", "The lowest relativity.");
    private readonly Option<double?> maximum = command.Number("--max", "The highest relativity.");
    private readonly Option<double?> round = command.Number(
        "--round",
        "Round relativities to multiples of this, such as 0.01.",
        "STEP"
    );
    private readonly Option<string> factor = command.Option<string>(
        "--factor",
        "The factor for --min, --max and --round. Default: all but the numeric ones.",
        "NAME"
    );
    private readonly Option<bool> rebalance = command.Option<bool>(
        "--rebalance",
        "Scale the base premium to the observed moderate cost. Needs the data."
    );
    private readonly Option<double?> rateChange = command.Number(
        "--rate-change",
        "Change the base and extreme premiums, as in 5% or -0.02.",
        "SHARE"
    );
    private readonly Option<string> loadings = command.Option<string>(
        "--loadings",
        "Replace the loadings, written as in a spec: '{commission: 0.12, tax: 0.1}'.",
        "YAML"
    );
    private readonly Option<string> bonusMalus = command.Option<string>(
        "--bonus-malus",
        "Replace the bonus-malus rule, written as in a spec: '{floor: 0.5, cap: 3}'.",
        "YAML"
    );
    private readonly Option<string> currency = command.Option<string>(
        "--currency",
        "Set the currency. Amounts are not converted.",
        "CODE"
    );
    private readonly PolicyFlags policy = new(command);

    public List<Adjustment> Read(ParseResult given)
    {
        List<Adjustment> adjustments =
        [
            .. SetsByFactor(given, fix).Select(set => new Adjustment { Fix = set }),
            .. SetsByFactor(given, select).Select(set => new Adjustment { Select = set }),
            .. BoundsAndRounding(given),
            .. PremiumChanges(given),
        ];
        foreach (
            var adjustment in adjustments.Where(adjustment => adjustment is { Loadings: null, HasCurrency: false })
        )
        {
            adjustment.Cover = given.GetValue(cover) ?? "";
        }

        adjustments.AddRange(policy.Read(given));
        InputException.Unless(adjustments.Count > 0, "Nothing to adjust was given. See --help for the options.");
        foreach (var adjustment in adjustments)
        {
            adjustment.Reason = given.GetRequiredValue(reason);
        }

        return adjustments;
    }

    private IEnumerable<Adjustment> BoundsAndRounding(ParseResult given)
    {
        var factorName = given.GetValue(factor) ?? "";
        var hasBounds = given.Has(minimum) || given.Has(maximum);
        InputException.Unless(
            factorName.Length == 0 || hasBounds || given.Has(round),
            "--factor applies only to --min, --max and --round. To change one factor's relativities, use --select.",
            "factor"
        );
        if (hasBounds)
        {
            var cap = new CapRelativities { Factor = factorName };
            Optional.Set(given.GetValue(minimum), value => cap.Minimum = value);
            Optional.Set(given.GetValue(maximum), value => cap.Maximum = value);
            yield return new() { Cap = cap };
        }

        if (given.GetValue(round) is { } step)
        {
            var rounding = new RoundRelativities { Factor = factorName, Step = step };
            yield return new() { Round = rounding };
        }
    }

    private IEnumerable<Adjustment> PremiumChanges(ParseResult given)
    {
        if (given.GetValue(rebalance))
        {
            yield return new() { Rebalance = true };
        }

        if (given.GetValue(rateChange) is { } share)
        {
            yield return new() { RateChange = share };
        }

        if (given.GetValue(loadings) is { } loadingsYaml)
        {
            yield return new() { Loadings = SpecReader.Loadings(loadingsYaml, loadings.Name) };
        }

        if (given.GetValue(bonusMalus) is { } ruleYaml)
        {
            yield return new() { BonusMalus = SpecReader.BonusMalus(ruleYaml, bonusMalus.Name) };
        }

        if (given.GetValue(currency) is { } code)
        {
            yield return new() { Currency = code };
        }
    }

    private static IEnumerable<SetRelativities> SetsByFactor(ParseResult given, Option<string[]> option)
    {
        var texts = given.GetValue(option) ?? [];
        var entries = texts.Select(text => ParseEntry(text, option.Name));
        return entries.GroupBy(entry => Cells.NameKey(entry.Factor)).Select(group => ToSet([.. group], option.Name));
    }

    // A band such as >=71 has '=' in it, so the factor ends at the first one and the value starts after the last.
    private static Entry ParseEntry(string text, string optionName)
    {
        if (text.Split('=') is not [var factorName, .. var levelParts, var value])
        {
            throw new InputException(
                $"{optionName} {Wording.Quoted(text)}: write FACTOR=LEVEL=VALUE, as in fuel=diesel=1.1.",
                optionName
            );
        }

        return new Entry(factorName, string.Join('=', levelParts), Cells.ParseNumber(value, optionName));
    }

    private static SetRelativities ToSet(List<Entry> entries, string optionName)
    {
        var set = new SetRelativities { Factor = entries[0].Factor };
        foreach (var sameLevel in entries.GroupBy(entry => Cells.LevelKey(entry.Level)))
        {
            var (_, level, relativity) = sameLevel.First();
            InputException.Unless(
                sameLevel.Count() == 1,
                $"{optionName} gives {Wording.Quoted(level)} twice.",
                optionName
            );
            set.Relativities.Add(level, relativity);
        }

        return set;
    }

    private sealed record Entry(string Factor, string Level, double Relativity);
}
