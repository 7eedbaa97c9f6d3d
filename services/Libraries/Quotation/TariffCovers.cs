using Ratebook.Core;
using Ratebook.Protos.Rates.V1;
using Ratebook.Protos.Spec.V1;
using Ratebook.Tables;

namespace Ratebook.Quotation;

/// <summary>
/// Takes a cover out of a product as a tariff of its own, and puts it back. Whatever works on a tariff without covers
/// works on such a view.
/// </summary>
internal static class TariffCovers
{
    /// <summary>The fields of a tariff, or of all its covers.</summary>
    public static IEnumerable<RatingField> AllFields(this Tariff tariff) =>
        tariff.Fields.Concat(tariff.Covers.SelectMany(cover => cover.Rates?.Fields ?? []));

    /// <summary>The rates of each cover as they are stored, or else the tariff itself.</summary>
    public static IEnumerable<Tariff> AllRates(this Tariff tariff) =>
        tariff.Covers.Count == 0 ? [tariff] : tariff.Covers.Select(cover => cover.Rates);

    /// <summary>False for a tariff of counts alone.</summary>
    public static bool HasPrices(this Tariff tariff) => tariff.HasBasePremium || tariff.Covers.Count > 0;

    /// <summary>Each cover's name and view. A tariff without covers is its own one, with an empty name.</summary>
    public static IEnumerable<(string Cover, Tariff Rates)> Views(this Tariff tariff) =>
        tariff.Covers.Count == 0 ? [("", tariff)] : tariff.Covers.Select(cover => (cover.Name, tariff.View(cover)));

    /// <summary>A copy of a cover's rates with what all covers share. It has no rules and no loadings.</summary>
    public static Tariff View(this Tariff product, RatedCover cover)
    {
        var view = cover.Rates?.Clone() ?? throw product.Fault($"the cover {Wording.Quoted(cover.Name)} has no rates");
        CopyShared(product, view);
        view.HistoryPrefix = cover.Name == product.Covers[0].Name ? "" : HistoryColumns.PrefixOf(cover.Name);
        foreach (var rule in LookupRules(view.Spec))
        {
            rule.Lookup = LookupRules(product.Spec).FirstOrDefault(own => own.Name == rule.Name)?.Lookup ?? rule.Lookup;
        }

        return view;
    }

    /// <summary>The view of a named cover. Without a name it is the first one's, or the tariff if it has no covers.</summary>
    public static Tariff View(this Tariff tariff, string cover)
    {
        if (cover.Length > 0)
        {
            return tariff.View(tariff.CoverNamed(cover));
        }

        return tariff.Covers.Count > 0 ? tariff.View(tariff.Covers[0]) : tariff;
    }

    /// <summary>A view as a cover stores it: without what the product holds, which includes long lookup tables.</summary>
    public static Tariff ToStored(Tariff view)
    {
        var stored = view.Clone();
        CopyShared(new Tariff(), stored);
        foreach (var rule in LookupRules(stored.Spec))
        {
            rule.Lookup.Keys.Clear();
            rule.Lookup.Values.Clear();
        }

        return stored;
    }

    /// <summary>Gives one tariff the settings of another that all covers of a product share.</summary>
    public static void CopyShared(Tariff from, Tariff to)
    {
        to.FormatVersion = from.FormatVersion;
        to.Name = from.Name;
        to.Currency = from.Currency;
        to.ExposureColumn = from.ExposureColumn;
        to.ExposureUnit = from.ExposureUnit;
        to.StartColumn = from.StartColumn;
        to.EndColumn = from.EndColumn;
        to.EndExclusive = from.EndExclusive;
        to.Derived.Clear();
        to.Derived.Add(from.Derived);
    }

    public static RatedCover? FindCover(this Tariff tariff, string name) =>
        tariff.Covers.FirstOrDefault(cover => Cells.NameKey(cover.Name) == Cells.NameKey(name));

    public static RatedCover CoverNamed(this Tariff tariff, string name) =>
        tariff.FindCover(name) ?? throw NoSuchCover(name, [.. tariff.Covers.Select(cover => cover.Name)], "cover");

    public static InputException NoSuchCover(string name, IReadOnlyList<string> covers, string key)
    {
        var known = covers.Count == 0 ? "There are no covers." : $"The covers are {Wording.List(covers)}.";
        return new InputException($"There is no cover {Wording.Quoted(name)}. {known}", key);
    }

    /// <summary>What starts a message about one cover; nothing for a tariff without covers.</summary>
    public static string Prefix(string cover) => cover.Length == 0 ? "" : $"Cover {Wording.Quoted(cover)}: ";

    /// <summary>The same refusal, naming its cover.</summary>
    public static InputException About(string cover, InputException refusal) =>
        new(Prefix(cover) + refusal.Message, refusal.Field, refusal.Refusal);

    /// <summary>Does some work for a cover, and names the cover in a refusal.</summary>
    public static T Within<T>(string cover, Func<T> work)
    {
        try
        {
            return work();
        }
        catch (InputException refusal) when (cover.Length > 0)
        {
            throw About(cover, refusal);
        }
    }

    /// <inheritdoc cref="Within"/>
    public static async Task<T> WithinAsync<T>(string cover, Func<Task<T>> work)
    {
        try
        {
            return await work();
        }
        catch (InputException refusal) when (cover.Length > 0)
        {
            throw About(cover, refusal);
        }
    }

    private static IEnumerable<FactorRule> LookupRules(Spec? spec) =>
        spec?.Factors.Where(rule => rule.Lookup is not null) ?? [];
}
