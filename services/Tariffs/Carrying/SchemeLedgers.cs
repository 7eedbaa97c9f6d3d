using Ratebook.Protos.Credibility.V1;

namespace Ratebook.Tariffs.Carrying;

/// <summary>The calls to Credibility that carrying needs. Each is safe to repeat.</summary>
internal sealed class SchemeLedgers(CredibilityService.CredibilityServiceClient credibility)
{
    private const int PageSize = 1000;
    private const string OpeningPrefix = "opening/";

    /// <summary>A scheme's records, oldest first, without its opening experience and without reversals.</summary>
    public async Task<IEnumerable<SchemeRecord>> ReadAsync(string schemeId, CancellationToken cancel)
    {
        var found = await credibility.GetSchemeAsync(new() { SchemeId = schemeId }, cancellationToken: cancel);
        bool IsOpening(LedgerEntry entry) =>
            entry.CreateTime.Equals(found.Scheme.CreateTime)
            && entry.RequestId.StartsWith(OpeningPrefix, StringComparison.Ordinal);

        // The ledger is listed newest first, so the opening experience, which can be far longer, need not be read.
        List<LedgerEntry> entries = [];
        var request = new ListLedgerRequest { SchemeId = schemeId, PageSize = PageSize };
        do
        {
            var page = await credibility.ListLedgerAsync(request, cancellationToken: cancel);
            entries.AddRange(page.Entries.Where(entry => entry.Reverses.Length == 0 && !IsOpening(entry)));
            request.PageToken = page.Entries.Any(IsOpening) ? "" : page.NextPageToken;
        } while (request.PageToken.Length > 0);

        // A record that arrives meanwhile pushes another onto the next page too.
        var distinct = entries.DistinctBy(entry => (entry.Class, entry.Revision));
        return distinct.Reverse().Select(entry => new SchemeRecord(schemeId, entry));
    }

    /// <summary>Returns how many of the copies were new.</summary>
    public async Task<int> AddAsync(List<RecordExperienceStreamRequest> copies, CancellationToken cancel)
    {
        if (copies.Count == 0)
        {
            return 0;
        }

        using var call = credibility.RecordExperienceStream(cancellationToken: cancel);
        foreach (var copy in copies)
        {
            await call.RequestStream.WriteAsync(copy, cancel);
        }

        await call.RequestStream.CompleteAsync();
        return (await call).Recorded;
    }

    public async Task ReverseAsync(SchemeRecord record, CancellationToken cancel)
    {
        var request = new ReverseExperienceRequest
        {
            SchemeId = record.SchemeId,
            RequestId = $"{record.Identity}/reversal",
            Reverses = record.Entry.RequestId,
            Class = record.Entry.Class,
            Revision = record.Entry.Revision,
            Note = "It was reversed under another version, or recorded under two.",
        };
        await credibility.ReverseExperienceAsync(request, cancellationToken: cancel);
    }
}
