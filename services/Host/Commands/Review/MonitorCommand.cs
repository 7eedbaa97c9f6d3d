using System.CommandLine;
using Ratebook.Host.Terminal;
using Ratebook.Rating.Documents;
using Ratebook.Rating.Review;

namespace Ratebook.Host.Commands.Review;

internal sealed class MonitorCommand(Command command)
{
    private readonly Argument<string> tariffFile = command.Tariff();
    private readonly Option<string[]> by = command.List("--by", "Further columns to show the experience by.", "A,B");
    private readonly Option<bool> json = command.Json();
    private readonly LaterDataFlags data = new(command, "Take the column roles from this spec, not from the tariff's.");

    public static Command Create()
    {
        var command = new Command("monitor", "Set a tariff against later experience, and say what needs attention.");
        var monitor = new MonitorCommand(command);
        command.SetAction((given, cancel) => Task.Run(() => monitor.Run(given, cancel), cancel));
        return command;
    }

    private void Run(ParseResult given, CancellationToken cancel)
    {
        var tariff = TariffFile.Read(given.GetRequiredValue(tariffFile));
        var spec = data.LoadSpec(tariff, given).Located;
        var columns = given.GetValue(by) ?? [];
        Protos.Review.V1.Monitoring result;
        using (var progress = new Progress())
        {
            var files = LaterDataFlags.Read(spec, tariff, progress, columns);
            progress.Stage("Monitoring");
            result = TariffMonitor.Run(tariff, files, spec, new MonitorOptions(columns, data.Until(given)), cancel);
        }

        Output.Result(given.GetValue(json), result, result.Warnings, () => Figures.Monitoring(result));
    }
}
