using Ratebook.Core;
using Ratebook.Protos.Common.V1;
using Ratebook.Protos.Spec.V1;
using Ratebook.Quotation;
using Ratebook.Rating.Specs;
using Ratebook.Tables;

namespace Ratebook.Rating.Data;

/// <summary>
/// A policy file and, if there is one, a claims file. It remembers its latest reading, so that a refit does not repeat
/// the join.
/// </summary>
public sealed class PortfolioFiles(Table policies, Table? claims)
{
    private readonly Lock gate = new();
    private readonly Dictionary<string, (Spec Roles, Book Book)> latestByCover = [];
    private (Spec Roles, Book Book)? latest;

    public Table Policies { get; } = policies;

    public Table? Claims { get; } = claims;

    public static TableOptions Options(ReadOptions? read) => ReadOptionMessages.ToTableOptions(read);

    /// <summary>Reads the files that a spec names, keeping the columns that it uses and any others asked for.</summary>
    public static PortfolioFiles Read(
        Spec spec,
        IEnumerable<string>? otherColumns = null,
        IProgress<long>? rowsRead = null,
        CancellationToken cancel = default
    )
    {
        var policies = spec.Policies;
        var claims = spec.Claims;
        InputException.Unless(
            policies.File.Length > 0,
            "No policy file is named: give 'policies.file' in the spec, or --policies.",
            "policies.file"
        );
        InputException.Unless(
            claims is not { File: "" },
            "No claims file is named: give 'claims.file' in the spec, or --claims.",
            "claims.file"
        );
        string[] used =
        [
            .. policies.RoleColumns(),
            .. spec.RatingColumns(),
            .. spec.InputColumns(),
            .. spec.ProductColumns(),
            .. otherColumns ?? [],
        ];
        var claimTable = claims is null ? null : ReadClaims(claims, cancel);
        var options = Options(policies.Read) with { Columns = used, RowsRead = rowsRead };
        return new PortfolioFiles(TableReader.Read(policies.File, options, cancel), claimTable);
    }

    /// <summary>The exposure and claims of each policy, by a checked spec's column roles.</summary>
    public Book BookFor(Spec spec)
    {
        lock (gate)
        {
            var whole = WholeBook(spec);
            var roles = new Spec { Policies = spec.Policies, Factors = { DerivedColumns.RulesOf(spec) } };

            // Each cover has its own trend. An automatic one must wait for its estimate.
            if (!spec.IsProduct() && (spec.Restatement is not null || !spec.EstimatesTrend()))
            {
                roles.Trend = spec.Trend;
                roles.Development = spec.Development;
                roles.Restatement = spec.Restatement;
            }

            if (spec.Covers.Count == 0 && roles is { Factors.Count: 0, Trend: null, Development: null })
            {
                return whole;
            }

            if (latestByCover.TryGetValue(spec.Cover, out var known) && known.Roles.Equals(roles))
            {
                return known.Book;
            }

            roles = roles.Clone();
            var book = whole.In(DerivedColumns.AddTo(Policies, roles.Factors), roles.Policies);
            if (spec.FindCover(spec.Cover) is { } cover)
            {
                book = CoverSorting.BookOf(book, spec.Covers.IndexOf(cover), cover.Name, cover.Held);
            }

            book = Restating.Apply(book, roles);
            latestByCover[spec.Cover] = (roles, book);
            return book;
        }
    }

    private Book WholeBook(Spec spec)
    {
        var roles = new Spec
        {
            Policies = spec.Policies.Clone(),
            Claims = spec.Claims?.Clone(),
            Factors = { RowFilter.FactorsOf(spec).Select(rule => rule.Clone()) },
            Severity = spec.Severity is null && spec.Tail is null && spec.Covers.Count == 0 ? null : new(),
            Covers = { spec.Covers.Select(SpecCovers.SortingOf) },
        };
        if (spec.Covers.Count == 0)
        {
            roles.Deductible = spec.Deductible?.Clone();
        }
        else
        {
            // Covers differ in their history columns, and all share one reading.
            roles.Policies.HistoryYears = "";
            roles.Policies.HistoryClaims = "";
        }

        if (latest is not { } known || !known.Roles.Equals(roles))
        {
            latest = (roles, BookReader.Read(this, roles.Clone()));
            latestByCover.Clear();
        }

        return latest.Value.Book;
    }

    private static Table ReadClaims(ClaimColumns claims, CancellationToken cancel)
    {
        var used = claims.RoleColumns();
        return TableReader.Read(claims.File, Options(claims.Read) with { Columns = used }, cancel);
    }
}
