using Ratebook.Core;
using Ratebook.Tables;

namespace Ratebook.Rating.Data;

/// <summary>Reads a portfolio's numbers, and refuses a bad cell by file, row, column and value.</summary>
internal static class CheckedCells
{
    public static InputException Refusal(Column column, int row, string problem, string key)
    {
        var text = column.Text(row);
        var content = text.Trim().Length == 0 ? "an empty cell" : Wording.Quoted(text);
        return new InputException($"{column.Cell(row)}: {content} {problem}", key);
    }

    /// <summary>A row that is not kept may hold anything, and gets 0.</summary>
    public static double[] Numbers(Column column, Predicate<double> isValid, string problem, string key, bool[]? isKept)
    {
        if (isKept is null)
        {
            return Numbers(column, isValid, problem, key);
        }

        var ofCode = column.DistinctNumbersOrNaN();
        var numbers = new double[column.RowCount];
        foreach (var row in Enumerable.Range(0, numbers.Length).Where(row => isKept[row]))
        {
            numbers[row] = ofCode[column.CodeAt(row)];
            if (!isValid(numbers[row]))
            {
                throw Refusal(column, row, problem, key);
            }
        }

        return numbers;
    }

    public static double[] Numbers(Column column, Predicate<double> isValid, string problem, string key)
    {
        var numbers = column.Numbers();

        // There are usually far fewer distinct values than rows, so the rows are searched only to name a bad one.
        if (Array.TrueForAll(column.DistinctNumbers(), isValid))
        {
            return numbers;
        }

        var badRow = Array.FindIndex(numbers, number => !isValid(number));
        if (badRow >= 0)
        {
            throw Refusal(column, badRow, problem, key);
        }

        return numbers;
    }
}
