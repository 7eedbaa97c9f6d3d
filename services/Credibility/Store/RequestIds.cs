namespace Ratebook.Credibility.Store;

/// <summary>
/// A request id belongs to its caller, yet the ledger keeps each record under one key. The first caller's id is its
/// record's key, and a later caller's is qualified by its owner.
/// </summary>
internal static class RequestIds
{
    /// <summary>No caller can send this in an id.</summary>
    private const char Separator = '\n';

    public static string Qualified(string requestId, string owner) => requestId + Separator + owner;

    public static string AsSent(string key) => key.Split(Separator)[0];

    /// <summary>Whether a stored record's id is the requester's own, so that the request is a retry or a mistake.</summary>
    public static bool IsSameCaller(LedgerRecord stored, LedgerRecord requested)
    {
        if (requested.Owner.Length == 0 || stored.Owner == requested.Owner)
        {
            return true;
        }

        // A record from before there were owners must not count again, whoever repeats it.
        return stored.Owner.Length == 0 && (stored.Author == requested.Author || stored.HasContentOf(requested));
    }
}
