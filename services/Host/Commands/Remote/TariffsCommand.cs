using System.CommandLine;
using Ratebook.Host.Commands.Tariffs;
using Ratebook.Host.Terminal;
using Ratebook.Protos.Tariffs.V1;

namespace Ratebook.Host.Commands.Remote;

/// <summary>The life of a tariff on a server. Each subcommand changes the server with at most one call.</summary>
internal static class TariffsCommand
{
    public static Command Create() =>
        new("tariffs", "Work with the versions on a running server. A token or API key goes in RATEBOOK_TOKEN.")
        {
            List(),
            Push(),
            Pull(),
            Copy(),
            Adjust(),
            Approve(),
            Publish(),
            Carry(),
            Retire(),
            Audit(),
        };

    private static Command List()
    {
        var command = new Command("list", "List the versions.");
        return command.OnServer(
            async (server, _) =>
            {
                var versions = await server.ListAsync();
                return RemoteResult.Versions(new ListTariffsResponse { Versions = { versions } }, versions);
            }
        );
    }

    private static Command Push()
    {
        var command = new Command("push", "Make a draft from a tariff file or a rate table.");
        var tariffFile = command.Tariff();
        return command.OnServer(
            async (server, given) =>
            {
                var response = await server.UploadAsync(given.GetRequiredValue(tariffFile));
                return RemoteResult.Versions(response, response.Version);
            }
        );
    }

    private static Command Pull()
    {
        var command = new Command("pull", "Write a version to a file.");
        var outFile = command.Option<string>(
            "--out",
            "A name that ends in .json, .xlsx, .csv or .html.",
            "FILE",
            required: true
        );
        return command.OnVersion(
            async (server, version, given) =>
            {
                var path = given.GetRequiredValue(outFile);
                await server.DownloadAsync(version.TariffId, TariffOutput.RequireFormat(path), path);
                Output.Note($"Wrote {path}.");
                return null;
            }
        );
    }

    private static Command Copy()
    {
        var command = new Command("copy", "Make a new draft from a version.");
        return command.OnVersion(
            async (server, version, _) =>
            {
                var response = await server.Client.CopyTariffAsync(new() { TariffId = version.TariffId });
                return RemoteResult.Versions(response, response.Version);
            }
        );
    }

    private static Command Adjust()
    {
        var command = new Command("adjust", "Change a draft. Options apply in the order listed.");
        var adjustments = new AdjustmentFlags(command);
        return command.OnVersion(
            async (server, version, given) =>
            {
                var request = new AdjustTariffRequest
                {
                    TariffId = version.TariffId,
                    Revision = version.Revision,
                    Adjustments = { adjustments.Read(given) },
                };
                var response = await server.Client.AdjustTariffAsync(request);
                return RemoteResult.Versions(response, response.Version);
            }
        );
    }

    private static Command Approve()
    {
        var command = new Command("approve", "Approve a draft that passes the checks.");
        var acknowledged = command.Acknowledge();
        var note = Note(command);
        var revision = command.Option<int?>(
            "--revision",
            "The revision that you reviewed. Default: the present one.",
            "N"
        );
        return command.OnVersion(
            async (server, version, given) =>
            {
                var draft = await server.Client.GetTariffAsync(new() { TariffId = version.TariffId });
                Output.Warn(draft.Warnings);

                var request = new ApproveTariffRequest
                {
                    TariffId = version.TariffId,
                    Revision = given.GetValue(revision) ?? version.Revision,
                    AcknowledgedWarnings = { given.GetValue(acknowledged) ?? [] },
                    Note = given.GetValue(note) ?? "",
                };
                var response = await server.Client.ApproveTariffAsync(request);
                return RemoteResult.Versions(response, response.Version);
            }
        );
    }

    private static Command Publish()
    {
        var command = new Command(
            "publish",
            "Put an approved version in force. Publishing an earlier one again goes back to it."
        );
        var date = command.Option<string>("--effective", "The first day. Default today (UTC).", "DATE");
        var acknowledged = command.Acknowledge();
        var note = Note(command);
        return command.OnVersion(
            async (server, version, given) =>
            {
                var request = new PublishTariffRequest
                {
                    TariffId = version.TariffId,
                    EffectiveDate = given.GetValue(date) ?? "",
                    AcknowledgedWarnings = { given.GetValue(acknowledged) ?? [] },
                    Note = given.GetValue(note) ?? "",
                };
                var response = await server.Client.PublishTariffAsync(request);
                if (response.Experience is { Summary.Length: > 0 } experience)
                {
                    Output.Note(experience.Summary);
                }

                return RemoteResult.Versions(response, response.Version);
            }
        );
    }

    private static Command Carry()
    {
        var command = new Command(
            "carry",
            "Carry the experience recorded under earlier versions to a published one. Nothing counts twice."
        );
        return command.OnVersion(
            async (server, version, _) =>
            {
                var response = await server.Client.CarryExperienceAsync(new() { TariffId = version.TariffId });
                return RemoteResult.Carried(response);
            }
        );
    }

    private static Command Retire()
    {
        var command = new Command("retire", "Withdraw a version for good.");
        var note = Note(command);
        return command.OnVersion(
            async (server, version, given) =>
            {
                var request = new RetireTariffRequest
                {
                    TariffId = version.TariffId,
                    Note = given.GetValue(note) ?? "",
                };
                var response = await server.Client.RetireTariffAsync(request);
                return RemoteResult.Versions(response, response.Version);
            }
        );
    }

    private static Command Audit()
    {
        var command = new Command("audit", "Show who did what to a version.");
        return command.OnVersion(
            async (server, version, _) =>
            {
                var request = new ListAuditEntriesRequest
                {
                    TariffId = version.TariffId,
                    PageSize = TariffServer.MaxPageSize,
                };
                return RemoteResult.Audit(await server.Client.ListAuditEntriesAsync(request));
            }
        );
    }

    private static Option<string> Note(Command command) =>
        command.Option<string>("--note", "For the audit trail.", "TEXT");
}
