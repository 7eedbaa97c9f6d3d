using Orleans.Concurrency;
using Ratebook.Credibility.Following;
using Ratebook.Credibility.Store;
using Ratebook.ServiceDefaults.Following;

namespace Ratebook.Credibility.Grains;

/// <summary>A risk class of a scheme. Every call is safe to repeat, and gives null for an unknown scheme.</summary>
[Alias("risk-class")]
internal interface IRiskClassGrain : IGrainWithStringKey
{
    /// <summary>Answers from memory, also during a write, unless the database may know better.</summary>
    [AlwaysInterleave, Alias("read")]
    Task<ClassStanding?> ReadAsync();

    /// <summary>The same, with the periods.</summary>
    [AlwaysInterleave, Alias("read-book")]
    Task<ClassBook?> ReadBookAsync();

    /// <summary>Reads the database if memory may be out of date. It takes its turn among the writes.</summary>
    [Alias("refresh")]
    Task<ClassBook?> RefreshAsync();

    [Alias("record")]
    Task<Recording?> RecordAsync(LedgerRecord[] records);
}

/// <summary>A receipt for each record, and the class after them.</summary>
[GenerateSerializer, Immutable, Alias("recording")]
internal sealed record Recording(ClassStanding Standing, Receipt[] Receipts);

/// <summary>
/// Holds a class's totals and periods. Orleans may briefly run two of these for a class. The ledger's revision check
/// then keeps their writes apart, and the silo's copy of the scheme tells each of the other's.
/// </summary>
internal sealed class RiskClassGrain(
    [PersistentState("class", LedgerStorage.Name)] IPersistentState<ClassLedger> ledger,
    SiloCopies copies
) : Grain, IRiskClassGrain
{
    private const char Separator = '\n';
    private const int MaxAttempts = 20;

    private SchemeFollower? follower;

    /// <summary>The follower's copy when the class was last read. A new copy means that the database was rewound.</summary>
    private SchemeCopy? readUnder;

    private string SchemeId => Parse(this.GetGrainId()).SchemeId;

    public static string Key(string schemeId, string name) => schemeId + Separator + name;

    public static (string SchemeId, string Name) Parse(GrainId grainId)
    {
        var parts = grainId.Key.ToString().Split(Separator, 2);
        return (parts[0], parts[1]);
    }

    public override Task OnActivateAsync(CancellationToken cancellationToken)
    {
        Follow();
        return Task.CompletedTask;
    }

    public override Task OnDeactivateAsync(DeactivationReason reason, CancellationToken cancellationToken)
    {
        if (follower is not null)
        {
            copies.Leave(SchemeId);
        }

        return Task.CompletedTask;
    }

    public async Task<ClassStanding?> ReadAsync() => (await ReadBookAsync())?.Standing;

    public async Task<ClassBook?> ReadBookAsync() =>
        CurrentBook() ?? await this.AsReference<IRiskClassGrain>().RefreshAsync();

    public async Task<ClassBook?> RefreshAsync()
    {
        if (CurrentBook() is { } current)
        {
            return current;
        }

        var copy = follower?.Copy;
        await ledger.ReadStateAsync();
        readUnder = copy;
        Follow();
        return ledger.State.Book;
    }

    public async Task<Recording?> RecordAsync(LedgerRecord[] records)
    {
        if (await RefreshAsync() is not { } before)
        {
            return null;
        }

        ledger.State = new ClassLedger { Book = before, Unsaved = records };
        var receipts = new List<Receipt>();

        // Records stay unsaved only if another activation has taken their revision.
        for (var attempt = 0; attempt < MaxAttempts; attempt++)
        {
            await ledger.WriteStateAsync();
            receipts.AddRange(ledger.State.Receipts);
            if (ledger.State is { Unsaved: [], Book: { } after })
            {
                return new Recording(after.Standing, [.. receipts]);
            }
        }

        throw new TimeoutException("Another activation keeps writing to this class.");
    }

    private void Follow()
    {
        if (follower is null && ledger.State.Book is { } book)
        {
            follower = copies.Join(SchemeId, book.Sequence);
            readUnder = follower.Copy;
        }
    }

    /// <summary>The book under the calibration in force; null unless it is known to have every acknowledged record.</summary>
    private ClassBook? CurrentBook()
    {
        if (
            ledger.State.Book is not { } book
            || follower?.Copy is not { IsCurrent: true, Parameters: { } parameters } copy
        )
        {
            return null;
        }

        var coversAllCommits = copy == readUnder && copy.FirstSequence <= book.Sequence + 1;
        var isBehind = copy.Find(book.Standing.Class)?.Revision > book.Standing.Revision;
        if (!coversAllCommits || isBehind)
        {
            return null;
        }

        var isRecalibrated = parameters.Calibration > book.Standing.Calibration;
        return isRecalibrated ? book with { Standing = book.Standing.Under(parameters) } : book;
    }
}
