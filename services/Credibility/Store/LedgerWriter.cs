using System.Data.Common;
using System.Threading.Channels;
using Ratebook.Storage;

namespace Ratebook.Credibility.Store;

/// <summary>Commits the records of all waiting grains in one transaction, so that they share a flush to disk.</summary>
internal sealed class LedgerWriter : IDisposable
{
    private const int MaxRecordsPerCommit = 1000;

    private readonly Database database;
    private readonly Ledger ledger;
    private readonly Channel<Write> waiting = Channel.CreateUnbounded<Write>(new() { SingleReader = true });

    public LedgerWriter(Database database, Ledger ledger)
    {
        this.database = database;
        this.ledger = ledger;
        _ = Task.Run(CommitAllAsync);
    }

    /// <summary>
    /// Returns once the records are durable. Gives fewer receipts than records if the known revision was out of date.
    /// </summary>
    public async Task<(ClassStanding Standing, List<Receipt> Receipts)> AppendAsync(
        ClassStanding known,
        IReadOnlyList<LedgerRecord> records
    )
    {
        var write = new Write(known, records);
        await waiting.Writer.WriteAsync(write);
        return await write.Done.Task;
    }

    public void Dispose() => waiting.Writer.TryComplete();

    private async Task CommitAllAsync()
    {
        while (await waiting.Reader.WaitToReadAsync())
        {
            await CommitAsync(TakeBatch());
        }
    }

    private List<Write> TakeBatch()
    {
        var batch = new List<Write>();
        var records = 0;
        while (records < MaxRecordsPerCommit && waiting.Reader.TryRead(out var write))
        {
            batch.Add(write);
            records += write.Records.Count;
        }

        return batch;
    }

    private async Task CommitAsync(List<Write> batch)
    {
        try
        {
            var results = await database.WriteAsync(connection => AppendAllAsync(connection, batch));
            foreach (var (write, result) in batch.Zip(results))
            {
                write.Done.SetResult(result);
            }
        }
        catch (Exception error)
        {
            foreach (var write in batch)
            {
                write.Done.TrySetException(error);
            }
        }
    }

    private async Task<List<(ClassStanding, List<Receipt>)>> AppendAllAsync(DbConnection connection, List<Write> batch)
    {
        var results = new List<(ClassStanding, List<Receipt>)>();
        var changed = new Dictionary<(string SchemeId, string Class), ClassStanding>();
        foreach (var write in batch)
        {
            var (standing, receipts) = await ledger.AppendAsync(connection, write.Known, write.Records);
            results.Add((standing, receipts));
            if (standing.Revision > write.Known.Revision)
            {
                changed[(write.Records[0].SchemeId, standing.Class)] = standing;
            }
        }

        // This locks each scheme, so it comes last, and in an order that all silos share.
        var bySchemes = changed.GroupBy(pair => pair.Key.SchemeId, pair => pair.Value);
        foreach (var scheme in bySchemes.OrderBy(scheme => scheme.Key, StringComparer.Ordinal))
        {
            await Ledger.SaveTotalsAsync(connection, scheme.Key, scheme);
        }

        return results;
    }

    private sealed record Write(ClassStanding Known, IReadOnlyList<LedgerRecord> Records)
    {
        public TaskCompletionSource<(ClassStanding, List<Receipt>)> Done { get; } =
            new(TaskCreationOptions.RunContinuationsAsynchronously);
    }
}
