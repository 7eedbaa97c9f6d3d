using Ratebook.Protos.Spec.V1;

namespace Ratebook.Web.Kit.Files;

/// <summary>A spec as the file that is downloaded and loaded.</summary>
internal static class SpecFile
{
    public const int MaxBytes = 2 << 20;

    // What a row takes besides its key and value: quotes, a colon and a comma.
    private const int BytesAroundARow = 8;

    /// <summary>
    /// A copy whose tables name no file, so that their rows are written into the spec. Lookups that would make it too
    /// long to read stay in their files.
    /// </summary>
    public static Spec WithItsTables(Spec spec)
    {
        var copy = spec.Clone();
        var room = MaxBytes * 3L / 4;
        var tables = copy.Factors.Select(rule => rule.Lookup).Where(lookup => lookup is { Keys.Count: > 0 });
        foreach (var lookup in tables)
        {
            var text = lookup
                .Keys.Concat(lookup.Values)
                .Sum(cell => (long)System.Text.Encoding.UTF8.GetByteCount(cell));
            var size = text + ((long)BytesAroundARow * lookup.Keys.Count);
            if (size <= room)
            {
                lookup.File = "";
                room -= size;
            }
        }

        ForgetFiles(copy.Trend, copy.Development);
        foreach (var cover in copy.Covers)
        {
            ForgetFiles(cover.Trend, cover.Development);
        }

        return copy;
    }

    private static void ForgetFiles(Trend? trend, Development? development)
    {
        TrendIndex?[] indexes = [trend?.Frequency?.Index, trend?.Severity?.Index];
        foreach (var index in indexes.OfType<TrendIndex>().Where(index => index.Entries.Count > 0))
        {
            index.File = "";
        }

        if (development?.Triangle is { Cells.Count: > 0 } triangle)
        {
            triangle.File = "";
        }
    }
}
