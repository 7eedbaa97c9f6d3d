using Ratebook.Core;
using Ratebook.Pricing;
using Ratebook.Tables;

namespace Ratebook.Quotation;

/// <summary>Last year's premium and an underwriter's change, in each row of a file.</summary>
internal sealed class TablePolicyTerms
{
    public const string DiscretionColumn = "discretion";
    public const string ReasonColumn = "discretion_reason";

    private readonly CheckedProduct product;
    private readonly Table table;
    private readonly NumberColumn? previous;
    private readonly NumberColumn? discretion;
    private readonly Column? reasons;

    public TablePolicyTerms(CheckedProduct product, Table table)
    {
        this.product = product;
        this.table = table;
        previous = product.Message.Renewal is { } renewal ? NumberColumn.Find(table, renewal.Previous) : null;
        discretion = product.Plan.Discretion is null ? null : NumberColumn.Find(table, DiscretionColumn);
        reasons = table.Find(ReasonColumn);
    }

    public bool HasPrevious => previous is not null;

    public bool HasDiscretion => discretion is not null;

    /// <summary>A value that cannot be used is refused with an exception.</summary>
    public PolicyTerms Read(int row, CoverTerm term, IReadOnlyList<PricingRule>? rules)
    {
        var isRenewal = previous is not null && !previous.IsEmpty(row);
        double? premium = isRenewal ? PolicyTerms.CheckedPrevious(previous![row], previous.Column.Name) : null;
        var isChanged = discretion is not null && !discretion.IsEmpty(row) && discretion[row] != 0;
        var change = isChanged
            ? new UnderwriterChange(discretion![row], reasons?.Text(row) ?? "", product.Plan.Discretion)
            : null;
        return new PolicyTerms(term, rules, change, premium);
    }

    public IEnumerable<Notice> Warnings()
    {
        if (product.Message.Renewal is { } renewal && previous is null)
        {
            var message =
                $"{table.Name} has no column {Wording.Quoted(renewal.Previous)}, so every risk is new business.";
            yield return new Notice("no-previous-premium", message);
        }

        if (discretion is null && reasons is not null && table.Find(DiscretionColumn) is not null)
        {
            var message =
                $"The tariff allows an underwriter no change, so the column '{DiscretionColumn}' is not used.";
            yield return new Notice("unused-fields", message);
        }
    }
}
