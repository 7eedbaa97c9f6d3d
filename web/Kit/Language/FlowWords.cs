using System.Globalization;
using System.Text.RegularExpressions;

namespace Ratebook.Web.Kit.Language;

/// <summary>An adjustment's summary has its rules, scale or bounds as YAML on one line. This makes them easier to read.</summary>
internal static partial class FlowWords
{
    public static string Of(string summary)
    {
        var text = Bounds().Replace(summary, match => BoundsInWords(match.Value));
        return Nested().Replace(text, match => Tokens().Replace(match.Value, InWords));
    }

    // "{min: -0.1, max: 0.15}" becomes "at least -10 %, at most 15 %".
    private static string BoundsInWords(string pairs)
    {
        static string InWords(Match bound)
        {
            var change = double.Parse(bound.Groups["change"].Value, CultureInfo.InvariantCulture);
            var end = bound.Groups["end"].Value == "min" ? "at least" : "at most";
            return $"{end} {Wording.Number(100 * change)} %";
        }

        return string.Join(", ", Bound().Matches(pairs).Select(InWords));
    }

    // "{name: Young, when: {age: {below: 21}}, factor: 1.2}" becomes "Young, when age below 21, factor 1.2".
    private static string InWords(Match token) =>
        token.Value switch
        {
            ['"', ..] => token.Value,
            "}, {name: " => "; ",
            "{name: " or "{" or "}" => "",
            ": " => " ",
            var number => Wording.Number(Math.Round(double.Parse(number, CultureInfo.InvariantCulture), 4)),
        };

    [GeneratedRegex(@"(?<=Set the bounds on [^{]* to )\{[^}]*\}")]
    private static partial Regex Bounds();

    [GeneratedRegex(@"\b(?<end>min|max): (?<change>-?[0-9]+(\.[0-9]+)?(E[-+][0-9]+)?)(?=[,}])")]
    private static partial Regex Bound();

    [GeneratedRegex(@"(?<=new or changed: )\{name: .*\}|(?<=Set the bonus-malus rule to )\{predictor: scale.*\}")]
    private static partial Regex Nested();

    // Text in quotes is a user's own, and a number with so many digits was fitted.
    [GeneratedRegex(
        """
            "(\\.|[^"\\])*"|\}, \{name: |\{name: |[{}]|: |[0-9]+\.[0-9]{12,}(?=[,\]])
            """
    )]
    private static partial Regex Tokens();
}
