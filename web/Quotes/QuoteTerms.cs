using Ratebook.Protos.Quoting.V1;

namespace Ratebook.Web.Quotes;

/// <summary>What the quote form asks besides the rating fields.</summary>
public sealed class QuoteTerms
{
    [InLink("start_date")]
    public DateOnly? Start { get; set; }

    [InLink("end_date")]
    public DateOnly? End { get; set; }

    [InLink("exposure")]
    public double? Years { get; set; }

    [InLink("history.years")]
    public double? HistoryYears { get; set; }

    [InLink("history.claims")]
    public int? HistoryClaims { get; set; }

    [InLink("history.expected")]
    public double? HistoryExpected { get; set; }

    /// <summary>The underwriter's discount or load, as a share.</summary>
    [InLink("discretion.change")]
    public double? Change { get; set; }

    [InLink("discretion.reason")]
    public string ChangeReason { get; set; } = "";

    public bool HasChange => Change is not (null or 0);

    /// <summary>The id of the saved quote that this one renews.</summary>
    [InLink("renews")]
    public string Renews { get; set; } = "";

    public string Reference { get; set; } = "";

    public DateOnly? Expiry { get; set; }

    /// <summary>The address of the quote form, filled with an input whose numbers have decimal points.</summary>
    public static string LinkTo(QuoteInput input, params (string Key, string? Value)[] others)
    {
        var history = input.History;
        var link = Address.Of(
            "quote",
            [
                ("tariff", input.Tariff),
                ("start_date", input.StartDate),
                ("end_date", input.EndDate),
                ("exposure", input.HasExposure ? Links.Text(input.Exposure) : null),
                ("history.years", Links.Text(history?.Years)),
                ("history.claims", Links.Text(history?.Claims)),
                ("history.expected", history is { HasExpected: true } ? Links.Text(history.Expected) : null),
                ("discretion.change", Links.Text(input.Discretion?.Change)),
                ("discretion.reason", input.Discretion?.Reason),
                .. others,
            ]
        );

        // An empty value must arrive empty, and not as the base level.
        var answers = input.Risk.Select(pair =>
            $"&{Uri.EscapeDataString(RiskAnswer.KeyOf(pair.Key))}={Uri.EscapeDataString(pair.Value)}"
        );
        return link + string.Concat(answers);
    }

    public void AddTo(QuoteInput input, bool usesHistory, bool allowsChange)
    {
        if (allowsChange && HasChange)
        {
            input.Discretion = new Discretion { Change = Change.GetValueOrDefault(), Reason = ChangeReason ?? "" };
        }

        input.EndDate = Locale.Iso(End);
        if (Years is { } years)
        {
            input.Exposure = years;
        }

        if (!usesHistory || (HistoryYears ?? HistoryClaims ?? HistoryExpected) is null)
        {
            return;
        }

        InputException.Unless(HistoryYears is not null, "A claim history needs the years insured.", "history.years");
        input.History = new History { Years = HistoryYears.GetValueOrDefault(), Claims = HistoryClaims ?? 0 };
        if (HistoryExpected is { } expected)
        {
            input.History.Expected = expected;
        }
    }
}
