using System.Collections;
using System.Globalization;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.RegularExpressions;
using Google.Protobuf;
using Google.Protobuf.Reflection;
using Ratebook.Protos.Spec.V1;

namespace Ratebook.Rating.Specs;

/// <summary>Writes a spec as the YAML that <see cref="SpecReader"/> reads back equal.</summary>
public static partial class SpecWriter
{
    // The flag auto_bands is `bands: auto` in YAML.
    private const string AutoPrefix = "auto_";

    private static readonly JsonSerializerOptions Quoting = new()
    {
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
    };

    public static string Write(Spec spec)
    {
        string[] lines =
        [
            $"version: {Math.Max(spec.Version, SpecRules.Version)}",
            .. Pairs(spec, "name", "currency"),
            .. Inline("policies", spec.Policies),
            .. Inline("claims", spec.Claims),
            .. Block("factors", [.. spec.Factors.Select(Line)]),
            .. spec.Frequency is null ? [] : Block("frequency", FrequencyPairs(spec.Frequency)),
            .. spec.Severity is null ? [] : Block("severity", Pairs(spec.Severity)),
            .. spec.Complement is { } complement ? [$"complement: {Scalar(complement.File)}"] : Array.Empty<string>(),
            .. Tail(spec.Tail),
            .. Inline("credibility", spec.Credibility),
            .. spec.NoRebalance ? ["rebalance: false"] : Pairs(spec, "rebalance"),
            .. Inline("trend", spec.Trend),
            .. Inline("development", spec.Development),
            .. Inline("indication", spec.Indication),
            .. Inline("holdout", spec.Holdout),
            .. Inline("loadings", spec.Loadings),
            .. Inline("bonus_malus", spec.BonusMalus),
            .. Pairs(spec, "deductible", "limit", "sum_insured"),
            .. spec.Covers.Count == 0 ? [] : Block("covers", [.. spec.Covers.SelectMany(Lines)]),
            .. Pairs(spec, "cover"),
            .. spec.Rules.Count == 0
                ? []
                : Block("rules", [.. spec.Rules.Select(rule => $"- {ProductWriter.Rule(rule)}")]),
            .. Inline("renewal", spec.Renewal),
            .. Inline("discretion", spec.Discretion),
        ];
        return string.Join('\n', lines) + "\n";
    }

    /// <summary>A part of a spec on one line.</summary>
    public static string Flow(IMessage part) => Map(Pairs(part));

    /// <summary>One entry of `factors`.</summary>
    public static string Line(FactorRule rule)
    {
        var pairs = Pairs(rule, "type", "transform", "bands", "auto_bands", "monotone", "near", "parent");
        if (rule.Groups.Count > 0)
        {
            var groups = rule.Groups.Select(group => $"{Scalar(group.Name)}: {Value(group.Levels)}");
            pairs.Add($"groups: {Map(groups)}");
        }

        pairs.AddRange(Pairs(rule, "base", "control", "from", "lookup", "years_between", "advances", "label", "range"));
        if (rule.Labels.Count > 0)
        {
            pairs.Add($"labels: {Map(rule.Labels.Select(pair => $"{Scalar(pair.Key)}: {Scalar(pair.Value)}"))}");
        }

        return $"{Scalar(rule.Name)}: {Map(pairs)}";
    }

    /// <summary>Text as YAML, in quotes unless it is plainly a word or a path.</summary>
    public static string Scalar(string text)
    {
        var isKeyword = text.ToUpperInvariant() is "NULL" or "AUTO" or "NO" or "YES" or "TRUE" or "FALSE";
        return Plain().IsMatch(text) && !isKeyword ? text : Quoted(text);
    }

    private static string[] Lines(CoverSpec cover)
    {
        string[] frequency = cover.Frequency is null ? [] : [$"frequency: {Map(FrequencyPairs(cover.Frequency))}"];
        return Block(
            Scalar(cover.Name),
            [
                .. Pairs(cover, "label", "types", "held"),
                .. frequency,
                .. Inline("severity", cover.Severity),
                .. Tail(cover.Tail),
                .. Inline("trend", cover.Trend),
                .. Inline("development", cover.Development),
                .. Inline("credibility", cover.Credibility),
                .. Inline("bonus_malus", cover.BonusMalus),
                .. Pairs(cover, "deductible", "limit", "sum_insured"),
            ]
        );
    }

    private static string[] Tail(TailSpec? tail) =>
        tail is { HasThreshold: false } ? Inline("tail", tail, "threshold: auto") : Inline("tail", tail);

    private static string[] Inline(string key, IMessage? part, params string[] firstPairs) =>
        part is null ? [] : [$"{key}: {Map([.. firstPairs, .. Pairs(part)])}"];

    private static string[] Block(string key, List<string> pairs) =>
        pairs.Count == 0 ? [$"{key}: {{}}"] : [$"{key}:", .. pairs.Select(pair => "  " + pair)];

    private static List<string> FrequencyPairs(FrequencySpec frequency)
    {
        var pairs = Pairs(frequency, "family", "factors", "zero_factors", "select");
        if (frequency.AutoZeroFactors)
        {
            pairs.Add("zero_factors: auto");
        }

        pairs.AddRange(Pairs(frequency, "penalty", "auto_penalty", "seed", "auto_interactions"));
        if (frequency.Fixed.Count > 0)
        {
            var factors = frequency.Fixed.GroupBy(given => given.Factor).Select(FixedFactor);
            pairs.Add($"fixed: {Map(factors)}");
        }

        return pairs;
    }

    private static string FixedFactor(IGrouping<string, FixedRelativity> factor)
    {
        var levels = factor.Select(given => $"{Scalar(given.Level)}: {Value(given.Relativity)}");
        return $"{Scalar(factor.Key)}: {Map(levels)}";
    }

    // The spec's keys are the message's field names. The options for reading a file stand beside the others.
    internal static List<string> Pairs(IMessage message, params string[] only)
    {
        List<string> pairs = [];
        foreach (var field in message.Descriptor.Fields.InFieldNumberOrder())
        {
            var isWanted = only.Length == 0 || only.Contains(field.Name);
            var isPartOfAKey = field.Name is "more_id" or "more_policy";
            if (!isWanted || isPartOfAKey || !IsSet(message, field))
            {
                continue;
            }

            pairs.AddRange(
                ValueOf(message, field) switch
                {
                    OptionSpec option => [$"{field.Name}: {ProductWriter.Option(option, field.Name)}"],
                    Lookup lookup => [$"{field.Name}: {ProductWriter.Lookup(lookup)}"],
                    BonusMalusScale scale => [$"{field.Name}: {ProductWriter.Scale(scale)}"],
                    TrendRate rate => [$"{field.Name}: {ReviewWriter.Rate(rate)}"],
                    Triangle triangle => [$"{field.Name}: {ReviewWriter.Triangle(triangle)}"],
                    IEnumerable<PeriodValue> values => [$"{field.Name}: {ReviewWriter.ByPeriod(values)}"],
                    IEnumerable<Condition> conditions => [$"{field.Name}: {ProductWriter.Conditions(conditions)}"],
                    IMessage nested => Pairs(nested),
                    SpecRules.Auto when field.Name == "family" => ["family: auto"],
                    true when field.Name.StartsWith(AutoPrefix, StringComparison.Ordinal) =>
                    [
                        $"{field.Name[AutoPrefix.Length..]}: auto",
                    ],
                    var value => [$"{field.Name}: {Value(value)}"],
                }
            );
        }

        return pairs;
    }

    // A key of several columns is two fields of the message, and one list in YAML.
    private static object ValueOf(IMessage message, FieldDescriptor field) =>
        message switch
        {
            PolicyColumns { MoreId.Count: > 0 } policies when field.Name == "id" => policies.IdColumns(),
            ClaimColumns { MorePolicy.Count: > 0 } claims when field.Name == "policy" => claims.PolicyIdColumns(),
            _ => field.Accessor.GetValue(message),
        };

    private static bool IsSet(IMessage message, FieldDescriptor field) =>
        field.HasPresence
            ? field.Accessor.HasValue(message)
            : field.Accessor.GetValue(message) is not ("" or 0 or 0.0 or false or IList { Count: 0 });

    internal static string Value(object value) =>
        value switch
        {
            string text => Scalar(text),
            bool flag => flag ? "true" : "false",
            IList items => $"[{string.Join(", ", items.Cast<object>().Select(Value))}]",
            _ => string.Create(CultureInfo.InvariantCulture, $"{value}"),
        };

    internal static string Map(IEnumerable<string> pairs) => $"{{{string.Join(", ", pairs)}}}";

    // YAML takes JSON's escapes, except that it writes a character beyond the basic plane whole. An escaped backslash
    // is matched too, so that what follows it is not taken for an escape.
    private static string Quoted(string text)
    {
        var json = JsonSerializer.Serialize(text, Quoting);
        return SurrogatePair().Replace(json, match => match.Value == @"\\" ? match.Value : Regex.Unescape(match.Value));
    }

    [GeneratedRegex(@"\A[\p{L}\p{Nd}_.][\p{L}\p{Nd}_./+-]*\z")]
    private static partial Regex Plain();

    [GeneratedRegex(@"\\\\|\\uD[89AB][0-9A-F]{2}\\uD[C-F][0-9A-F]{2}")]
    private static partial Regex SurrogatePair();
}
