using Ratebook.Protos.Spec.V1;

namespace Ratebook.Web.Models;

/// <summary>A product's or a cover's trend while it is edited. Only the product's has the date priced.</summary>
public sealed class TrendDraft
{
    public Trend Unedited { get; init; } = new();

    public TrendRateDraft Frequency { get; set; } = new();

    public TrendRateDraft Severity { get; set; } = new();

    public DateOnly? To { get; set; }

    public DateOnly? From { get; set; }

    internal bool HasRates => Frequency.Source != TrendSource.None || Severity.Source != TrendSource.None;

    public static TrendDraft OfCover(Trend? trend) =>
        new()
        {
            Unedited = trend.Without("frequency", "severity", "to", "from"),
            Frequency = TrendRateDraft.Of(trend?.Frequency),
            Severity = TrendRateDraft.Of(trend?.Severity),
            From = Locale.FromIso(trend?.From ?? ""),
        };

    /// <summary>A spec may give its one date priced under any of its covers.</summary>
    public static TrendDraft OfProduct(Spec spec)
    {
        var trends = spec.Covers.Select(cover => cover.Trend).Prepend(spec.Trend);
        var draft = OfCover(spec.Trend);
        draft.To = trends.Select(trend => Locale.FromIso(trend?.To ?? "")).FirstOrDefault(day => day is not null);
        return draft;
    }

    /// <summary>Takes over whatever a cover has of its own.</summary>
    public void Adopt(TrendDraft own)
    {
        Frequency = own.Frequency.Source == TrendSource.None ? Frequency : own.Frequency;
        Severity = own.Severity.Source == TrendSource.None ? Severity : own.Severity;
        From = own.From ?? From;
    }

    /// <param name="key">Its key in the spec, such as "trend".</param>
    public Trend? ToMessage(string key) =>
        new Trend(Unedited)
        {
            Frequency = Frequency.ToMessage("frequency", $"{key}.frequency"),
            Severity = Severity.ToMessage("severity", $"{key}.severity"),
            To = Locale.Iso(To),
            From = Locale.Iso(From),
        }.UnlessEmpty();
}
