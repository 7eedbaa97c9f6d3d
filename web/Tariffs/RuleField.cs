using Ratebook.Protos.Rates.V1;
using Ratebook.Tables;

namespace Ratebook.Web.Tariffs;

/// <summary>Something that a rule's condition can test.</summary>
/// <param name="Name">As a condition names it.</param>
/// <param name="IsNumber">It is usually tested by a range.</param>
/// <param name="Levels">Its values with their words, if they are all known.</param>
public sealed record RuleField(string Name, bool IsNumber, IReadOnlyList<(string, string)> Levels)
{
    /// <summary>A cover's name tests whether a policy holds it.</summary>
    public static RuleField OfCover(string name) => new(name, IsNumber: false, [("yes", "Held"), ("no", "Not held")]);

    internal static List<RuleField> Of(Tariff tariff, FieldLabels labels)
    {
        var rated = tariff.AllFields().Where(field => field.OtherLevel == "").Select(field => Of(field, labels));
        var derived = tariff.Derived.Select(field => new RuleField(field.Name, IsNumber: field.Lookup is null, []));
        var covers = tariff.Covers.Where(cover => cover.Held != "").Select(cover => OfCover(cover.Name));
        return [.. rated.Concat(derived).Concat(covers).DistinctBy(field => Cells.NameKey(field.Name))];
    }

    // Each cover's deductible is a field of the same name, so only its column tells it from the others.
    private static RuleField Of(RatingField field, FieldLabels labels) =>
        new(
            field is { Option: not null, Column: not "" } ? field.Column : field.Name,
            IsNumber: field.Kind != FieldKind.Categorical,
            [.. field.Levels.Select(level => (level, labels.Level(field, level)))]
        );
}
