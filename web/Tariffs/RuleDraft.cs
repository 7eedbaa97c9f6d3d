using Ratebook.Protos.Spec.V1;

namespace Ratebook.Web.Tariffs;

/// <summary>A discount, load, referral or refusal while it is edited. The services check it when it is saved.</summary>
public sealed class RuleDraft
{
    public Rule Unedited { get; init; } = new();

    public string Name { get; set; } = "";

    /// <summary>"refer" or "decline"; empty for a factor.</summary>
    public string Outcome { get; set; } = "";

    public double? Factor { get; set; }

    public string Reason { get; set; } = "";

    public List<string> Covers { get; init; } = [];

    public List<ConditionDraft> When { get; init; } = [];

    public static RuleDraft Of(Rule rule) =>
        new()
        {
            Unedited = rule.Without("name", "outcome", "factor", "reason", "covers", "when"),
            Name = rule.Name,
            Outcome = rule.Outcome.Trim().ToLowerInvariant(),
            Factor = rule.Factor.If(rule.HasFactor),
            Reason = rule.Reason,
            Covers = [.. rule.Covers],
            When = [.. rule.When.Select(ConditionDraft.Of)],
        };

    /// <summary>The key of a field of the rule at a place in the list.</summary>
    public static string Key(int place, string field) => $"rules.{place + 1} {field}";

    public static List<Rule> ToMessages(IEnumerable<RuleDraft> rules) =>
        [.. rules.Select((rule, place) => rule.ToMessage(place))];

    private Rule ToMessage(int place)
    {
        var name = FormState.Required(Name, $"The name of rule {place + 1}", Key(place, "name"));
        var subject = $"The rule {Wording.Quoted(name)}";
        var rule = new Rule(Unedited)
        {
            Name = name,
            Outcome = Outcome,
            Reason = Reason.Trim(),
            When = { When.Select((condition, index) => condition.ToMessage(subject, Key(place, $"when {index}"))) },
        };
        if (Outcome == "")
        {
            InputException.Unless(Factor is not null, $"{subject} needs a factor, such as 0.9.", Key(place, "factor"));
            rule.Factor = Factor.GetValueOrDefault();
            rule.Covers.Add(Covers);
        }

        return rule;
    }
}
