using System.CommandLine;
using Ratebook.Core;
using Ratebook.Host.Terminal;
using Ratebook.Protos.Rates.V1;
using Ratebook.Protos.Spec.V1;
using Ratebook.Rating.Specs;
using Ratebook.Tables;

namespace Ratebook.Host.Commands.Tariffs;

/// <summary>Adds the options that replace a tariff's rules, bounds and lookup tables to a command.</summary>
internal sealed class PolicyFlags(Command command)
{
    private readonly Option<string> rules = command.Option<string>(
        "--rules",
        "Replace the rules, written as in a spec: '[{name: Garage, when: {garage: [yes]}, factor: 0.95}]'.",
        "YAML"
    );
    private readonly Option<string> renewal = command.Option<string>(
        "--renewal",
        "Replace the bounds on renewals: '{previous: last_premium, min: -10%, max: 15%}'. '{}' removes them.",
        "YAML"
    );
    private readonly Option<string> discretion = command.Option<string>(
        "--discretion",
        "Replace the bounds on an underwriter's change: '{min: -10%, max: 25%}'. '{}' removes them.",
        "YAML"
    );
    private readonly Option<string[]> lookups = command.Option<string[]>(
        "--lookup",
        "Replace a factor's lookup table by a file of keys and values. Its default stays. Repeatable.",
        "FACTOR=FILE"
    );
    private readonly Option<string[]> columns = command.List(
        "--lookup-columns",
        "The columns of such a file, if it has more than two.",
        "KEY,VALUE"
    );

    public IEnumerable<Adjustment> Read(ParseResult given)
    {
        foreach (var text in given.GetValue(lookups) ?? [])
        {
            yield return new() { Lookup = ReadLookup(text, given.GetValue(columns) ?? []) };
        }

        if (given.GetValue(rules) is { } rulesYaml)
        {
            yield return new() { Rules = SpecReader.Rules(rulesYaml, rules.Name) };
        }

        if (given.GetValue(renewal) is { } renewalYaml)
        {
            yield return new() { Renewal = SpecReader.Renewal(renewalYaml, renewal.Name) };
        }

        if (given.GetValue(discretion) is { } discretionYaml)
        {
            yield return new() { Discretion = SpecReader.Discretion(discretionYaml, discretion.Name) };
        }
    }

    private DerivedField ReadLookup(string text, string[] names)
    {
        if (text.Split('=', 2) is not [var factor, var path])
        {
            throw new InputException(
                $"{lookups.Name} {Wording.Quoted(text)}: write FACTOR=FILE, as in zone=zones.csv.",
                lookups.Name
            );
        }

        var table = TableReader.Read(path);
        InputException.Unless(
            names.Length == 2 || (names.Length == 0 && table.Columns.Count <= 2),
            $"Name the two columns of {table.Name} to use, as in {columns.Name} postcode,zone.",
            columns.Name
        );
        var settings = new Lookup
        {
            File = Path.GetFileName(path),
            Key = names.FirstOrDefault(""),
            Value = names.LastOrDefault(""),
        };
        return new DerivedField { Name = factor, Lookup = LookupFile.Read(table, settings) };
    }
}
