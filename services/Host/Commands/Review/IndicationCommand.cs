using System.CommandLine;
using Ratebook.Core;
using Ratebook.Host.Terminal;
using Ratebook.Protos.Review.V1;
using Ratebook.Protos.Spec.V1;
using Ratebook.Protos.Tariffs.V1;
using Ratebook.Rating.Documents;
using Ratebook.Rating.Review;
using Ratebook.Rating.Specs;

namespace Ratebook.Host.Commands.Review;

internal sealed class IndicationCommand(Command command)
{
    private readonly Option<string> tariffFile = command.Option<string>(
        "--tariff",
        "The tariff in force, under which each policy is rated again. Without it, the spec's column of premiums serves.",
        "TARIFF"
    );
    private readonly Option<string> periodsFile = command.Option<string>(
        "--periods",
        "In place of a portfolio, a table with the columns period, premium and losses, and any of on_level, "
            + "premium_trend, development and loss_trend.",
        "FILE"
    );
    private readonly Option<string> assumed = command.Option<string>(
        "--assume",
        "As a spec's 'indication', such as '{handling: 14%, fixed_expense: 11%, variable_expense: 17%, profit: 5%}'.",
        "YAML"
    );
    private readonly Option<string> to = command.Option<string>(
        "--to",
        "With --tariff, the mean date of the claims to be priced. Default: as in a review.",
        "DATE"
    );
    private readonly Option<bool> json = command.Json();
    private readonly LaterDataFlags data = new(
        command,
        "The data's columns, trend and development. Default: the tariff's own."
    );

    public static Command Create()
    {
        var command = new Command(
            "indication",
            "Find the overall change of rates that the experience asks for, line by line."
        );
        var indication = new IndicationCommand(command);
        command.SetAction((given, cancel) => Task.Run(() => indication.Run(given, cancel), cancel));
        return command;
    }

    private void Run(ParseResult given, CancellationToken cancel)
    {
        var assumptions = given.GetValue(assumed) is { } yaml ? SpecReader.Indication(yaml, "--assume") : null;
        var result = given.GetValue(periodsFile) is { } path
            ? OfPeriods(path, assumptions, given)
            : OfPortfolio(assumptions, given, cancel);
        Output.Result(given.GetValue(json), result, result.Warnings, () => Figures.Indication(result));
    }

    private Indication OfPeriods(string path, IndicationSpec? assumptions, ParseResult given)
    {
        InputException.Unless(
            !data.NamesData(given) && !given.Has(tariffFile) && !given.Has(to),
            "--periods has all the figures, so it takes no tariff, spec, date or portfolio.",
            "periods"
        );
        return Indicating.OfPeriods(Indicating.ReadPeriods(data.ReadWhole(path, given)), assumptions);
    }

    private Indication OfPortfolio(IndicationSpec? assumptions, ParseResult given, CancellationToken cancel)
    {
        using var progress = new Progress();
        var inForce = given.GetValue(tariffFile) is { } path ? TariffFile.Read(path) : null;
        var spec = data.LoadSpec(inForce, given);
        var files = LaterDataFlags.Read(spec.Located, inForce, progress);
        var options = new ReviewOptions { To = given.GetValue(to) ?? "", Until = data.Until(given) };
        return Indicating.OfPortfolio(files, spec.Stored, inForce, assumptions, options, cancel);
    }
}
