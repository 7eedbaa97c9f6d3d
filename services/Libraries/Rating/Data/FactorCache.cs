using System.Runtime.CompilerServices;
using Ratebook.Protos.Spec.V1;
using Ratebook.Tables;

namespace Ratebook.Rating.Data;

/// <summary>The latest reading of each of a book's recently used columns, which a refit can use again.</summary>
internal sealed class FactorCache
{
    public const int MaxColumns = 256;

    private readonly RecentCache<string, Reading> byColumn = new(MaxColumns);
    private readonly RecentCache<string, double[]> exposureByColumn = new(MaxColumns);

    public BookField Get(Book book, FactorRule rule, string[] notBase)
    {
        var reading = byColumn.GetOrAdd(
            Cells.NameKey(rule.Name),
            create: () => new Reading(rule.Clone(), notBase, new BookField(book, rule, notBase)),
            isCurrent: known => known.Rule.Equals(rule) && known.NotBase.SequenceEqual(notBase)
        );
        return reading.Field;
    }

    /// <summary>The exposure of each distinct cell of a column. The array is shared, so nobody may write to it.</summary>
    public double[] ExposureByCode(Book book, Column column) =>
        exposureByColumn.GetOrAdd(column.Name, () => SumExposure(book, column));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double[] SumExposure(Book book, Column column)
    {
        var exposure = new double[column.DistinctCount];
        for (var row = 0; row < book.Count; row++)
        {
            exposure[column.CodeAt(book.TableRow(row))] += book.Exposure[row];
        }

        return exposure;
    }

    private sealed record Reading(FactorRule Rule, string[] NotBase, BookField Field);
}
