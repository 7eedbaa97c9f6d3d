using Ratebook.Core;
using Ratebook.Pricing;
using Ratebook.Quotation;

namespace Ratebook.Rating.Measures;

/// <summary>The levels on a bonus-malus scale that a book records.</summary>
internal sealed class ScaleLevels(RatedBook rated, BonusMalusLevels scale, NumberColumn column)
{
    /// <summary>Null if the tariff has no scale, or the book no column for it.</summary>
    public static ScaleLevels? Of(RatedBook rated) =>
        rated.Plan.Scale is { } scale && NumberColumn.Find(rated.Book.Table, scale.Column) is { } column
            ? new ScaleLevels(rated, scale, column)
            : null;

    /// <summary>An empty cell is a new driver. A level that the scale lacks is refused.</summary>
    public int Of(int row)
    {
        var table = rated.Book.Table;
        var tableRow = rated.Book.TableRow(row);
        try
        {
            return scale.LevelOf(column.IsEmpty(tableRow) ? null : column[tableRow], history: default);
        }
        catch (InputException refusal)
        {
            throw new InputException(
                $"{table.Name}, row {table.LineOf(tableRow)}, column {refusal.Message}",
                "bonus_malus.scale"
            );
        }
    }
}
