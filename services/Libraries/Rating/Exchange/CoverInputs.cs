using Ratebook.Protos.Rates.V1;
using Ratebook.Quotation;
using Ratebook.Tables;

namespace Ratebook.Rating.Exchange;

/// <summary>The cells of a product's calculator that one cover's sheet reads. Null where the cover has no use for one.</summary>
/// <param name="Number">Counts the covers from 1, and ends the names of the cover's sheets.</param>
/// <param name="Columns">The cell of each given or derived value, by its name's key.</param>
/// <param name="Years">The length of cover.</param>
/// <param name="Rates">The cover's rows.</param>
internal sealed record CoverInputs(
    string Number,
    IReadOnlyDictionary<string, string> Columns,
    string Years,
    RatesSheet Rates
)
{
    public string? HistoryYears { get; init; }

    public string? HistoryClaims { get; init; }

    public string? HistoryExpected { get; init; }

    public string? LiveClassFactor { get; init; }

    public string? ScaleLevel { get; init; }

    /// <summary>Set for a sheet that prices this deductible in place of the chosen one.</summary>
    public string? OtherDeductible { get; init; }

    /// <summary>A formula for a column's value as a field reads it.</summary>
    public string ValueOf(RatingField field)
    {
        var cell = Columns[Cells.NameKey(field.ColumnName())];
        if (field.Option?.Kind == OptionChoice.Deductible && OtherDeductible is not null)
        {
            return OtherDeductible;
        }

        if (field.Option is not null)
        {
            return Choice(field, cell);
        }

        return field.Kind == FieldKind.Categorical ? CalculatorFormulas.Copy(cell) : CalculatorFormulas.AsNumber(cell);
    }

    /// <summary>The level that prices a chosen deductible or limit, and #N/A unless it is on sale.</summary>
    private string Choice(RatingField field, string cell)
    {
        var none = field.Option.Kind == OptionChoice.Limit ? OptionChoice.NoLimit : "0";
        var saysNone = $"OR(UPPER(TRIM({cell}))=\"NONE\",UPPER(TRIM({cell}))=\"UNLIMITED\")";
        var level = $"IF({saysNone},\"{none}\",{CalculatorFormulas.AsNumber(cell)})";
        var onSale = Rates.RangeOf(RateSection.OnSale, field.Name)[RateColumn.Level];
        var chosen = $"IF(SUMPRODUCT({CalculatorFormulas.SameLevel(onSale, level)}*1)=0,NA(),{level})";
        var unchosen =
            field.Option.Default.Length > 0
                ? Rates.AddressOf(RateSection.OptionDefault, field.Name, RateColumn.Level)
                : "NA()";
        return $"IF(TRIM({cell})=\"\",{unchosen},{chosen})";
    }
}
