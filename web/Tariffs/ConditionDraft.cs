using Ratebook.Protos.Spec.V1;

namespace Ratebook.Web.Tariffs;

/// <summary>One condition of a rule while it is edited.</summary>
public sealed class ConditionDraft
{
    public Condition Unedited { get; init; } = new();

    public string Field { get; set; } = "";

    public bool IsRange { get; set; }

    public List<string> Levels { get; set; } = [];

    public double? From { get; set; }

    public double? Below { get; set; }

    public static ConditionDraft Of(Condition condition) =>
        new()
        {
            Unedited = condition.Without("field", "levels", "from", "below"),
            Field = condition.Field,
            IsRange = condition.HasFrom || condition.HasBelow,
            Levels = [.. condition.Levels],
            From = condition.From.If(condition.HasFrom),
            Below = condition.Below.If(condition.HasBelow),
        };

    /// <param name="rule">How a message names its rule.</param>
    /// <param name="key">The key of its first field.</param>
    public Condition ToMessage(string rule, string key)
    {
        InputException.Unless(!string.IsNullOrWhiteSpace(Field), $"{rule} has a condition that names no field.", key);
        var condition = new Condition(Unedited) { Field = Field.Trim() };
        var field = Wording.Quoted(condition.Field);
        if (!IsRange)
        {
            InputException.Unless(Levels.Count > 0, $"{rule} needs at least one value of {field}.", key);
            condition.Levels.Add(Levels);
            return condition;
        }

        InputException.Unless(
            (From ?? Below) is not null,
            $"{rule} needs one or both ends of the range of {field}.",
            key
        );
        From.IfGiven(from => condition.From = from);
        Below.IfGiven(below => condition.Below = below);
        return condition;
    }
}
