using System.Runtime.CompilerServices;
using Ratebook.Protos.Rates.V1;

namespace Ratebook.Web.Tariffs;

/// <summary>One cover as a tariff of its own, so that every view of a tariff shows it too.</summary>
/// <param name="Name">Empty for a tariff without covers.</param>
/// <param name="Title">The name that people see.</param>
/// <param name="Rates">The same object for as long as the product is, which lets a long table be listed once.</param>
public sealed record CoverView(string Name, string Title, Tariff Rates);

internal static class CoverViews
{
    private static readonly ConditionalWeakTable<Tariff, List<CoverView>> Known = [];

    /// <summary>Each cover, or else the tariff itself.</summary>
    public static List<CoverView> Views(this Tariff tariff) => Known.GetValue(tariff, ViewsOf);

    public static CoverView? FindView(this Tariff tariff, string? cover) =>
        tariff.Views().Find(view => view.Name == cover);

    public static IEnumerable<RatingField> AllFields(this Tariff tariff) =>
        tariff.Fields.Concat(tariff.Covers.SelectMany(cover => cover.Rates.Fields));

    public static IEnumerable<(string, string)> CoverOptions(this Tariff tariff) =>
        tariff.Covers.Select(cover => (cover.Name, TitleOf(cover)));

    public static string CoverTitle(this Tariff tariff, string name) =>
        tariff.Covers.FirstOrDefault(cover => cover.Name == name) is { } found ? TitleOf(found) : name;

    /// <summary>Such as "Glass: Driver's age".</summary>
    public static string FactorTitle(this Tariff tariff, Locale show, (string Cover, string Name) factor)
    {
        var name = show.Labels(tariff).Name(factor.Name);
        return factor.Cover == "" ? name : $"{tariff.CoverTitle(factor.Cover)}: {name}";
    }

    private static string TitleOf(RatedCover cover) => cover.Label == "" ? cover.Name : cover.Label;

    private static List<CoverView> ViewsOf(Tariff tariff)
    {
        Tariff RatesOf(RatedCover cover) => new(cover.Rates) { Name = tariff.Name, Currency = tariff.Currency };

        return tariff.Covers.Count == 0
            ? [new("", "", tariff)]
            : [.. tariff.Covers.Select(cover => new CoverView(cover.Name, TitleOf(cover), RatesOf(cover)))];
    }
}
