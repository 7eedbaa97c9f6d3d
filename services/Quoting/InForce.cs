using Ratebook.Protos.Tariffs.V1;
using Ratebook.Quotation;

namespace Ratebook.Quoting;

/// <summary>A version, ready to price. Stale if Tariffs could not confirm that it is still the one in force.</summary>
internal readonly record struct InForce(
    Publication Publication,
    CheckedProduct Tariff,
    PublishedVersions Versions,
    bool Stale
)
{
    /// <summary>One for each cover with risk classes. During an upgrade, an earlier Tariffs names only the first.</summary>
    public static IReadOnlyList<string> SchemesOf(Publication publication) =>
        publication is { SchemeIds.Count: 0, SchemeId.Length: > 0 } ? [publication.SchemeId] : publication.SchemeIds;

    /// <summary>The credibility scheme of the cover at a place; empty if it has no risk classes.</summary>
    public string SchemeOf(int cover)
    {
        if (Tariff.Covers[cover].Plan.Classes is null)
        {
            return "";
        }

        var earlierSchemes = 0;
        for (var earlier = 0; earlier < cover; earlier++)
        {
            earlierSchemes += Tariff.Covers[earlier].Plan.Classes is null ? 0 : 1;
        }

        return earlierSchemes == 0 ? Publication.SchemeId : Publication.SchemeIds[earlierSchemes];
    }
}
