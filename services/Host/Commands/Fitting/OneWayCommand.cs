using System.CommandLine;
using Ratebook.Host.Terminal;
using Ratebook.Protos.Tariffs.V1;
using Ratebook.Rating;
using Ratebook.Rating.Data;
using Ratebook.Rating.Documents;
using Ratebook.Rating.Fitting;
using Ratebook.Rating.Scoring;
using Ratebook.Rating.Specs;

namespace Ratebook.Host.Commands.Fitting;

internal sealed class OneWayCommand(Command command)
{
    private readonly Argument<string> specFile = command.Argument(
        "SPEC",
        "The YAML spec. Without a 'frequency' in it, only what was observed is shown."
    );
    private readonly Argument<string> column = command.Argument("COLUMN", "Any column of the policy file.");
    private readonly Option<string> cover = command.Cover("The cover to show. Default: all together.");
    private readonly Option<bool> json = command.Json();
    private readonly DataFlags data = new(command);

    public static Command Create()
    {
        var command = new Command(
            "one-way",
            "Show exposure, claims, frequency, severity and pure premium by any column, observed against fitted."
        );
        command.SetAction(new OneWayCommand(command).RunAsync);
        return command;
    }

    private async Task RunAsync(ParseResult given, CancellationToken cancel)
    {
        using var progress = new Progress();
        var (whole, located) = data.LoadSpec(given.GetRequiredValue(specFile), given);
        var spec = whole.ForCover(given.GetValue(cover) ?? "");
        var columnName = given.GetRequiredValue(column);
        var files = DataFlags.Read(located, progress, [columnName]);

        // Asking for the column refuses an unknown name before the fit takes its time.
        _ = files.Policies.Column(columnName);

        var stages = new LocalStages(files, progress.Detail);
        var options = new FitOptions(Progress: (stage, _) => progress.Stage(stage));
        var hasModels = spec.Frequency is not null || spec.Covers.Any(each => each.Frequency is not null);
        var tariff = !hasModels ? null : await TariffFitting.FitAsync(spec, stages, options, cancel);

        var book = Dataset.Of(files, spec).Book;
        var result = new GetOneWayResponse { Table = OneWays.Beside(book, columnName, spec, tariff, cancel).Table };
        result.Warnings.Add(tariff?.Fit.Warnings ?? book.Warnings.Select(Warnings.ToWarning));
        Output.Result(given.GetValue(json), result, result.Warnings, () => [Figures.OneWay(result.Table)]);
    }
}
