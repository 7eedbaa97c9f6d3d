using System.Globalization;
using Ratebook.Protos.Spec.V1;
using Ratebook.Quotation;

namespace Ratebook.Rating.Exchange;

/// <summary>A bonus-malus scale in a rate table.</summary>
internal static class ScaleRows
{
    public const string Penalty = "penalty";
    public const string Bonus = "bonus";
    public const string Entry = "entry";
    private const string Column = "column";

    public static IEnumerable<RateRow> Of(BonusMalusScale? scale)
    {
        if (scale is null)
        {
            return [];
        }

        var relativities = scale.Relativities.Select(
            (relativity, level) => new RateRow(RateSection.ScaleLevel, "", relativity) { Level = Text(level) }
        );
        return [.. Settings(scale), .. relativities, .. scale.Transitions.SelectMany(Moves)];
    }

    /// <summary>Null if the table has no scale.</summary>
    public static BonusMalusScale? Read(ILookup<RateSection, RateLine> sections)
    {
        RateSection[] own = [RateSection.Scale, RateSection.ScaleMove, RateSection.ScaleLevel];
        if (own.SelectMany(section => sections[section]).FirstOrDefault() is not { } firstLine)
        {
            return null;
        }

        var scale = new BonusMalusScale();
        ReadRelativities(scale, sections[RateSection.ScaleLevel]);
        if (scale.Levels == 0)
        {
            throw firstLine.Refuse("a scale needs a row in the section 'scale level' for each of its levels");
        }

        Setting[] settings =
        [
            new(Penalty, line => scale.Penalty = Steps(line)),
            new(Bonus, line => scale.Bonus = Steps(line)),
            new(Entry, line => scale.Entry = LevelIn(line, RateColumn.Value, scale)),
            new(Column, line => scale.Column = line.Text(RateColumn.Value)),
        ];
        Setting.ReadAll(sections[RateSection.Scale], settings);
        ReadMoves(scale, sections[RateSection.ScaleMove]);
        firstLine.Check(() => BonusMalusMessages.Checked(new BonusMalusRule { Scale = scale }));
        return scale;
    }

    private static string Text(int level) => level.ToString(CultureInfo.InvariantCulture);

    private static IEnumerable<RateRow> Settings(BonusMalusScale scale)
    {
        static RateRow Row(string name, object? value, string note) => new(RateSection.Scale, name, value, note);

        var isRegular = scale.Transitions.Count == 0;
        RateRow[] rows =
        [
            Row(Penalty, isRegular ? (double)scale.Penalty : null, "Levels up for each claim"),
            Row(Bonus, isRegular ? Math.Max(1.0, scale.Bonus) : null, "Levels down for a year without claims"),
            // The default entry follows the relativities, so without this row an edit of those could move it.
            Row(Entry, (double)ScaleMessages.EntryOf(scale), "A new driver's level"),
            Row(Column, scale.Column, "A risk gives the driver's level under this name"),
        ];
        return rows.Where(row => row.HasValue);
    }

    private static IEnumerable<RateRow> Moves(ScaleTransition transition, int level) =>
        transition.Next.Select(
            (next, claims) =>
                new RateRow(RateSection.ScaleMove, "", (double)next)
                {
                    Level = Text(level),
                    Claims = claims,
                    Note = claims == transition.Next.Count - 1 ? "The next level after so many claims or more" : "",
                }
        );

    private static void ReadRelativities(BonusMalusScale scale, IEnumerable<RateLine> lines)
    {
        foreach (var (level, line) in InOrder(lines, RateColumn.Level, "a level of the scale"))
        {
            if (line.Value is not (> 0 and < ScaleMessages.MaxRelativity))
            {
                throw line.Refuse($"level {level} needs a factor such as 0.5 or 50%");
            }

            scale.Relativities.Add(line.Value);
        }

        scale.Levels = scale.Relativities.Count;
    }

    private static void ReadMoves(BonusMalusScale scale, IEnumerable<RateLine> lines)
    {
        foreach (var ofLevel in lines.GroupBy(line => LevelIn(line, RateColumn.Level, scale)).OrderBy(own => own.Key))
        {
            var moves = InOrder(ofLevel, RateColumn.Claims, "a number of claims");
            var next = moves.Select(move => LevelIn(move.Line, RateColumn.Value, scale));
            scale.Transitions.Add(new ScaleTransition { Next = { next } });
        }
    }

    /// <summary>Rows that must count 0, 1, 2, … in a column, whatever their order in the table.</summary>
    private static IEnumerable<(int Number, RateLine Line)> InOrder(
        IEnumerable<RateLine> lines,
        RateColumn column,
        string what
    )
    {
        foreach (var (number, line) in lines.OrderBy(line => line.Whole(column, what)).Index())
        {
            if (line.Whole(column, what) != number)
            {
                throw line.Refuse(
                    $"'{column.Title()}' must count from 0 without gaps or repeats, so here it is {number}"
                );
            }

            yield return (number, line);
        }
    }

    private static int LevelIn(RateLine line, RateColumn column, BonusMalusScale scale)
    {
        var level = line.Whole(column, "a level of the scale");
        if (level >= scale.Levels)
        {
            throw line.Refuse($"the scale has no level {level}. Its levels are 0 to {scale.Levels - 1}");
        }

        return level;
    }

    private static int Steps(RateLine line) =>
        line.Whole(RateColumn.Value, "a number of levels") is > 0 and var steps
            ? steps
            : throw line.Refuse("its value must be at least 1. For other moves, use the section 'scale move'");
}
