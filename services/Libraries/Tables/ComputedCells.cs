using System.Runtime.CompilerServices;
using System.Text;

namespace Ratebook.Tables;

/// <summary>The cells of a computed column.</summary>
/// <param name="KeyOfRow">Rows with the same key have the same text.</param>
/// <param name="TextOfRow">Is asked once for each key.</param>
public sealed record ComputedCells(Func<int, long> KeyOfRow, Func<int, string> TextOfRow)
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal ColumnData ToData(int rows)
    {
        var data = new ColumnData { Typed = true };
        Dictionary<long, int> codeOfKey = [];
        for (var row = 0; row < rows; row++)
        {
            var key = KeyOfRow(row);
            if (!codeOfKey.TryGetValue(key, out var code))
            {
                code = data.Texts.Intern(Encoding.UTF8.GetBytes(TextOfRow(row)));
                codeOfKey[key] = code;
            }

            data.Codes.Add(code);
        }

        return data;
    }
}
