using BitFaster.Caching.Lru;
using Ratebook.Core;
using Ratebook.Credibility.Grains;
using Ratebook.Credibility.Store;

namespace Ratebook.Credibility;

/// <summary>A record as a caller sent it.</summary>
/// <param name="Record">The record.</param>
/// <param name="IsConfirmed">The caller vouches for it, however unlikely it is.</param>
/// <param name="Place">What a refusal starts with, such as its file and row.</param>
internal sealed record Submitted(LedgerRecord Record, bool IsConfirmed, string Place = "");

/// <summary>Checks records against their classes before any of them counts.</summary>
internal sealed class RecordReview(SchemeStore schemes, Ledger ledger, RiskClasses classes)
{
    private const int MaxSchemesInMemory = 32;
    private const int MaxParallelClasses = 32;

    private readonly ConcurrentLru<string, ClassSpellings> spellingsOfScheme = new(MaxSchemesInMemory);

    /// <summary>The records, each with its class as quotes spell it.</summary>
    public async Task<LedgerRecord[]> CheckAsync(Submitted[] submitted, CancellationToken cancel)
    {
        var spelt = new Submitted[submitted.Length];
        foreach (var (index, entry) in submitted.Index())
        {
            spelt[index] = await WithKnownClassAsync(entry, cancel);
        }

        var unconfirmed = spelt
            .GroupBy(entry => (entry.Record.SchemeId, entry.Record.Class))
            .Where(ofClass => ofClass.Any(entry => !entry.IsConfirmed));
        var options = new ParallelOptions { MaxDegreeOfParallelism = MaxParallelClasses, CancellationToken = cancel };
        await Parallel.ForEachAsync(unconfirmed, options, RequirePlausibleAsync);
        return Array.ConvertAll(spelt, entry => entry.Record);
    }

    public async ValueTask<LedgerRecord> WithKnownClassAsync(LedgerRecord record, CancellationToken cancel)
    {
        if (!spellingsOfScheme.TryGet(record.SchemeId, out var spellings))
        {
            spellings = new ClassSpellings(await schemes.TariffClassesAsync(record.SchemeId, cancel));
            spellingsOfScheme.AddOrUpdate(record.SchemeId, spellings);
        }

        return record with
        {
            Class = spellings.Find(record.Class),
        };
    }

    private async ValueTask<Submitted> WithKnownClassAsync(Submitted entry, CancellationToken cancel)
    {
        try
        {
            return entry with { Record = await WithKnownClassAsync(entry.Record, cancel) };
        }
        catch (InputException refusal) when (refusal.Field == "experience.class" && entry.Place.Length > 0)
        {
            throw new InputException(entry.Place + refusal.Message);
        }
    }

    /// <summary>Each record is judged as if those before it had counted.</summary>
    private async ValueTask RequirePlausibleAsync(IEnumerable<Submitted> ofClass, CancellationToken cancel)
    {
        var first = ofClass.First().Record;
        var standing = await classes.ReadAsync(first.SchemeId, first.Class, cancel);
        foreach (var (record, isConfirmed, place) in ofClass)
        {
            // A request that is sent again has counted already, and must get the answer that it missed.
            if (
                !isConfirmed
                && Plausibility.Doubt(standing, record) is { } doubt
                && await ledger.EarlierAsync(record, cancel) is null
            )
            {
                throw new InputException(
                    $"{place}{doubt} If that is right, send it again as confirmed.",
                    "confirmed",
                    Refusal.Precondition
                );
            }

            standing = standing with
            {
                Weight = standing.Weight + record.Weight,
                Claims = standing.Claims + record.Claims,
            };
        }
    }
}
