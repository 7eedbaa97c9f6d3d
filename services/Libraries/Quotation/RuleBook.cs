using System.Collections.Immutable;
using Ratebook.Core;
using Ratebook.Pricing;

namespace Ratebook.Quotation;

/// <summary>A rule with its conditions, all of which must hold.</summary>
internal sealed record CheckedRule(PricingRule Effect, ImmutableArray<RuleCondition> Conditions);

/// <summary>A condition of a rule that a risk's value does not decide, while no other condition fails.</summary>
internal readonly record struct OpenCondition(int Rule, int Condition);

/// <summary>The rules that hold for one risk, and those that its values leave open. Null stands for none.</summary>
internal readonly record struct RuleMatches(List<PricingRule>? Holding, List<OpenCondition>? Open)
{
    public bool IsDeclined => Holding?.Exists(rule => rule.Outcome == Outcome.Decline) ?? false;
}

/// <summary>Answers a condition of a rule for one risk.</summary>
internal interface IRuleAnswers
{
    bool? Holds(int rule, int condition);
}

/// <summary>
/// A product's rules. A risk that leaves a load, a referral or a refusal open is refused, or leaving a value out would
/// be a way round the rule. A discount that is left open is not given, with a warning.
/// </summary>
internal sealed class RuleBook(ImmutableArray<CheckedRule> rules)
{
    public ImmutableArray<CheckedRule> Rules => rules;

    public static Notice NotApplied(string problem) => new("rule-not-applied", $"{problem} It is not applied.");

    public RuleMatches Match<TAnswers>(TAnswers answers)
        where TAnswers : IRuleAnswers
    {
        List<PricingRule>? holding = null;
        List<OpenCondition>? open = null;
        for (var rule = 0; rule < rules.Length; rule++)
        {
            var (holds, undecided) = Test(answers, rule);
            if (holds is null)
            {
                (open ??= []).Add(new OpenCondition(rule, undecided));
            }
            else if (holds.Value)
            {
                (holding ??= []).Add(rules[rule].Effect);
            }
        }

        return new RuleMatches(holding, open);
    }

    /// <summary>Whether a rule holds, and if that is open, the first condition that leaves it so.</summary>
    public (bool? Holds, int Undecided) Test<TAnswers>(TAnswers answers, int rule)
        where TAnswers : IRuleAnswers
    {
        var undecided = -1;
        for (var condition = rules[rule].Conditions.Length - 1; condition >= 0; condition--)
        {
            var answer = answers.Holds(rule, condition);
            if (answer == false)
            {
                return (false, -1);
            }

            undecided = answer is null ? condition : undecided;
        }

        return (undecided < 0 ? true : null, undecided);
    }

    public RuleCondition ConditionOf(OpenCondition open) => rules[open.Rule].Conditions[open.Condition];

    public bool Refuses(OpenCondition open) => !rules[open.Rule].Effect.IsDiscount;
}
