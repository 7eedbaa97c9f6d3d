using Google.Protobuf;
using Ratebook.Protos.Common.V1;
using Ratebook.Protos.Tariffs.V1;
using Ratebook.Quotation;
using Ratebook.Rating.Documents;

namespace Ratebook.Host.Commands.Remote;

/// <summary>A server's answer, as the message for --json and as a table for people.</summary>
internal sealed record RemoteResult(IMessage Message, Figure Table)
{
    public static RemoteResult Versions(IMessage message, params IEnumerable<TariffVersion> versions)
    {
        string[] header = ["Version", "State", "Effective", "Made by", "Approved by", "Id", "Revision"];
        return new(message, new Figure("Versions", header, [.. versions.Select(Row)], TextColumns: 6));
    }

    public static RemoteResult Audit(ListAuditEntriesResponse trail)
    {
        string[] header = ["Time (UTC)", "Who", "Action", "Detail"];
        return new(trail, new Figure("Audit trail", header, [.. trail.Entries.Select(Row)], TextColumns: 4));
    }

    public static RemoteResult Carried(CarryExperienceResponse response)
    {
        var outcome = response.Experience;
        List<string[]> rows =
        [
            ["Carried", $"{outcome.Carried}"],
            ["Carried just now", $"{outcome.Added}"],
            ["Reversed just now", $"{outcome.Reversed}"],
            ["Already held", $"{outcome.AlreadyHeld}"],
            ["Left behind", $"{outcome.LeftBehind}"],
            .. outcome.Reasons.Select(Row),
        ];
        return new(response, new Figure("Experience of earlier versions", ["", "Records"], rows));
    }

    public static RemoteResult Erasures(IMessage message, IEnumerable<Erasure> erasures)
    {
        string[] header = ["Time (UTC)", "Who", "What", "Count"];
        return new(message, new Figure("Erasures", header, [.. erasures.Select(Row)], TextColumns: 3));
    }

    private static string[] Row(LeftBehind left) =>
        [$"{TariffCovers.Prefix(left.Cover)}Left in version {left.Version}. {left.Reason}", $"{left.Records}"];

    private static string[] Row(Erasure entry) =>
        [$"{entry.Time.ToDateTime():yyyy-MM-dd HH:mm:ss}", entry.Actor, entry.Scope, $"{entry.Count}"];

    private static string[] Row(TariffVersion version) =>
        [
            $"{version.Name}@{version.Number}",
            version.InForce ? "in force" : version.State.ToString().ToLowerInvariant(),
            string.Join(", ", version.EffectiveDates),
            version.CreatedBy,
            version.ApprovedBy,
            version.TariffId,
            $"{version.Revision}",
        ];

    private static string[] Row(AuditEntry entry) =>
        [$"{entry.Time.ToDateTime():yyyy-MM-dd HH:mm:ss}", entry.Actor, entry.Action, entry.Detail];
}
