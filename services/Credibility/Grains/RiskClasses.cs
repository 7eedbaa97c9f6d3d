using Grpc.Core;
using Ratebook.Core;
using Ratebook.Credibility.Following;
using Ratebook.Credibility.Store;

namespace Ratebook.Credibility.Grains;

/// <summary>Calls the classes' grains, riding out the loss of a silo.</summary>
internal sealed class RiskClasses(IGrainFactory grains, SchemeFeed feed, TimeProvider time)
{
    /// <summary>The records that are in flight at once for one stream.</summary>
    public const int BatchSize = 1000;

    /// <summary>How long a call is retried while the cluster replaces a lost silo.</summary>
    private static readonly TimeSpan RetryTimeout = TimeSpan.FromSeconds(15);
    private static readonly TimeSpan RetryDelay = TimeSpan.FromMilliseconds(200);

    public Task<ClassStanding> ReadAsync(string schemeId, string name, CancellationToken cancel) =>
        CallAsync(schemeId, name, grain => grain.ReadAsync(), cancel);

    public Task<ClassBook> ReadBookAsync(string schemeId, string name, CancellationToken cancel) =>
        CallAsync(schemeId, name, grain => grain.ReadBookAsync(), cancel);

    public async Task<(Receipt Receipt, ClassStanding Standing)> RecordAsync(
        LedgerRecord record,
        CancellationToken cancel
    )
    {
        var recording = await RecordInClassAsync([record], cancel);
        await feed.AnnounceAsync(record.SchemeId, cancel);
        return (recording.Receipts[0], recording.Standing);
    }

    /// <summary>
    /// Records a batch at a time, all its classes at once. If it fails, some of the records may have been counted.
    /// </summary>
    public async Task<(int Recorded, int Duplicates)> RecordAsync(
        IAsyncEnumerable<LedgerRecord> records,
        CancellationToken cancel
    )
    {
        var recorded = 0;
        var total = 0;
        var schemeIds = new HashSet<string>();
        await foreach (var batch in records.Chunk(BatchSize).WithCancellation(cancel))
        {
            var byClass = batch.GroupBy(record => (record.SchemeId, record.Class));
            var recordings = await Task.WhenAll(byClass.Select(group => RecordInClassAsync([.. group], cancel)));
            var receipts = recordings.SelectMany(recording => recording.Receipts);
            recorded += receipts.Count(receipt => receipt.Outcome == Outcome.Recorded);
            total += batch.Length;
            schemeIds.UnionWith(batch.Select(record => record.SchemeId));
        }

        await Task.WhenAll(schemeIds.Select(schemeId => feed.AnnounceAsync(schemeId, cancel)));
        return (recorded, total - recorded);
    }

    private async Task<Recording> RecordInClassAsync(LedgerRecord[] records, CancellationToken cancel)
    {
        var first = records[0];
        var recording = await CallAsync(first.SchemeId, first.Class, grain => grain.RecordAsync(records), cancel);
        foreach (var receipt in recording.Receipts)
        {
            switch (receipt.Outcome)
            {
                case Outcome.IdTaken:
                    throw IdTaken(receipt.Stored);
                case Outcome.AlreadyReversed:
                    throw AlreadyReversed(receipt.Stored);
            }
        }

        return recording;
    }

    private static InputException IdTaken(LedgerRecord stored) =>
        new(
            $"The request id {Wording.Quoted(RequestIds.AsSent(stored.RequestId))} was used before with other content "
                + $"(class {Wording.Quoted(stored.Class)}, period {Wording.Quoted(stored.Period)}, "
                + $"weight {Wording.Number(stored.Weight)}, claims {Wording.Number(stored.Claims)}). "
                + "Give a new record a new id, and correct an old one by reversing it.",
            "request_id",
            Refusal.AlreadyExists
        );

    private static InputException AlreadyReversed(LedgerRecord stored) =>
        new(
            $"The record {Wording.Quoted(RequestIds.AsSent(stored.RequestId))} has been reversed already, "
                + $"by {Wording.Quoted(RequestIds.AsSent(stored.ReversedBy))}.",
            "reverses",
            Refusal.Precondition
        );

    private async Task<T> CallAsync<T>(
        string schemeId,
        string name,
        Func<IRiskClassGrain, Task<T?>> call,
        CancellationToken cancel
    )
        where T : class
    {
        var grain = grains.GetGrain<IRiskClassGrain>(RiskClassGrain.Key(schemeId, name));
        var start = time.GetTimestamp();
        while (true)
        {
            try
            {
                var result = await call(grain).WaitAsync(cancel);
                return result ?? throw SchemeStore.Unknown(schemeId);
            }
            catch (StoreException outage) when (outage.IsOutage)
            {
                var message = $"{outage.Message} Send the same request again shortly.";
                throw new RpcException(new Status(StatusCode.Unavailable, message));
            }
            catch (StoreException)
            {
                throw;
            }
            catch (OrleansException) when (time.GetElapsedTime(start) < RetryTimeout)
            {
                // The grain's silo has gone, and the cluster is about to agree on that.
                await Task.Delay(RetryDelay, time, cancel);
            }
            catch (Exception error) when (error is OrleansException or TimeoutException)
            {
                var message = "The class's experience cannot be reached. Send the same request again shortly.";
                throw new RpcException(new Status(StatusCode.Unavailable, message, error));
            }
        }
    }
}
