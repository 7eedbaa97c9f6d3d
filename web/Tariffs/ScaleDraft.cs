using System.Globalization;
using Ratebook.Protos.Spec.V1;

namespace Ratebook.Web.Tariffs;

/// <summary>A bonus-malus scale while it is edited.</summary>
public sealed class ScaleDraft
{
    public const string Key = "bonus_malus.scale";

    public BonusMalusScale Unedited { get; init; } = new();

    public int? Levels { get; set; }

    public int? Penalty { get; set; }

    public int? Bonus { get; set; }

    /// <summary>For each level the next ones after 0, 1, … claims, as in "0 1; 0 2; 1 2". It replaces the steps.</summary>
    public string Transitions { get; set; } = "";

    public int? Entry { get; set; }

    /// <summary>Empty for Norberg's.</summary>
    public IReadOnlyList<double> Relativities { get; set; } = [];

    public string Column { get; set; } = "";

    internal bool HasTransitions => !string.IsNullOrWhiteSpace(Transitions);

    public static ScaleDraft Of(BonusMalusScale? scale) =>
        scale is null
            ? new()
            : new()
            {
                Unedited = scale.Without(
                    "levels",
                    "penalty",
                    "bonus",
                    "transitions",
                    "entry",
                    "relativities",
                    "column"
                ),
                Levels = scale.Levels.If(scale.Levels != 0),
                Penalty = scale.Penalty.If(scale.Penalty != 0),
                Bonus = scale.Bonus.If(scale.Bonus != 0),
                Transitions = string.Join("; ", scale.Transitions.Select(level => string.Join(' ', level.Next))),
                Entry = scale.Entry.If(scale.HasEntry),
                Relativities = [.. scale.Relativities],
                Column = scale.Column,
            };

    public BonusMalusScale ToMessage()
    {
        var scale = new BonusMalusScale(Unedited)
        {
            Levels = Levels ?? 0,
            Transitions = { Transitions.Listed().Select(ReadMoves) },
            Relativities = { Relativities },
            Column = Column.Trim(),
        };
        Entry.IfGiven(entry => scale.Entry = entry);
        if (HasTransitions)
        {
            return scale;
        }

        InputException.Unless(
            Levels is not null || Relativities.Count > 0,
            "A scale needs its number of levels.",
            $"{Key}.levels"
        );
        InputException.Unless(Penalty is not null, "A scale needs the levels up for a claim.", $"{Key}.penalty");

        // In the message 0 stands for the default of 1, which a typed 0 must not become.
        InputException.Unless(
            Bonus is null or >= 1,
            "A year without claims moves at least one level down.",
            $"{Key}.bonus"
        );
        scale.Penalty = Penalty.GetValueOrDefault();
        scale.Bonus = Bonus ?? 0;
        return scale;
    }

    private static ScaleTransition ReadMoves(string moves)
    {
        var transition = new ScaleTransition();
        foreach (var word in moves.Split([' ', ','], StringSplitOptions.RemoveEmptyEntries))
        {
            InputException.Unless(
                int.TryParse(word, CultureInfo.InvariantCulture, out var level),
                $"The moves of the scale have {Wording.Quoted(word)}, which is no level.",
                $"{Key}.transitions"
            );
            transition.Next.Add(level);
        }

        return transition;
    }
}
