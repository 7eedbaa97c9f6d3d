using System.Globalization;
using Orleans.Storage;
using Ratebook.Credibility.Store;

namespace Ratebook.Credibility.Grains;

/// <summary>The persistent state of a class's grain.</summary>
internal sealed class ClassLedger
{
    /// <summary>What is committed. Null if there is no such scheme.</summary>
    public ClassBook? Book { get; set; }

    /// <summary>The records for the next write to add. It leaves here those that it could not.</summary>
    public LedgerRecord[] Unsaved { get; set; } = [];

    /// <summary>What became of the records of the last write.</summary>
    public IReadOnlyList<Receipt> Receipts { get; set; } = [];
}

/// <summary>
/// Orleans' storage for a class, over the ledger's tables. A write adds rows and does not replace the state. The ETag
/// is the class's revision.
/// </summary>
internal sealed class LedgerStorage(Ledger ledger, LedgerWriter writer) : IGrainStorage
{
    public const string Name = "ledger";

    public Task ReadStateAsync<T>(string stateName, GrainId grainId, IGrainState<T> grainState) =>
        StoreException.GuardAsync(() => ReadAsync(grainId, (IGrainState<ClassLedger>)grainState));

    public Task WriteStateAsync<T>(string stateName, GrainId grainId, IGrainState<T> grainState) =>
        StoreException.GuardAsync(() => WriteAsync(grainId, (IGrainState<ClassLedger>)grainState));

    public Task ClearStateAsync<T>(string stateName, GrainId grainId, IGrainState<T> grainState) =>
        throw new NotSupportedException("Nothing is ever deleted from a ledger.");

    private static void Keep(IGrainState<ClassLedger> stored, ClassLedger state)
    {
        stored.State = state;
        stored.RecordExists = state.Book is not null;
        stored.ETag = state.Book?.Standing.Revision.ToString(CultureInfo.InvariantCulture);
    }

    private async Task ReadAsync(GrainId grainId, IGrainState<ClassLedger> stored) =>
        Keep(stored, new ClassLedger { Book = await LoadAsync(grainId) });

    private async Task WriteAsync(GrainId grainId, IGrainState<ClassLedger> stored)
    {
        if (stored.State is not { Book: { } before, Unsaved: var records })
        {
            throw new InvalidOperationException("A class must be read before it is written.");
        }

        var (standing, receipts) = await writer.AppendAsync(before.Standing, records);
        var unsaved = records[receipts.Count..];

        // Any other outcome may come of a write that this activation has not seen, and a reversal may empty a period.
        var wereAllAdded =
            unsaved.Length == 0
            && receipts.All(receipt => receipt is { Outcome: Outcome.Recorded, Stored.Reverses: "" });
        var after = wereAllAdded ? before.With(records, standing) : await LoadAsync(grainId);
        Keep(
            stored,
            new ClassLedger
            {
                Book = after,
                Unsaved = unsaved,
                Receipts = receipts,
            }
        );
    }

    private Task<ClassBook?> LoadAsync(GrainId grainId)
    {
        var (schemeId, name) = RiskClassGrain.Parse(grainId);
        return ledger.BookAsync(schemeId, name);
    }
}
