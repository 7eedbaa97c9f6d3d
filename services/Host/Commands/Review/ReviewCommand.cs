using System.CommandLine;
using Ratebook.Host.Commands.Tariffs;
using Ratebook.Host.Terminal;
using Ratebook.Protos.Common.V1;
using Ratebook.Protos.Tariffs.V1;
using Ratebook.Rating.Documents;
using Ratebook.Rating.Fitting;
using Ratebook.Rating.Review;

namespace Ratebook.Host.Commands.Review;

internal sealed class ReviewCommand(Command command)
{
    private readonly Argument<string> tariffFile = command.Tariff();
    private readonly Option<string> outFile = command.Option<string>(
        "--out",
        "Write the next tariff here. The ending .xlsx or .csv gives a rate table, and .html a report.",
        "TARIFF"
    );
    private readonly Option<string> to = command.Option<string>(
        "--to",
        "The mean date of the claims to be priced. Default: the tariff's own, moved on by as much as the data has.",
        "DATE"
    );
    private readonly Option<bool> complement = command.Option<bool>(
        "--complement",
        "Draw the relativities towards the tariff's, so that only what the data supports is changed."
    );
    private readonly Option<bool> json = command.Json();
    private readonly LaterDataFlags data = new(command, "Fit this spec, not the tariff's own.");

    public static Command Create()
    {
        var command = new Command(
            "review",
            "Fit a tariff's model to new data, keep its adjustments, and show what changes and for whom."
        );
        command.SetAction(new ReviewCommand(command).RunAsync);
        return command;
    }

    private async Task RunAsync(ParseResult given, CancellationToken cancel)
    {
        var tariffPath = given.GetRequiredValue(tariffFile);
        var earlier = TariffFile.Read(tariffPath);
        var spec = data.LoadSpec(earlier, given);
        var outPath = given.GetValue(outFile);
        var format = outPath is null ? "" : TariffOutput.RequireFormat(outPath);
        OutFile.Check(
            outPath,
            [tariffPath, data.SpecPath(given), spec.Located.Policies.File, spec.Located.Claims?.File]
        );
        var options = new ReviewOptions
        {
            To = given.GetValue(to) ?? "",
            Until = data.Until(given),
            Complement = given.GetValue(complement),
        };

        Protos.Rates.V1.Tariff tariff;
        using (var progress = new Progress())
        {
            var stages = new LocalStages(LaterDataFlags.Read(spec.Located, earlier, progress), progress.Detail);
            var fitting = new FitOptions(Score: outPath is not null, Progress: (stage, _) => progress.Stage(stage));
            tariff = await Reviewing.RunAsync(earlier, spec.Stored, options, stages, fitting, cancel);
        }

        var fit = tariff.Fit;
        if (outPath is not null)
        {
            TariffOutput.Save(tariff, outPath, format);
        }

        var warnings = fit
            .Warnings.Union(fit.Review.Indication.Warnings)
            .Union(fit.Review.Comparison.Warnings)
            .ToList();
        if (given.GetValue(json))
        {
            Output.Json(fit.Review, warnings: warnings);
        }
        else
        {
            var trends = Figures.Trends(tariff);
            Output.Tables([.. trends, .. Figures.Indication(fit.Review.Indication), .. Figures.Review(fit.Review)]);
        }

        Output.Warn(warnings);
    }
}
