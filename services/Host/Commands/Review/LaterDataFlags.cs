using System.CommandLine;
using Ratebook.Core;
using Ratebook.Host.Commands.Fitting;
using Ratebook.Host.Terminal;
using Ratebook.Protos.Rates.V1;
using Ratebook.Protos.Spec.V1;
using Ratebook.Rating.Data;
using Ratebook.Rating.Lifecycle;
using Ratebook.Rating.Scoring;
using Ratebook.Tables;

namespace Ratebook.Host.Commands.Review;

/// <summary>Adds the options that name later data for a tariff to a command.</summary>
internal sealed class LaterDataFlags(Command command, string specHelp)
{
    private readonly DataFlags data = new(command);
    private readonly Option<string> specFile = command.Option<string>("--spec", specHelp, "SPEC");
    private readonly Option<string> until = command.Option<string>(
        "--until",
        "The last day observed in the data, if the tariff's spec has 'policies.until'.",
        "DATE"
    );

    public static PortfolioFiles Read(Spec located, Tariff? tariff, Progress progress, params string[] otherColumns) =>
        DataFlags.Read(located, progress, [.. otherColumns, .. tariff is null ? [] : ScoringRoles.ColumnsOf(tariff)]);

    public Table ReadWhole(string path, ParseResult given) => data.ReadWhole(path, given);

    public string Until(ParseResult given) => given.GetValue(until) ?? "";

    public string? SpecPath(ParseResult given) => given.GetValue(specFile);

    public bool NamesData(ParseResult given) => SpecPath(given) is not null || data.Policies(given) is not null;

    /// <summary>The spec of --spec, or else the tariff's own, with the files of the options.</summary>
    public LoadedSpec LoadSpec(Tariff? tariff, ParseResult given)
    {
        if (SpecPath(given) is { } path)
        {
            return data.LoadSpec(path, given);
        }

        if (tariff is null || CarryOver.SpecOf(tariff) is not { } spec)
        {
            throw new InputException(
                "This needs the data's columns: give --spec, or a tariff that was fitted.",
                "spec"
            );
        }

        InputException.Unless(
            data.Policies(given) is not null && (spec.Claims is null || data.Claims(given) is not null),
            $"Name the new data with {(spec.Claims is null ? "--policies" : "--policies and --claims")}.",
            "policies"
        );

        // These are other files than those fitted, and may have another separator or encoding.
        spec.Policies.Read = null;
        spec.Claims?.Read = null;
        var located = data.Locate(spec, given);
        var stored = located.Clone();
        stored.Policies.File = Path.GetFileName(located.Policies.File);
        stored.Claims?.File = Path.GetFileName(located.Claims.File);
        return new LoadedSpec(stored, located);
    }
}
