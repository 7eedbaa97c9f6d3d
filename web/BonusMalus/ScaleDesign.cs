using System.Globalization;
using Ratebook.Protos.Credibility.V1;
using Ratebook.Protos.Spec.V1;

namespace Ratebook.Web.BonusMalus;

/// <summary>A bonus-malus scale while it is designed.</summary>
public sealed class ScaleDesign
{
    [InLink("levels")]
    public int? Levels { get; set; } = 9;

    [InLink("penalty")]
    public int? Penalty { get; set; } = 2;

    [InLink("bonus")]
    public int? Bonus { get; set; } = 1;

    [InLink("entry_level")]
    public int? EntryLevel { get; set; }

    [InLink("horizon")]
    public int? Horizon { get; set; } = 20;

    [InLink("own_relativities")]
    public IReadOnlyList<double> OwnPremiums { get; set; } = [];

    [InLink("rules")]
    public string Rules { get; set; } = "";

    public EvaluateScaleRequest ToRequest(Prior prior)
    {
        var lines = Rules.Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
        var request = new EvaluateScaleRequest
        {
            Prior = new() { Shape = prior.Shape, Rate = prior.Rate },
            Levels = Levels ?? 0,
            Years = Horizon ?? 0,
            Rules = { lines.Select(Rule) },
            OwnRelativities = { OwnPremiums.Select(percent => percent / 100) },
        };
        if (request.Rules.Count == 0)
        {
            request.Penalty = Penalty ?? 0;
            request.Bonus = Bonus ?? 0;
        }

        EntryLevel.IfGiven(level => request.EntryLevel = level);
        return request;
    }

    /// <summary>The scale as a tariff takes it. Without relativities, the tariff finds Norberg's for its book.</summary>
    public BonusMalusScale ToMessage(EvaluateScaleResponse evaluated, bool withOwnPremiums)
    {
        var scale = new BonusMalusScale { Levels = evaluated.Levels.Count };

        // A tariff reads a step of 0 as the default, so such a scale is spelt out.
        if (string.IsNullOrWhiteSpace(Rules) && this is { Penalty: > 0 and var penalty, Bonus: > 0 and var bonus })
        {
            scale.Penalty = penalty;
            scale.Bonus = bonus;
        }
        else
        {
            scale.Transitions.Add(evaluated.Levels.Select(level => new ScaleTransition { Next = { level.Next } }));
        }

        if (withOwnPremiums)
        {
            scale.Relativities.Add(evaluated.Levels.Select(level => level.OwnRelativity));
        }

        if (withOwnPremiums || EntryLevel is not null)
        {
            scale.Entry = evaluated.EntryLevel;
        }

        return scale;
    }

    private static TransitionRule Rule(string line)
    {
        var rule = new TransitionRule();
        foreach (var word in line.Split([' ', ',', ';', '\t'], StringSplitOptions.RemoveEmptyEntries))
        {
            var isLevel = int.TryParse(word, CultureInfo.InvariantCulture, out var level);
            InputException.Unless(isLevel, $"{Wording.Quoted(word)} is not a level. Write whole numbers.", "rules");
            rule.Next.Add(level);
        }

        return rule;
    }
}
