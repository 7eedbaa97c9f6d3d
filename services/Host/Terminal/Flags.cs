using System.CommandLine;
using System.CommandLine.Parsing;
using Ratebook.Core;
using Ratebook.Tables;

namespace Ratebook.Host.Terminal;

/// <summary>Arguments and options that add themselves to a command.</summary>
internal static class Flags
{
    public static Argument<string> Argument(this Command command, string name, string help)
    {
        var argument = new Argument<string>(name) { Description = help };
        command.Add(argument);
        return argument;
    }

    public static Argument<string> OptionalArgument(this Command command, string name, string help)
    {
        var argument = command.Argument(name, help);
        argument.Arity = ArgumentArity.ZeroOrOne;
        return argument;
    }

    public static Option<T> Option<T>(
        this Command command,
        string name,
        string help,
        string? value = null,
        bool required = false
    )
    {
        var option = new Option<T>(name)
        {
            Description = help,
            HelpName = value,
            Required = required,
        };
        command.Add(option);
        return option;
    }

    /// <summary>A number in any spelling that a form field takes, such as 5% or 1 000.</summary>
    public static Option<double?> Number(this Command command, string name, string help, string value = "N")
    {
        var option = command.Option<double?>(name, help, value);
        option.CustomParser = result => ParseNumber(result, name);
        return option;
    }

    public static Option<double?> RequiredNumber(this Command command, string name, string help)
    {
        var option = command.Number(name, help);
        option.Required = true;
        return option;
    }

    /// <summary>An option that may be repeated, or given as a comma-separated list.</summary>
    public static Option<string[]> List(this Command command, string name, string help, string value)
    {
        var option = command.Option<string[]>(name, help, value);
        option.CustomParser = ParseList;
        return option;
    }

    public static Option<bool> Json(this Command command) =>
        command.Option<bool>("--json", "Print JSON in place of tables.");

    public static Option<string> Cover(this Command command, string help) =>
        command.Option<string>("--cover", help, "NAME");

    public static Option<string[]> Acknowledge(this Command command) =>
        command.List("--acknowledge", "The codes of the warnings that you have read.", "A,B");

    public static Argument<string> Tariff(this Command command, string name = "TARIFF") =>
        command.Argument(name, "A tariff file, or a rate table as .xlsx or .csv.");

    /// <summary>Whether the user gave an option.</summary>
    public static bool Has(this ParseResult given, Option option) => given.GetResult(option) is { Implicit: false };

    /// <summary>The value of a required number, without which the parser does not run the command.</summary>
    public static double GetNumber(this ParseResult given, Option<double?> option) =>
        given.GetRequiredValue(option).GetValueOrDefault();

    private static string[] ParseList(ArgumentResult result)
    {
        const StringSplitOptions Tidy = StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries;
        return [.. result.Tokens.SelectMany(token => token.Value.Split(',', Tidy))];
    }

    private static double? ParseNumber(ArgumentResult result, string name)
    {
        try
        {
            return Cells.ParseNumber(result.Tokens[0].Value, name);
        }
        catch (InputException refusal)
        {
            result.AddError(refusal.Message);
            return null;
        }
    }
}
