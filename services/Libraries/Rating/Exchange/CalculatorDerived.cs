using Ratebook.Quotation;
using Ratebook.Tables;

namespace Ratebook.Rating.Exchange;

/// <summary>Ages from dates and lookups, as formulas.</summary>
internal static class CalculatorDerived
{
    /// <summary>The whole years between two cells of dates. Without a date it is empty, and for other text #N/A.</summary>
    public static string WholeYears(string from, string givenTo, bool endsOnStartDate)
    {
        static string DayOfYear(string date) => $"MONTH({date})*100+DAY({date})";

        var to = endsOnStartDate ? $"IF({givenTo}=\"\",TODAY(),{givenTo})" : givenTo;
        var years = $"YEAR({to})-YEAR({from})-IF({DayOfYear(to)}<{DayOfYear(from)},1,0)";
        var areInOrder = $"AND(ISNUMBER({from}),ISNUMBER({to}),{from}<={to})";
        var isEmpty = endsOnStartDate ? $"{from}=\"\"" : $"OR({from}=\"\",{to}=\"\")";
        return $"IF({isEmpty},\"\",IF({areInOrder},{years},NA()))";
    }

    /// <summary>The number of the row on the sheet of rates that has the key in a cell, or 0.</summary>
    public static string RowOfKey(RateRange entries, string key)
    {
        var keys = entries[RateColumn.Level];
        var level = $"IF(TRIM({key})=\"\",\"{Cells.MissingLevel}\",{key})";
        return $"SUMPRODUCT({CalculatorFormulas.SameLevel(keys, level)}*ROW({keys}))";
    }

    /// <summary>A lookup's value, given the cell with the key and the cell with <see cref="RowOfKey"/>.</summary>
    public static string Value(RatesSheet rates, string name, string key, string row)
    {
        var entries = rates.RangeOf(RateSection.Lookup, name);
        var unlisted = "NA()";
        if (rates.FindRow(RateSection.LookupDefault, name) is { } defaultRow)
        {
            var fallback = rates.Address(RateColumn.SecondLevel, defaultRow);
            unlisted = $"IF({HasOtherZeros(entries[RateColumn.Level], key)},NA(),{fallback})";
        }

        return $"IF({row}=0,{unlisted},INDEX({rates.WholeColumn(RateColumn.SecondLevel)},{row}))";
    }

    // As in a quote, the default must not hide that 0100 has become 100.
    private static string HasOtherZeros(string keys, string key)
    {
        var isDigits = $"IFERROR(EXACT(TRIM({key}),TEXT(VALUE({key}),REPT(\"0\",LEN(TRIM({key}))))),FALSE)";
        var bare = $"TEXT(VALUE({key}),\"0\")";
        var matches = Enumerable
            .Range(0, LookupDerivation.MaxLostZeros + 1)
            .Select(zeros => $"EXACT({keys},REPT(\"0\",{zeros})&{bare})");
        return $"IF(TRIM({key})=\"\",FALSE,IF({isDigits},SUMPRODUCT({string.Join('+', matches)})>0,FALSE))";
    }
}
