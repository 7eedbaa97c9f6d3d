using Ratebook.Pricing;
using Ratebook.Protos.Rates.V1;
using Ratebook.Quotation;

namespace Ratebook.Rating.Exchange;

/// <summary>The pricing rules as spreadsheet formulas.</summary>
internal static class CalculatorFormulas
{
    /// <summary>
    /// Compares each cell of a range with a level. It uses EXACT, because the look-up functions would read a level
    /// such as "&lt;21" or "A*" as a pattern.
    /// </summary>
    public static string SameLevel(string range, string level) => $"EXACT(UPPER(TRIM({range})),UPPER(TRIM({level})))";

    /// <summary>How far a numeric field's value is from its reference.</summary>
    public static string Units(RatingField field, string input, string reference)
    {
        var units = field.Log ? $"LN({input}/{reference})" : $"{input}-{reference}";
        return $"IF(ISNUMBER({input}),{units},NA())";
    }

    public static string PositiveOrError(string input) => $"IF(N({input})>0,{input},NA())";

    /// <summary>A plain reference would turn an empty cell into 0.</summary>
    public static string Copy(string cell) => $"IF({cell}=\"\",\"\",{cell})";

    /// <summary>A cell's value, as a number if it is the text of one.</summary>
    public static string AsNumber(string cell) =>
        $"IF(ISNUMBER({cell}),{cell},IF(TRIM({cell})=\"\",\"\",IFERROR(_xlfn.NUMBERVALUE({cell},\".\",\" \"),{cell})))";

    /// <summary>1 for yes and 0 for no, as <see cref="YesOrNo.OrNo"/> reads them, and #N/A for anything else.</summary>
    public static string Answer(string cell)
    {
        string IsAmong(IEnumerable<string> words) =>
            $"ISNUMBER(FIND(\"|\"&UPPER(TRIM({cell}))&\"|\",\"|{string.Join('|', words)}|\"))";

        var ofNumber = $"IF(ISNUMBER({AsNumber(cell)}),IF({AsNumber(cell)}>0,1,0),NA())";
        return $"IF({IsAmong(YesOrNo.YesWords)},1,IF({IsAmong(["", .. YesOrNo.NoWords])},0,{ofNumber}))";
    }

    /// <summary>The running total after a loading.</summary>
    /// <param name="loading">The loading.</param>
    /// <param name="before">The cell with the running total before it.</param>
    /// <param name="rates">Has each loading's share or amount.</param>
    public static string AfterLoading(Loading loading, string before, RatesSheet rates)
    {
        string CellOf(Loading each) => rates.AddressOf(RateSection.Loading, each.Label);

        var value = CellOf(loading);
        return loading.Method switch
        {
            LoadingMethod.Surcharge => $"{before}*(1+{value})",
            LoadingMethod.Amount => $"{before}+{value}",
            LoadingMethod.ShareOfPremium => $"{before}+{GrossPremium(loading, before, CellOf)}*{value}",
            LoadingMethod.Minimum => $"MAX({before},{value})",
            _ => throw new ArgumentOutOfRangeException(nameof(loading), loading.Method, "The method has no formula."),
        };
    }

    // Neighbouring shares are all taken of the premium that includes them all. The running total is that premium
    // less the shares that are still to come.
    private static string GrossPremium(Loading loading, string before, Func<Loading, string> cellOf)
    {
        var sharesToCome = Loading
            .All.SkipWhile(earlier => earlier != loading)
            .TakeWhile(next => next.Method == LoadingMethod.ShareOfPremium);
        var netShare = $"1-{string.Join('-', sharesToCome.Select(cellOf))}";
        return $"{before}/IF({netShare}>0,{netShare},NA())";
    }
}
