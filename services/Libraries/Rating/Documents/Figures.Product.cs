using Ratebook.Protos.Rates.V1;
using Ratebook.Protos.Scoring.V1;
using Ratebook.Protos.Spec.V1;
using Ratebook.Quotation;
using Ratebook.Rating.Exchange;
using Ratebook.Rating.Specs;

namespace Ratebook.Rating.Documents;

// The tables of a product: its covers, derived fields, rules and scales.
public static partial class Figures
{
    /// <summary>The data and the models of a fitted tariff, cover by cover.</summary>
    public static IEnumerable<Figure> Models(Tariff tariff) =>
        [
            .. Data(tariff.Fit),
            .. ByCover(tariff, rates =>
                [
                    .. Trend(rates.Fit),
                    .. Tail(rates.Fit),
                    .. Frequency(rates.Fit.Frequency),
                    .. Severity(rates.Fit.Severity),
                ]
            ),
        ];

    public static IEnumerable<Figure> Effects(RuleEffects? effects)
    {
        if (effects is null)
        {
            return [];
        }

        var rows = Table(
            $"Effect of rules on {Fixed(effects.Policies, 0)} risks with a total of {Fixed(effects.Total, 2)}",
            effects.Rows,
            textColumns: 2,
            ("Rule", row => row.Name),
            ("Kind", row => row.Kind),
            ("Risks", row => row.HasPolicies ? Fixed(row.Policies, 0) : "unknown"),
            ("Amount", row => Fixed(row.Amount.If(row.HasAmount), 2)),
            ("Of the total", row => Percent((row.Amount / effects.Total).If(row.HasAmount && effects.Total > 0)))
        );
        var notes = effects
            .Warnings.Select(warning => warning.Message)
            .Append(effects.RenewalBasis)
            .Where(note => note.Length > 0);
        return [rows, Table("How the effect is measured", notes, textColumns: 1, ("", note => note))];
    }

    /// <summary>What all covers share.</summary>
    internal static IEnumerable<Figure> PolicyTerms(Tariff tariff) =>
        [
            Covers(tariff),
            Table(
                "Derived fields",
                tariff.Derived,
                textColumns: 2,
                ("Field", field => field.Name),
                ("Follows from", DerivedInWords)
            ),
            Table(
                "Rules",
                tariff.Rules,
                textColumns: 3,
                ("Rule", rule => rule.Name),
                ("When", rule =>
                    rule.When.Count == 0 ? "always" : string.Join(", and ", rule.When.Select(ConditionInWords))
                ),
                ("Then", EffectInWords)
            ),
            Facts(
                "Bounds on the change of a premium",
                ("At renewal", tariff.Renewal is null ? "" : SpecWriter.Flow(tariff.Renewal)),
                ("By an underwriter", tariff.Discretion is null ? "" : SpecWriter.Flow(tariff.Discretion))
            ),
        ];

    internal static Figure Titled(this Figure figure, string cover) =>
        cover.Length == 0 ? figure : figure with { Title = $"{cover} · {figure.Title}" };

    private static IEnumerable<Figure> ByCover(Tariff tariff, Func<Tariff, IEnumerable<Figure>> figuresOf) =>
        tariff.Views().SelectMany(view => figuresOf(view.Rates).Select(figure => figure.Titled(view.Cover)));

    private static Figure Covers(Tariff tariff) =>
        Table(
            "Covers",
            tariff.Covers,
            textColumns: 3,
            ("Cover", cover => cover.Name),
            ("Claim types", cover => string.Join(", ", cover.Types_)),
            ("Held by", cover => cover.Held.Length > 0 ? cover.Held : "every policy"),
            ("Exposure", cover => Fixed(cover.Rates.Fit?.Portfolio.Exposure, 0)),
            ("Claims", cover => Fixed(cover.Rates.Fit?.Portfolio.Claims, 0)),
            ("Amount", cover => Fixed(cover.Rates.Fit?.Portfolio.Amount, 0))
        );

    private static Figure Scale(Tariff tariff)
    {
        var scale = ScaleMessages.Read(tariff);
        return Table(
            "Bonus-malus scale",
            Enumerable.Range(0, scale?.Relativities.Length ?? 0),
            textColumns: 1,
            ("Level", level => level == scale!.Entry ? $"{level} (entry)" : $"{level}"),
            ("Relativity", level => Fixed(scale!.Relativities[level], 4)),
            ("After 0 claims", level => $"{scale!.Next(level, 0)}"),
            ("After 1", level => $"{scale!.Next(level, 1)}"),
            ("After 2", level => $"{scale!.Next(level, 2)}")
        );
    }

    private static string DerivedInWords(DerivedField field)
    {
        if (field.Lookup is not { } lookup)
        {
            return $"the whole years from {field.Columns[0]} to {field.Columns[1]}";
        }

        var others = lookup.HasDefault ? $"others are {lookup.Default}" : "others are refused";
        return $"{field.Columns[0]}, by a table of {Fixed(lookup.Keys.Count, 0)} keys; {others}";
    }

    private static string ConditionInWords(Condition condition)
    {
        string[] tests =
        [
            string.Join(" or ", condition.Levels),
            condition.HasFrom ? $"at least {SpecWriter.Value(condition.From)}" : "",
            condition.HasBelow ? $"below {SpecWriter.Value(condition.Below)}" : "",
        ];
        return $"{condition.Field} is {string.Join(" and ", tests.Where(test => test.Length > 0))}";
    }

    private static string EffectInWords(Rule rule)
    {
        var covers = rule.Covers.Count > 0 ? $" on {string.Join(", ", rule.Covers)}" : "";
        return rule.HasFactor ? $"× {SpecWriter.Value(rule.Factor)}{covers}" : rule.Outcome;
    }
}
