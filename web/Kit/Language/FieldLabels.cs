using Ratebook.Protos.Rates.V1;
using Ratebook.Tables;

namespace Ratebook.Web.Kit.Language;

/// <summary>A tariff's fields and levels as people read them: "Driver's age" and "28 to 44".</summary>
public sealed class FieldLabels(IEnumerable<RatingField> fields, Locale show)
{
    private readonly List<RatingField> fields = [.. fields];

    /// <summary>The label of a field, of the column that it reads, or of an interaction such as "age:area".</summary>
    public string Name(string name) => FieldsOf(name) is [_, ..] named ? string.Join(" × ", named.Select(Of)) : name;

    /// <summary>A level or a value, or for an interaction two of them joined by a colon.</summary>
    public string Level(string name, string level)
    {
        var named = FieldsOf(name);
        if (named is not [var first, var second])
        {
            return named is [var only] ? Level(only, level) : level;
        }

        // A level may have a colon of its own.
        var known = first.Levels.FirstOrDefault(candidate =>
            level.StartsWith(candidate + ":", StringComparison.Ordinal)
        );
        var colon = known?.Length ?? level.IndexOf(':');
        return colon < 0 ? level : $"{Level(first, level[..colon])}, {Level(second, level[(colon + 1)..])}";
    }

    public string Level(RatingField field, string level)
    {
        if (field.Labels.TryGetValue(level, out var label) && label.Length > 0)
        {
            return label;
        }

        if (MainOf(field) is { } main)
        {
            return Level(main, level);
        }

        if (field.Kind == FieldKind.Date)
        {
            return show.Date(level);
        }

        if (field.Option is not null)
        {
            return level is "0" or "none" ? "None" : Amount(level);
        }

        if (field.Kind is FieldKind.Categorical or FieldKind.Text || level == Cells.MissingLevel)
        {
            return level == Cells.MissingLevel ? "Not stated" : level;
        }

        return Band(field, level) ?? (Parse(level) is { } number ? show.Typed(number) : level);
    }

    /// <summary>The label of a row of the rate table, or for a numeric field what its relativity applies to.</summary>
    public string Level(RateFactor factor, Rate rate) =>
        string.Join(
            ", ",
            factor.Fields.Zip(rate.Levels, (name, level) => level == "" ? Unit(name) : Level(name, level))
        );

    private static double? Parse(string text) =>
        double.TryParse(text, System.Globalization.CultureInfo.InvariantCulture, out var number) ? number : null;

    private string Of(RatingField field) =>
        field.Label.Length > 0 ? field.Label
        : MainOf(field) is { } main ? Of(main)
        : field.Name;

    /// <summary>For the side of a two-way table, such as "age by area", the field that it is a coarser form of.</summary>
    private RatingField? MainOf(RatingField side)
    {
        if (side.Column == "")
        {
            return null;
        }

        return fields.Find(main =>
            side.Name.StartsWith($"{main.Name} by ", StringComparison.Ordinal)
            && Cells.NameKey(main.Column == "" ? main.Name : main.Column) == Cells.NameKey(side.Column)
        );
    }

    private string Amount(string level) => Parse(level) is { } amount ? show.Number(amount, "#,0.##") : level;

    private string Unit(string name) =>
        Find(name) is { Log: true } ? "for each unit of its logarithm" : "for each unit";

    private string? Band(RatingField field, string level)
    {
        if (level.StartsWith('<') && Parse(level[1..]) is { } end)
        {
            return $"under {show.Typed(end)}";
        }

        if (level.StartsWith(">=", StringComparison.Ordinal) && Parse(level[2..]) is { } start)
        {
            return $"{show.Typed(start)} or more";
        }

        if (level is not ['[', .. var inner, ')'] || inner.Split(',').Select(Parse).ToList() is not [{ } from, { } to])
        {
            return null;
        }

        // A band leaves out its upper end, so among whole numbers it stops one short of it.
        var isWhole = field.Bands.Concat([field.Minimum, field.Maximum, field.Reference]).All(double.IsInteger);
        if (!isWhole)
        {
            return $"{show.Typed(from)} to under {show.Typed(to)}";
        }

        return to - from == 1 ? show.Typed(from) : $"{show.Typed(from)} to {show.Typed(to - 1)}";
    }

    /// <summary>The field of a name, or else one that reads that column.</summary>
    public RatingField? Find(string name) =>
        fields.Find(field => Cells.NameKey(field.Name) == Cells.NameKey(name))
        ?? fields.Find(field => field.Column != "" && Cells.NameKey(field.Column) == Cells.NameKey(name));

    private List<RatingField> FieldsOf(string name)
    {
        if (Find(name) is { } field)
        {
            return [field];
        }

        for (var colon = name.IndexOf(':'); colon >= 0; colon = name.IndexOf(':', colon + 1))
        {
            if (Find(name[..colon]) is { } first && Find(name[(colon + 1)..]) is { } second)
            {
                return [first, second];
            }
        }

        return [];
    }
}
