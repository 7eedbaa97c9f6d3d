using System.Runtime.CompilerServices;
using Ratebook.Core;
using Ratebook.Pricing;
using Ratebook.Tables;

namespace Ratebook.Quotation;

/// <summary>The rows of a file as one cover reads them. A file in which nobody has the cover needs none of its columns.</summary>
internal sealed class TableCover
{
    private readonly Column? held;
    private readonly bool?[] isHeldByCode = [];
    private readonly TableValues? values;
    private readonly TableHistories? histories;
    private readonly NumberColumn? scaleLevels;
    private readonly RowsAre rows;

    public TableCover(CheckedCover cover, Table table, RowsAre rows)
    {
        Cover = cover;
        this.rows = rows;
        if (cover.Held.Length > 0)
        {
            held = table.Column(cover.Held);
            isHeldByCode = YesOrNo.Read(held);
        }

        if (held is null || isHeldByCode.Contains(true))
        {
            values = new TableValues(cover.Rates, table, rows);
            histories = TableHistories.Find(table, cover.Rates.HistoryColumns);
            scaleLevels = cover.Plan.Scale is { } scale ? NumberColumn.Find(table, scale.Column) : null;
        }
    }

    public CheckedCover Cover { get; }

    public RatingPlan Plan => Cover.Plan;

    public bool HasHistory => histories is not null || scaleLevels is not null;

    /// <summary>Null if the row's cell says neither yes nor no.</summary>
    public bool? IsHeld(int row) => held is null ? true : isHeldByCode[held.CodeAt(row)];

    /// <summary>Fills in the values of a row that holds the cover, and tells whether all can be rated.</summary>
    public bool TryRead(int row, RiskValue[] space) => values!.TryRead(row, space);

    /// <summary>Why a row cannot be rated.</summary>
    public string Problem(int row) =>
        IsHeld(row) is null
            ? Cover.HeldProblem(held!.Text(row))
            : TariffCovers.Prefix(Cover.Name) + values!.Problem(row);

    /// <summary>The risk of a row whose values have been read. A record that cannot be is refused with an exception.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Risk RiskOf(int row, RiskValue[] read, CoverTerm term)
    {
        var history = histories?.Read(row) ?? default;
        var isAverageDriver = scaleLevels is null && rows != RowsAre.Quotes;
        if (Plan.Scale is not { } scale || isAverageDriver)
        {
            return new Risk(read, term, history);
        }

        double? level = scaleLevels is null || scaleLevels.IsEmpty(row) ? null : scaleLevels[row];
        return new Risk(read, term, history, scale.LevelOf(level, history));
    }

    /// <summary>What may be doubtful about a row that holds the cover.</summary>
    public IEnumerable<RowCheck> Checks()
    {
        IEnumerable<RowCheck> checks = [.. values?.Checks() ?? [], .. HistoryChecks()];
        return held is null
            ? checks
            : checks.Select(check => check with { AppliesTo = row => IsHeld(row) == true && check.AppliesTo(row) });
    }

    /// <summary>What concerns the file as a whole.</summary>
    public IEnumerable<Notice> Warnings(CheckedProduct product)
    {
        if (HasHistory && product.HistoryCaveatOf(Cover) is { } caveat)
        {
            yield return caveat;
        }

        if (values is not null && Cover.Rates.UsesHistory && !HasHistory && rows == RowsAre.Quotes)
        {
            var names = Cover.Rates.HistoryColumns[0];
            var columns = Plan.Scale is { } scale
                ? $"column {scale.Column}"
                : $"columns {names.Years} and {names.Claims}";
            yield return new Notice(
                "no-history",
                $"{values.Table.Name} has no {columns}, so every driver counts as a new one."
            );
        }
    }

    private IEnumerable<RowCheck> HistoryChecks()
    {
        if (values is null || histories is null)
        {
            return [];
        }

        return Cover.Rates.HistoryChecks.Select(check => new RowCheck(check.Doubt, row =>
            check.AppliesTo(values.ValueAt(check.Place, row), histories.Years(row))
        ));
    }
}
