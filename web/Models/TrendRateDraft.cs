using Ratebook.Protos.Spec.V1;

namespace Ratebook.Web.Models;

public enum TrendSource
{
    None,
    Stated,
    Estimated,
    Index,
}

/// <summary>The trend of frequency or of severity while it is edited.</summary>
public sealed class TrendRateDraft
{
    public TrendRate Unedited { get; init; } = new();

    public TrendSource Source { get; set; }

    public double? Rate { get; set; }

    /// <summary>Without its rate afterwards. A spec that names a file has no entries until that file is chosen.</summary>
    public TrendIndex Index { get; set; } = new();

    /// <summary>The change a year after the index ends.</summary>
    public double? Then { get; set; }

    public static TrendRateDraft Of(TrendRate? trend) =>
        new()
        {
            Unedited = trend.Without("rate", "auto", "index"),
            Source = trend switch
            {
                { SourceCase: TrendRate.SourceOneofCase.Rate } => TrendSource.Stated,
                { Auto: true } => TrendSource.Estimated,
                { Index: not null } => TrendSource.Index,
                _ => TrendSource.None,
            },
            Rate = trend?.Rate.If(trend.SourceCase == TrendRate.SourceOneofCase.Rate),
            Index = (trend?.Index).Without("then"),
            Then = trend?.Index?.Then.If(trend.Index.HasThen),
        };

    /// <param name="part">"frequency" or "severity".</param>
    /// <param name="key">The key of its first field.</param>
    public TrendRate? ToMessage(string part, string key)
    {
        switch (Source)
        {
            case TrendSource.Stated:
                InputException.Unless(Rate is not null, $"The trend of {part} needs its change a year.", $"{key} rate");
                return new TrendRate(Unedited) { Rate = Rate.GetValueOrDefault() };
            case TrendSource.Estimated:
                return new TrendRate(Unedited) { Auto = true };
            case TrendSource.Index:
                var hasTable = Index.Entries.Count > 0 || Index.File != "";
                InputException.Unless(hasTable, $"Choose the file of the index of {part}.", key);
                var index = Index.Clone();
                Then.IfGiven(then => index.Then = then);
                return new TrendRate(Unedited) { Index = index };
            default:
                return null;
        }
    }
}
