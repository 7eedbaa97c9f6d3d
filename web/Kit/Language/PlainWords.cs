using System.Globalization;
using System.Text.RegularExpressions;

namespace Ratebook.Web.Kit.Language;

/// <summary>A part of a message. One that names a field has its key.</summary>
internal sealed record Phrase(string Text, SpecKey? Key = null);

/// <summary>The services write for someone with a spec file and a command line. This says the same for the pages.</summary>
internal static partial class PlainWords
{
    private static readonly Dictionary<string, string> Replacements = new()
    {
        [" --sheet"] = " “Sheet”",
        [" --encoding"] = " “Encoding”",
        [" --separator"] = " “Separator”",
        [" --decimal"] = " “Decimal mark”",
        [" --dates"] = " “Dates”",
        [" --header-row"] = " “Header row”",
        [" (infinite-mean)"] = "",
        ["'type: numeric'"] = "a linear term",
        ["'bands: auto'"] = "automatic banding",
        ["'interactions: auto'"] = "“Find two-way tables”",
        ["'monotone'"] = "a direction",
        ["'near'"] = "coordinates",
        ["'parent'"] = "a parent",
        ["'bands'"] = "bands",
        ["'advances: true'"] = "“Grows by one each year”",
        ["'predictor: scale'"] = "a scale",
        ["'from' must be less than 'below'"] = "“From” must be less than “Below”",
        [", as {from: 18, below: 25}"] = "",
        [" for what was paid after it, or 'false' for the whole loss"] = "",
        ["recorded: 'deductible.net: true'"] = "recorded, under 'deductible.net'",
        ["Remove it from 'factors'."] = "Untick it in every model.",
        ["'trend' needs 'to'"] = "A trend needs 'trend.to'",
        [" as 'to'"] = " as “Date priced”",
        [" as 'until'"] = " as “Last day observed”",
        ["'then'"] = "its change afterwards",
        [": write 8 % as 8% or 0.08"] = "",
        [": write 12 % as 12% or 0.12"] = "",
        ["Review with a spec that has"] = "Open its model, and refit it with",
        ["review with a spec that has"] = "open the model, and refit it with",
        ["The spec "] = "The model ",
        ["the spec "] = "the model ",
    };

    private static readonly Dictionary<string, string> Values = new()
    {
        ["auto"] = "automatic",
        ["true"] = "on",
        ["false"] = "off",
        ["proportional"] = "follows the risk",
    };

    public static string Text(string message) => string.Concat(Phrases(message).Select(phrase => phrase.Text));

    public static IEnumerable<Phrase> Phrases(string message)
    {
        var text = Replacements.Aggregate(message, (soFar, pair) =>
            soFar.Replace(pair.Key, pair.Value, StringComparison.Ordinal)
        );

        // A replacement may have opened the message.
        if (message.StartsWith('\'') && text is [var initial, .. var rest])
        {
            text = char.ToUpperInvariant(initial) + rest;
        }

        text = Codes()
            .Replace(text, match =>
                string.Join(", ", match.Value.Split(", ").Select(code => $"“{WarningTitles.Of(code)}”"))
            );
        text = Settings().Replace(text, match => InWords(match.Groups["part"].Value, match.Groups["pairs"].Value));
        text = FlowWords.Of(text);
        var done = 0;
        foreach (Match quoted in QuotedKey().Matches(text))
        {
            if (SpecKeys.Find(quoted.Groups["key"].Value) is not { } key)
            {
                continue;
            }

            yield return new Phrase(text[done..quoted.Index]);
            yield return new Phrase(char.IsUpper(key.Label[0]) ? $"“{key.Label}”" : key.Label, key);
            if (quoted.Groups["value"] is { Success: true, Value: var value })
            {
                yield return new Phrase($" ({Values.GetValueOrDefault(value, value)})");
            }

            done = quoted.Index + quoted.Length;
        }

        yield return new Phrase(text[done..]);
    }

    // "Set the loadings to {tax: 0.12}" becomes "Set the loadings to tax 12 %".
    private static string InWords(string part, string pairs)
    {
        string Setting(string[] pair)
        {
            var key = $"{(part == "loadings" ? part : "bonus_malus")}.{pair[0]}";
            var isShare = Tariffs.LoadingField.All.Any(loading => loading.FormName == key && loading.IsShare);
            var value =
                isShare && double.TryParse(pair[^1], CultureInfo.InvariantCulture, out var share)
                    ? $"{Wording.Number(100 * share)} %"
                    : pair[^1];
            return $"{SpecKeys.Find(key)?.Label.ToLowerInvariant() ?? pair[0]} {value}";
        }

        var settings = pairs
            .Split(", ", StringSplitOptions.RemoveEmptyEntries)
            .Select(pair => Setting(pair.Split(": ")));
        return $"Set the {part}: {string.Join(", ", settings.DefaultIfEmpty("none"))}";
    }

    [GeneratedRegex(
        @"'(?<key>(policies|claims|factors|frequency|severity|tail|credibility|holdout|loadings|bonus_malus|rebalance|complement|covers|rules|renewal|discretion|deductible|limit|trend|development|indication)(\.[^':]+)?)(: (?<value>[^']+))?'"
    )]
    private static partial Regex QuotedKey();

    [GeneratedRegex(@"(?<=[Aa]cknowledged:? )[a-z]+(-[a-z]+)*(, [a-z]+(-[a-z]+)*)*(?=\.)")]
    private static partial Regex Codes();

    [GeneratedRegex(@"Set the (?<part>loadings|bonus-malus rule) to \{(?<pairs>[^{}]*)\}")]
    private static partial Regex Settings();
}
