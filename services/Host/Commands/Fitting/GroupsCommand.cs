using System.CommandLine;
using Ratebook.Host.Terminal;
using Ratebook.Protos.Frequency.V1;
using Ratebook.Protos.Regression.V1;
using Ratebook.Rating.Data;
using Ratebook.Rating.Documents;
using Ratebook.Rating.Fitting;
using Ratebook.Rating.Specs;

namespace Ratebook.Host.Commands.Fitting;

internal sealed class GroupsCommand(Command command)
{
    private readonly Argument<string> specFile = command.Argument("SPEC", "The YAML spec.");
    private readonly Option<string[]> factors = command.List(
        "--factor",
        "The factors to look at. Default: all of the model's.",
        "NAME"
    );
    private readonly Option<bool> severity = command.Option<bool>(
        "--severity",
        "Judge by the severity model, not the frequency model."
    );
    private readonly Option<string> cover = command.Cover("The cover whose model judges, if the spec has covers.");
    private readonly Option<bool> json = command.Json();
    private readonly DataFlags data = new(command);

    public static Command Create()
    {
        var command = new Command(
            "groups",
            "Propose merging levels that do not differ, and bands for numeric factors, as lines for the spec."
        );
        command.SetAction(new GroupsCommand(command).Run);
        return command;
    }

    private void Run(ParseResult given)
    {
        using var progress = new Progress();
        var spec = data.LoadSpec(given.GetRequiredValue(specFile), given);
        var dataset = Dataset.Of(
            DataFlags.Read(spec.Located, progress),
            spec.Stored.ForCover(given.GetValue(cover) ?? "")
        );

        progress.Stage("Comparing levels");
        var factorNames = given.GetValue(factors) ?? [];
        var proposals = given.GetValue(severity)
            ? Proposals.ForSeverity(dataset, factorNames)
            : Proposals.ForFrequency(dataset, factorNames);
        if (given.GetValue(json))
        {
            Output.Json(new ProposeGroupsResponse { Proposals = { proposals } });
        }
        else
        {
            PrintYaml(proposals);
        }

        Output.Warn(dataset.Warnings);
    }

    private static void PrintYaml(List<Proposal> proposals)
    {
        if (proposals.Count == 0)
        {
            Output.Line("# All levels differ at 5 %: there is nothing to propose.");
            return;
        }

        Output.Line("# To accept a proposal, put its line in place of that factor's in the spec.");
        Output.Line("factors:");
        foreach (var proposal in proposals)
        {
            var comment = proposal.Summary.ReplaceLineEndings(" ");
            if (proposal.HasAicAfter)
            {
                comment += $" AIC {Figures.Fixed(proposal.AicBefore, 1)} → {Figures.Fixed(proposal.AicAfter, 1)}.";
            }

            Output.Line($"  # {comment}");
            if (proposal.Rule is not null)
            {
                Output.Line($"  {proposal.SpecText}");
            }
        }
    }
}
