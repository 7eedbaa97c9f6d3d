using Ratebook.Protos.Portfolios.V1;
using Ratebook.Protos.Spec.V1;
using Ratebook.Tables;

namespace Ratebook.Web.Models;

/// <summary>Adds covers to a model and removes them.</summary>
internal static class CoverList
{
    public const string NameKey = "new cover";

    /// <summary>The columns of the claims file that could tell a claim's cover, the likeliest first.</summary>
    public static List<ColumnSummary> TypeColumns(this SpecDraft draft)
    {
        var claims = draft.Unedited.Claims ?? new();
        string[] taken = [claims.Policy, .. claims.MorePolicy, claims.Period, claims.Date, claims.Amount, claims.Id];
        var free = draft.Portfolio.Claims?.Columns.ExceptBy(taken.Select(Cells.NameKey), column =>
            Cells.NameKey(column.Name)
        );
        return [.. (free ?? []).OrderBy(column => (column.Distinct < 2, column.Type != "text", column.Distinct))];
    }

    /// <summary>The commonest types of claim, by the column that the model names.</summary>
    public static IEnumerable<LevelRows> ClaimTypes(this SpecDraft draft)
    {
        var name = Cells.NameKey(draft.Unedited.Claims?.Type ?? "");
        return draft.Portfolio.Claims?.Columns.FirstOrDefault(column => Cells.NameKey(column.Name) == name)?.Levels
            ?? [];
    }

    public static CoverDraft? CoverOfType(this SpecDraft draft, string type) =>
        draft.Covers.Find(cover => cover.Types.Select(Cells.LevelKey).Contains(Cells.LevelKey(type)));

    /// <summary>The first cover takes over the model as it is. A later one starts with another's families and factors.</summary>
    public static CoverDraft AddCover(this SpecDraft draft, string title, CoverDraft like)
    {
        var label = FormState.Required(title, "Name of the new cover", NameKey);
        var name = string.Concat(label.Where(letter => char.IsLetterOrDigit(letter) || letter is ' ' or '-' or '_'))
            .Trim();
        InputException.Unless(name != "", "The name of a cover needs a letter or a digit.", NameKey);
        InputException.Unless(
            draft.FindCover(name) is null,
            $"There is a cover {Wording.Quoted(name)} already.",
            NameKey
        );
        if (draft.HasCovers)
        {
            draft.Covers.Add(StartLike(like, draft));
        }

        var cover = draft.Covers[^1];
        cover.Name = name;
        cover.Label = label == name ? "" : label;
        cover.SeverityFamily = cover.HasSeverity ? cover.SeverityFamily : "gamma";
        var namesakes = draft
            .ClaimTypes()
            .Select(type => type.Name)
            .Where(type => Cells.LevelKey(type) == Cells.LevelKey(label));
        cover.Types.AddRange(namesakes.Where(type => draft.CoverOfType(type) is null).ToList());
        return cover;
    }

    /// <summary>The last cover's model stays, as that of a tariff without covers.</summary>
    public static void RemoveCover(this SpecDraft draft, CoverDraft cover)
    {
        if (draft.Covers.Count > 1)
        {
            draft.Covers.Remove(cover);
            return;
        }

        draft.Trend.Adopt(cover.Trend);
        if (cover.Development.Source != DevelopmentSource.None)
        {
            draft.Development = cover.Development;
        }

        cover.Trend = new();
        cover.Development = new();
        cover.Name = "";
        cover.Label = "";
        cover.Held = "";
        cover.Types.Clear();
    }

    // A threshold, a fixed relativity or a deductible that suits one cover is no guide to the next.
    private static CoverDraft StartLike(CoverDraft like, SpecDraft draft)
    {
        var models = like.ToMessage(draft);
        return new CoverSpec { Frequency = models.Frequency.Without("fixed"), Severity = models.Severity }.ToDraft(
            draft
        );
    }
}
