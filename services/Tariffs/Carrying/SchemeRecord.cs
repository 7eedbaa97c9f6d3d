using System.Security.Cryptography;
using System.Text;
using System.Text.RegularExpressions;
using Ratebook.Protos.Credibility.V1;

namespace Ratebook.Tariffs.Carrying;

/// <summary>A record that was added to a scheme after its start: an original, or the carried copy of one.</summary>
internal sealed partial record SchemeRecord(string SchemeId, LedgerEntry Entry)
{
    private const int IdBytes = 16;

    public bool IsCopy { get; } = CopyId().IsMatch(Entry.RequestId);

    /// <summary>The same for an original and all its copies. It is the request id of each copy.</summary>
    public string Identity { get; } = CopyId().IsMatch(Entry.RequestId) ? Entry.RequestId : IdOfCopies(SchemeId, Entry);

    public bool IsReversed => Entry.ReversedBy.Length > 0;

    /// <summary>The same for one request that its caller has sent to several schemes.</summary>
    public (string Author, string RequestId, string Class, string Period, double Weight, double Claims) Request =>
        (Entry.Author, Entry.RequestId, Entry.Class, Entry.Period, Entry.Weight, Entry.Claims);

    // Callers may share a request id, so only the class and the revision identify a record.
    private static string IdOfCopies(string schemeId, LedgerEntry entry)
    {
        var name = FormattableString.Invariant($"{schemeId}\0{entry.Class}\0{entry.Revision}");
        return "carried/" + Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(name)), 0, IdBytes);
    }

    [GeneratedRegex("^carried/[0-9a-f]{32}$")]
    private static partial Regex CopyId();
}
