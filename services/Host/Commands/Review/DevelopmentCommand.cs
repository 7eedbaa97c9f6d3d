using System.CommandLine;
using Ratebook.Core;
using Ratebook.Host.Terminal;
using Ratebook.Protos.Spec.V1;
using Ratebook.Rating.Data;
using Ratebook.Rating.Documents;
using Ratebook.Rating.Specs;
using Ratebook.Tables;

namespace Ratebook.Host.Commands.Review;

internal sealed class DevelopmentCommand(Command command)
{
    private readonly Argument<string> file = command.Argument("FILE", "A triangle with a row for each cell.");
    private readonly Option<string> origin = command.Option<string>(
        "--origin",
        "The column of periods of origin.",
        "COL"
    );
    private readonly Option<string> age = command.Option<string>("--age", "The column of ages, as numbers.", "COL");
    private readonly Option<string> amount = command.Option<string>(
        "--amount",
        "The column of cumulative cost.",
        "COL"
    );
    private readonly Option<bool> incremental = command.Option<bool>(
        "--incremental",
        "The amounts are each age's own, and are added up first."
    );
    private readonly Option<string> average = command.Option<string>(
        "--average",
        "How link ratios are averaged: volume (the default) or simple.",
        "HOW"
    );
    private readonly Option<int?> last = command.Option<int?>(
        "--last",
        "Average only the latest so many origins.",
        "N"
    );
    private readonly Option<string[]> selected = command.List(
        "--select",
        "Link ratios in place of the averages, by the age that they start from.",
        "AGE=RATIO"
    );
    private readonly Option<double?> tail = command.Number("--tail", "The development after the last age. Default 1.");
    private readonly Option<bool> json = command.Json();
    private readonly ReadFlags reader = new(command);

    public static Command Create()
    {
        var command = new Command(
            "development",
            "Run the chain ladder on a triangle: link ratios, factors to ultimate, and Mack's error."
        );
        command.SetAction(new DevelopmentCommand(command).Run);
        return command;
    }

    private static SelectedLink LinkOf(string text)
    {
        if (text.Split('=') is not [var from, var ratio])
        {
            throw new InputException(
                $"--select {Wording.Quoted(text)}: give the age and the ratio, as 12=1.85.",
                "select"
            );
        }

        return new SelectedLink
        {
            Age = Cells.ParseNumber(from, "--select", "point"),
            Ratio = Cells.ParseNumber(ratio, "--select", "point"),
        };
    }

    private void Run(ParseResult given)
    {
        var settings = new Triangle
        {
            Origin = given.GetValue(origin) ?? "",
            Age = given.GetValue(age) ?? "",
            Amount = given.GetValue(amount) ?? "",
            Incremental = given.GetValue(incremental),
            Average = given.GetValue(average) ?? "",
            Last = given.GetValue(last) ?? 0,
            Selected = { (given.GetValue(selected) ?? []).Select(LinkOf) },
            Tail = given.GetValue(tail) ?? 1,
        };
        var table = reader.Read(given.GetRequiredValue(file), given);
        var ladder = Triangles.Develop(ReviewFiles.Read(table, settings));
        foreach (var warning in table.Warnings)
        {
            ladder.Warnings.Add(new Protos.Common.V1.Warning { Code = warning.Code, Message = warning.Message });
        }

        Output.Result(given.GetValue(json), ladder, ladder.Warnings, () => Figures.ChainLadder(ladder));
    }
}
