using Ratebook.Protos.Rates.V1;
using Ratebook.Quotation;
using Ratebook.Rating.Data;
using Ratebook.Tables;

namespace Ratebook.Rating.Exchange;

/// <summary>A value that a risk may give for a field, and the level that prices it.</summary>
internal sealed record LevelMember(string Level, string Value);

/// <summary>The rows that define a rating field: its kind, levels, groups and range.</summary>
internal static class FieldRows
{
    public static IEnumerable<RateRow> Of(Tariff tariff, RatingField field) =>
        [
            Declaration(field),
            .. Source(field),
            .. OptionRows.Of(field),
            .. Levels(tariff, field),
            .. Groups(field),
            .. FallbackRows.Of(field),
            .. Numbers(tariff, field),
            .. Labels(field),
        ];

    /// <summary>The members of the field's groups, without those whose group is not a level of the tariff.</summary>
    public static IEnumerable<LevelMember> GroupMembers(RatingField field)
    {
        var reader = new FieldReader(field);
        var members = field.Groups.SelectMany(group => group.Levels).DistinctBy(Cells.LevelKey);
        foreach (var member in members)
        {
            var level = reader.Level(member);
            if (level >= 0)
            {
                yield return new(field.Levels[level], Cells.LevelName(member));
            }
        }
    }

    private static RateRow Declaration(RatingField field)
    {
        var kind = field.Kind switch
        {
            FieldKind.Banded => "banded",
            FieldKind.Numeric when field.Log => "log",
            FieldKind.Numeric => "numeric",
            _ => "categorical",
        };
        var note = field.BaseLevel.Length > 0 ? "With its base level" : "";
        var baseLevel = field.Kind == FieldKind.Numeric ? "" : field.BaseLevel;
        return new(RateSection.Field, field.Name, kind, note) { Level = baseLevel };
    }

    private static IEnumerable<RateRow> Source(RatingField field)
    {
        if (field.Column.Length > 0)
        {
            yield return new(RateSection.Column, field.Name, field.Column, "A risk gives the value under this name");
        }

        if (field.Advances)
        {
            yield return new(RateSection.Advances, field.Name, "yes", "It was one lower in each earlier year");
        }
    }

    private static IEnumerable<RateRow> Levels(Tariff tariff, RatingField field)
    {
        // The relativities of a field's own factor list its levels already.
        var hasOwnFactor = tariff.Factors.Any(factor => factor.Fields.Count == 1 && factor.Fields[0] == field.Name);
        if (hasOwnFactor || field.Kind == FieldKind.Numeric || InteractionsListLevels(tariff, field))
        {
            return [];
        }

        var fallbacks = FallbackRows.SecondLevels(field);
        return field.Levels.Select(level => new RateRow(RateSection.Level, field.Name)
        {
            Level = level,
            SecondLevel = fallbacks.GetValueOrDefault(level, ""),
        });
    }

    // Without rows of its own, a misspelt level must still be noticed: by a gap in the bands, or by the main field.
    private static bool InteractionsListLevels(Tariff tariff, RatingField field)
    {
        var isChecked = field.Kind == FieldKind.Banded || tariff.MainFieldOf(field)?.Kind == FieldKind.Categorical;
        if (field.Fallback is not null || !isChecked)
        {
            return false;
        }

        var listed = tariff
            .Factors.Where(factor => factor.Fields.Contains(field.Name))
            .SelectMany(factor => factor.Rates.Select(rate => rate.Levels[factor.Fields.IndexOf(field.Name)]));
        return listed.ToHashSet().IsSupersetOf(field.Levels);
    }

    private static IEnumerable<RateRow> Groups(RatingField field)
    {
        foreach (var member in GroupMembers(field))
        {
            yield return new(RateSection.Group, field.Name) { Level = member.Level, SecondLevel = member.Value };
        }

        if (field.OtherLevel.Length > 0)
        {
            yield return new(RateSection.OtherLevel, field.Name, Note: "For every other value")
            {
                Level = field.OtherLevel,
            };
        }
    }

    private static IEnumerable<RateRow> Numbers(Tariff tariff, RatingField field)
    {
        var hasMainReference =
            field.Kind == FieldKind.Banded && tariff.MainFieldOf(field)?.Reference == field.Reference;
        if (field.Kind != FieldKind.Categorical && !hasMainReference)
        {
            yield return new(RateSection.Reference, field.Name, field.Reference, "The base risk's value");
        }

        if (field.HasMinimum)
        {
            yield return new(RateSection.Minimum, field.Name, field.Minimum, "A quote below it carries a warning");
        }

        if (field.HasMaximum)
        {
            yield return new(RateSection.Maximum, field.Name, field.Maximum, "A quote above it carries a warning");
        }

        if (field.HasLowest)
        {
            yield return new(RateSection.Lowest, field.Name, field.Lowest, "A quote below it is refused");
        }

        if (field.HasHighest)
        {
            yield return new(RateSection.Highest, field.Name, field.Highest, "A quote above it is refused");
        }
    }

    private static IEnumerable<RateRow> Labels(RatingField field)
    {
        if (field.Label.Length > 0)
        {
            yield return new(RateSection.Label, field.Name, field.Label, "What people see");
        }

        foreach (var (level, label) in field.Labels)
        {
            yield return new(RateSection.Label, field.Name, label) { Level = level };
        }
    }
}
