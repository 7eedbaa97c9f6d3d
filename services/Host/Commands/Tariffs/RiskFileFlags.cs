using System.CommandLine;
using Ratebook.Core;
using Ratebook.Host.Terminal;
using Ratebook.Quotation;
using Ratebook.Rating.Documents;

namespace Ratebook.Host.Commands.Tariffs;

/// <summary>What a command has found for each row of a file of risks.</summary>
/// <param name="Refusals">By row: why it has no result, or null.</param>
/// <param name="WriteCsv">Writes the rows with their results.</param>
/// <param name="WriteJson">Writes the results and the warnings.</param>
internal sealed record RowResults(
    IEnumerable<string?> Refusals,
    Action<Stream> WriteCsv,
    Action<Stream, List<Notice>> WriteJson
);

/// <summary>Adds the arguments of a command that takes a tariff and a file of risks, and does its reading and writing.</summary>
internal sealed class RiskFileFlags(Command command, string jsonHelp)
{
    private const int MaxRefusalsShown = 10;

    private readonly Argument<string> tariffFile = command.Tariff();
    private readonly Argument<string> risksFile = command.Argument(
        "RISKS",
        $"The tariff's columns, and optionally exposure, {HistoryColumns.StandardYears}, "
            + $"{HistoryColumns.StandardClaims} and {HistoryColumns.StandardExpected}. - is standard input."
    );
    private readonly Option<string> outFile = command.Option<string>(
        "--out",
        "Write here, not to standard output.",
        "FILE"
    );
    private readonly Option<bool> json = command.Option<bool>("--json", jsonHelp);
    private readonly ReadFlags reader = new(command);

    /// <summary>Returns the exit status. <paramref name="done"/> says what a row that is not refused was, as "priced".</summary>
    public async Task<int> RunAsync(
        ParseResult given,
        Func<RiskTable, RowResults> evaluate,
        string done,
        CancellationToken cancel
    )
    {
        var tariffPath = given.GetRequiredValue(tariffFile);
        var risksPath = given.GetRequiredValue(risksFile);
        var outPath = given.GetValue(outFile);
        OutFile.Check(outPath, tariffPath, risksPath);
        InputException.Unless(
            outPath is null || TariffFile.FormatOf(outPath) is not ("xlsx" or "html"),
            "The result is written as CSV or JSON. Name the file .csv or .json.",
            "out"
        );

        using var progress = new Progress();
        progress.Stage("Reading the risks");
        var readingTariff = Task.Run(() => new CheckedProduct(TariffFile.Read(tariffPath)), cancel);
        var table = reader.Read(risksPath, given, progress);
        var risks = new RiskTable(await readingTariff, table);

        progress.Stage("Rating");
        var results = evaluate(risks);
        var warnings = risks.Warnings();
        WriteTo(outPath, stream =>
        {
            if (given.GetValue(json))
            {
                results.WriteJson(stream, warnings);
                return;
            }

            // Standard output goes to programs, and a file may go to Excel.
            if (outPath is not null)
            {
                ResultCsv.WriteMarkIfNeeded(risks, results.Refusals, stream);
            }

            results.WriteCsv(stream);
        });
        Output.Warn(warnings);
        return ReportRefusals(risks, results.Refusals, done);
    }

    private static void WriteTo(string? path, Action<Stream> write)
    {
        if (path is not null)
        {
            OutFile.Write(path, write);
            return;
        }

        using var output = Output.Open();
        write(output);
    }

    private static int ReportRefusals(RiskTable risks, IEnumerable<string?> refusals, string done)
    {
        var refused = 0;
        foreach (var (row, reason) in refusals.Index().Where(pair => pair.Item is not null))
        {
            refused++;
            if (refused <= MaxRefusalsShown)
            {
                Output.Error($"{risks.Table.Name}, row {risks.Table.LineOf(row)}: {reason}");
            }
        }

        if (refused == 0)
        {
            return ExitStatus.Done;
        }

        Output.Note(
            $"{Wording.Count(refused, "row")} refused, {Wording.Number(risks.Table.RowCount - refused)} {done}."
        );
        return ExitStatus.Refused;
    }
}
