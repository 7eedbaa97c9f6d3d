using System.Data.Common;
using System.Diagnostics.CodeAnalysis;
using Ratebook.Storage;

namespace Ratebook.Credibility.Grains;

/// <summary>Carries a database's failure from a grain to its caller, since its own exceptions cannot travel.</summary>
[GenerateSerializer, Alias("store-failure")]
[SuppressMessage("Design", "CA1032", Justification = "It always has a reason, and nothing else.")]
[SuppressMessage("Design", "CA1064", Justification = "It never leaves this service.")]
internal sealed class StoreException(string reason) : OrleansException(reason)
{
    /// <summary>The database cannot do its work for now, and the same request may succeed later.</summary>
    [Id(0)]
    public bool IsOutage { get; init; }

    public static async Task GuardAsync(Func<Task> work)
    {
        try
        {
            await work();
        }
        catch (Exception error) when (Database.OutageOf(error) is { } outage)
        {
            throw new StoreException(outage) { IsOutage = true };
        }
        catch (DbException error)
        {
            throw new StoreException($"The database refused: {error.Message}");
        }
    }
}
