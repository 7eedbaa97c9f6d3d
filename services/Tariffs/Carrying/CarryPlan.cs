namespace Ratebook.Tariffs.Carrying;

/// <summary>
/// Sets one scheme's ledger against those of the same cover's other schemes. Only originals are ever carried, so a
/// record is restated once and counts once, however many versions lie between.
/// </summary>
internal sealed class CarryPlan
{
    /// <param name="schemeId">The scheme to bring up to date.</param>
    /// <param name="records">Of that scheme and the others, with the earliest scheme first.</param>
    public CarryPlan(string schemeId, IReadOnlyList<SchemeRecord> records)
    {
        var own = records.Where(record => record.SchemeId == schemeId).ToList();
        var present = own.Select(record => record.Identity).ToHashSet();

        // A record that was reversed in any scheme is wrong in all of them.
        var unwanted = records.Where(record => record.IsReversed).Select(record => record.Identity).ToHashSet();
        var originals = records.Where(record => !record.IsCopy && !unwanted.Contains(record.Identity)).ToList();
        foreach (var alike in originals.GroupBy(record => record.Request))
        {
            // Of a request that went to several schemes, one counts: the scheme's own, or else the one carried already.
            var kept = alike.MaxBy(record => (record.SchemeId == schemeId, present.Contains(record.Identity)))!;
            var repeats = alike.Where(record => record.SchemeId != kept.SchemeId).ToList();
            Repeats += repeats.Count;
            unwanted.UnionWith(repeats.Select(record => record.Identity));
        }

        var wanted = originals.FindAll(record => record.SchemeId != schemeId && !unwanted.Contains(record.Identity));
        Missing = wanted.FindAll(record => !present.Contains(record.Identity));
        CarriedBefore = wanted.Count - Missing.Count;
        ToReverse = own.FindAll(record => !record.IsReversed && unwanted.Contains(record.Identity));
    }

    /// <summary>The originals of which the scheme has no copy.</summary>
    public List<SchemeRecord> Missing { get; }

    /// <summary>The scheme's records that must no longer count.</summary>
    public List<SchemeRecord> ToReverse { get; }

    public int CarriedBefore { get; }

    /// <summary>The originals that only repeat another.</summary>
    public int Repeats { get; }
}
