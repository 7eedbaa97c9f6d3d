using Ratebook.Protos.Rates.V1;
using Ratebook.Protos.Spec.V1;
using Ratebook.Tables;

namespace Ratebook.Quotation;

/// <summary>The column that a factor reads, which is its name unless it says otherwise.</summary>
internal static class FieldColumns
{
    public static string ColumnName(this RatingField field) => field.Column.Length > 0 ? field.Column : field.Name;

    /// <summary>A derived factor reads its own values, which stand beside the file's columns under its name.</summary>
    public static string ColumnName(this FactorRule rule) =>
        rule.From.Length > 0 && !rule.IsDerived() ? rule.From : rule.Name;

    public static bool IsDerived(this FactorRule rule) => rule.Lookup is not null || rule.YearsBetween.Count > 0;

    public static bool Reads(this RatingField field, string column) =>
        Cells.NameKey(field.ColumnName()) == Cells.NameKey(column);

    /// <summary>Every column that a field may read: its own, and those of its fallback.</summary>
    public static string[] ColumnNames(this RatingField field) => [field.ColumnName(), .. field.FallbackColumns()];

    /// <summary>The parent's column, or those of the longitude and the latitude. None without a fallback.</summary>
    public static string[] FallbackColumns(this RatingField field) =>
        field.Fallback switch
        {
            null => [],
            { ParentColumn: not "" and var parent } => [parent],
            var near => [near.LongitudeColumn, near.LatitudeColumn],
        };

    public static bool SharesColumnWith(this RatingField field, RatingField other) => field.Reads(other.ColumnName());
}
