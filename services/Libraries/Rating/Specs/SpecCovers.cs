using Ratebook.Core;
using Ratebook.Protos.Spec.V1;
using Ratebook.Quotation;
using Ratebook.Tables;

namespace Ratebook.Rating.Specs;

/// <summary>
/// The covers of a spec. One cover is fitted as a spec of its own, which has that cover's models at the top and keeps
/// of each cover only what sorts the policies and claims.
/// </summary>
public static class SpecCovers
{
    /// <summary>Whether the spec stands for several covers together, and so has no models of its own.</summary>
    public static bool IsProduct(this Spec spec) => spec.Covers.Count > 0 && spec.Cover.Length == 0;

    /// <summary>The checked spec of one cover. Without a name it is the spec itself.</summary>
    public static Spec ForCover(this Spec spec, string cover) =>
        SpecRules.Checked(cover.Length == 0 ? spec : new Spec(spec) { Cover = cover });

    internal static CoverSpec? FindCover(this Spec spec, string name) =>
        spec.Covers.FirstOrDefault(cover => Cells.NameKey(cover.Name) == Cells.NameKey(name));

    /// <summary>What starts the names of the history columns of the spec's one cover.</summary>
    internal static string HistoryPrefix(this Spec spec) =>
        spec.Cover.Length == 0 || spec.Cover == spec.Covers[0].Name ? "" : HistoryColumns.PrefixOf(spec.Cover);

    internal static void RequireOneCover(this Spec spec) =>
        InputException.Unless(
            !spec.IsProduct(),
            $"The spec has covers, and this works on one. Choose from {Wording.List(spec.Covers.Select(cover => cover.Name))}.",
            "cover"
        );

    /// <summary>Checks what sorts policies and claims into covers.</summary>
    internal static void CheckSorting(Spec spec)
    {
        if (spec.Covers.Count == 0)
        {
            return;
        }

        CheckedProduct.CheckCoverNames([.. spec.Covers.Select(cover => cover.Name)]);
        InputException.Unless(
            spec.Claims is { Type.Length: > 0, Amount.Length: > 0 },
            "'covers' needs a claims file with 'claims.amount' and 'claims.type', the column that tells a claim's cover.",
            "claims.type"
        );
        Dictionary<string, string> coverOfType = [];
        foreach (var cover in spec.Covers)
        {
            var key = $"covers.{cover.Name}.types";
            InputException.Unless(
                cover.Types_.Count > 0,
                $"'{key}' is missing: list the values of {Wording.Quoted(spec.Claims.Type)} that the cover pays for.",
                key
            );
            foreach (var type in cover.Types_.DistinctBy(Cells.LevelKey))
            {
                var owner = coverOfType.GetValueOrDefault(Cells.LevelKey(type));
                InputException.Unless(
                    coverOfType.TryAdd(Cells.LevelKey(type), cover.Name),
                    $"The claim type {Wording.Quoted(type)} is in both {Wording.Quoted(owner ?? "")} and "
                        + $"{Wording.Quoted(cover.Name)}, so it would be charged twice.",
                    key
                );
            }

            OptionRules.NameColumns(cover);
        }
    }

    /// <summary>Checks each cover's models, and gives them their defaults.</summary>
    internal static void CheckModels(Spec product)
    {
        RequireNoModelsAtTheTop(product);
        foreach (var cover in product.Covers)
        {
            var own = TariffCovers.Within(cover.Name, () => product.ForCover(cover.Name));
            CopyModels(own, cover);
        }
    }

    /// <summary>Brings the models of the cover that a spec names to its top. A second time changes nothing.</summary>
    internal static void TakeCover(Spec spec)
    {
        var cover = spec.FindCover(spec.Cover)
            ?? throw TariffCovers.NoSuchCover(spec.Cover, [.. spec.Covers.Select(each => each.Name)], "cover");
        spec.Cover = cover.Name;
        var pricedFor = spec.PricedFor();
        spec.Trend = ReviewRules.Merged(spec.Trend, cover.Trend);
        spec.Trend?.To = pricedFor;
        spec.Development = (cover.Development ?? spec.Development)?.Clone();
        if (spec.Covers.Any(HasModels))
        {
            RequireNoModelsAtTheTop(spec);
            CopyModels(cover, spec);
        }

        spec.Deductible = cover.Deductible?.Clone();
        List<CoverSpec> sorting = [.. spec.Covers.Select(SortingOf)];
        spec.Covers.Clear();
        spec.Covers.Add(sorting);

        spec.Rules.Clear();
        spec.Renewal = null;
        spec.Discretion = null;
        spec.Loadings = null;
        if (spec.HistoryPrefix().Length > 0 && spec.Policies is not null)
        {
            spec.Policies.HistoryYears = "";
            spec.Policies.HistoryClaims = "";
        }
    }

    /// <summary>A cover without its models. Its deductible stays, since claims may be recorded before it.</summary>
    internal static CoverSpec SortingOf(CoverSpec cover) =>
        new()
        {
            Name = cover.Name,
            Label = cover.Label,
            Types_ = { cover.Types_ },
            Held = cover.Held,
            Deductible = cover.Deductible?.Clone(),
        };

    private static bool HasModels(CoverSpec cover) => !cover.Equals(SortingOf(cover));

    private static void RequireNoModelsAtTheTop(Spec spec)
    {
        (string Key, bool IsGiven)[] keys =
        [
            ("frequency", spec.Frequency is not null),
            ("severity", spec.Severity is not null),
            ("tail", spec.Tail is not null),
            ("credibility", spec.Credibility is not null),
            ("bonus_malus", spec.BonusMalus is not null),
            ("deductible", spec.Deductible is not null),
            ("limit", spec.Limit is not null),
            ("sum_insured", spec.SumInsured.Length > 0),
        ];
        foreach (var (key, isGiven) in keys)
        {
            InputException.Unless(!isGiven, $"The spec has 'covers', so '{key}' belongs inside a cover.", key);
        }
    }

    private static void CopyModels(CoverSpec from, Spec to)
    {
        to.Frequency = from.Frequency;
        to.Severity = from.Severity;
        to.Tail = from.Tail;
        to.Credibility = from.Credibility;
        to.BonusMalus = from.BonusMalus;
        to.Limit = from.Limit;
        to.SumInsured = from.SumInsured;
    }

    private static void CopyModels(Spec from, CoverSpec to)
    {
        to.Frequency = from.Frequency;
        to.Severity = from.Severity;
        to.Tail = from.Tail;
        to.Credibility = from.Credibility;
        to.BonusMalus = from.BonusMalus;
        to.Limit = from.Limit;
    }
}
