using System.CommandLine;
using Ratebook.Host.Terminal;
using Ratebook.Protos.Rates.V1;
using Ratebook.Rating.Documents;
using Ratebook.Rating.Fitting;
using Ratebook.Rating.Specs;

namespace Ratebook.Host.Commands.Fitting;

internal sealed class FitCommand(Command command)
{
    private readonly Argument<string> specFile = command.Argument(
        "SPEC",
        "The YAML spec. 'ratebook sample' and 'ratebook init' write one."
    );
    private readonly Option<string> outFile = command.Option<string>(
        "--out",
        "Write the tariff here. The ending .xlsx or .csv gives a rate table, and .html a report.",
        "TARIFF"
    );
    private readonly Option<bool> diagnostics = command.Option<bool>(
        "--diagnostics",
        "Also test each factor by likelihood ratio, and bootstrap the tail's fit."
    );
    private readonly Option<bool> json = command.Json();
    private readonly DataFlags data = new(command);

    public static Command Create()
    {
        var command = new Command("fit", "Fit a spec: tail, frequency and severity, then the rate table.");
        command.SetAction(new FitCommand(command).RunAsync);
        return command;
    }

    private async Task RunAsync(ParseResult given, CancellationToken cancel)
    {
        var asJson = given.GetValue(json);
        WarmUp.Start(rendersTables: !asJson);
        var specPath = given.GetRequiredValue(specFile);
        var spec = data.LoadSpec(specPath, given);
        var outPath = given.GetValue(outFile);
        var located = spec.Located;
        string?[] inputs = [specPath, located.Policies.File, located.Claims?.File, located.Complement?.File];
        OutFile.Check(
            outPath,
            [.. inputs, .. LookupFile.PathsOf(located, specPath), .. ReviewFiles.PathsOf(located, specPath)]
        );

        var options = new FitOptions(given.GetValue(diagnostics), Score: outPath is not null);
        var tariff = await FitAsync(spec, options, cancel);
        if (outPath is not null)
        {
            OutFile.Write(outPath, file => TariffFile.Write(tariff, file, TariffFile.FormatOf(outPath)));
        }

        if (asJson)
        {
            PrintJson(tariff);
        }
        else
        {
            PrintTables(tariff);
        }

        Output.Warn(
            tariff
                .Fit.Warnings.Concat(tariff.Fit.Validation?.Warnings ?? [])
                .Concat(tariff.Fit.Indication?.Warnings ?? [])
        );
    }

    private static async Task<Tariff> FitAsync(LoadedSpec spec, FitOptions options, CancellationToken cancel)
    {
        using var progress = new Progress();
        var stages = new LocalStages(DataFlags.Read(spec.Located, progress), progress.Detail);
        var reporting = options with { Progress = (stage, _) => progress.Stage(stage) };
        return await TariffFitting.FitAsync(spec.Stored, stages, reporting, cancel);
    }

    // The fit's fields come first, at the top level. The rest of the tariff follows as one more field.
    private static void PrintJson(Tariff tariff)
    {
        var rates = new Tariff(tariff) { Fit = null };
        Output.Json(tariff.Fit, writer =>
        {
            writer.WritePropertyName("tariff");
            MessageJson.Write(writer, rates);
        });
    }

    private static void PrintTables(Tariff tariff)
    {
        var fit = tariff.Fit;
        var holdoutScores = tariff.Spec.Holdout is null ? null : fit.Validation;
        Output.Tables([
            .. Figures.Models(tariff),
            .. Figures.Rates(tariff),
            .. holdoutScores is null ? Figures.Charged(fit.Charged) : Figures.Validation(holdoutScores),
            .. Figures.Effects(fit.Effects),
            .. Figures.Indication(fit.Indication),
        ]);
    }
}
