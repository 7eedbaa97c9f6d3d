using Ratebook.Protos.Spec.V1;
using Ratebook.Rating.Specs;

namespace Ratebook.Rating.Data;

/// <summary>A spec's column of offsets: multipliers of frequency that the fit takes as given.</summary>
internal static class KnownMultipliers
{
    /// <summary>The column as a field whose base is 1. Null if the spec names none.</summary>
    public static BookField? FieldOf(Dataset data)
    {
        if (data.Spec.Policies.Offset.Length == 0)
        {
            return null;
        }

        var column = data.Book.Table.Column(data.Spec.Policies.Offset);
        var numbers = column.DistinctNumbersOrNaN();
        var tableRows = Enumerable.Range(0, data.Book.Count).Select(data.Book.TableRow);
        var faulty = tableRows.FirstOrDefault(row => !(numbers[column.CodeAt(row)] > 0), -1);
        if (faulty >= 0)
        {
            const string Problem = "is no offset. Give the multiplier itself, above 0, and not its logarithm.";
            throw CheckedCells.Refusal(column, faulty, Problem, "policies.offset");
        }

        var rule = new FactorRule
        {
            Name = ControlRules.Offset,
            From = data.Spec.Policies.Offset,
            Type = "numeric",
            Transform = "log",
            Base = "1",
        };
        return data.Book.Factors.Get(data.Book, rule, notBase: []);
    }

    /// <summary>Each row's multiplier. Null if the spec names none.</summary>
    public static IEnumerable<double>? Of(Dataset data) =>
        FieldOf(data) is { } field ? Enumerable.Range(0, data.Book.Count).Select(row => field[row].Number) : null;
}
