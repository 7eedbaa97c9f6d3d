using Ratebook.Storage;
using Ratebook.Tariffs.Versions;

namespace Ratebook.Tariffs.Carrying;

/// <summary>A publication, also of a version that was retired before its date.</summary>
internal sealed record PublicationRow
{
    public long Sequence { get; init; }

    public required string TariffId { get; init; }

    public int Number { get; init; }

    public required string PortfolioId { get; init; }

    /// <summary>As yyyy-mm-dd.</summary>
    public required string EffectiveDate { get; init; }

    /// <summary>As <see cref="Schemes.IdOf"/> gives them.</summary>
    public required string SchemeId { get; init; }

    /// <summary>False if a release that carried nothing over made it.</summary>
    public bool Carries { get; init; }

    public DateOnly Day => StoredValues.ParseIso(EffectiveDate);
}

/// <summary>All publications of one tariff, in order of date.</summary>
internal sealed class PublicationHistory(IEnumerable<PublicationRow> rows)
{
    public IReadOnlyList<PublicationRow> Rows { get; } = [.. rows.OrderBy(row => (row.Day, row.Sequence))];

    public static async Task<PublicationHistory> ReadAsync(Database database, string name)
    {
        var rows = await database.QueryAsync<PublicationRow>(
            """
            SELECT p.sequence, p.tariff_id, v.number, v.portfolio_id, p.effective_date, p.scheme_id, p.carries
            FROM tariff_publications p JOIN tariff_versions v ON v.id = p.tariff_id
            WHERE v.name = @name
            """,
            new { name }
        );
        return new PublicationHistory(rows);
    }

    /// <summary>The publications whose schemes give their records to one: those with an earlier date, or made earlier.</summary>
    public IEnumerable<PublicationRow> Before(PublicationRow target)
    {
        var earlier = Rows.Where(row => row.SchemeId.Length > 0)
            .Where(row => row.Sequence < target.Sequence || row.Day < target.Day)
            .ToList();

        // What an earlier release left behind may since have been recorded again by hand, so it stays where it is.
        var lastWithout = earlier.FindLast(row => !row.Carries && (target.Carries || row.SchemeId != target.SchemeId));
        return earlier.Where(row => row.Carries || row == lastWithout);
    }
}
