using System.Globalization;
using Ratebook.Protos.Quoting.V1;
using Ratebook.Web.Tariffs;

namespace Ratebook.Web.Quotes;

/// <summary>A quote's line as a bar from the premium before it to the premium after it.</summary>
internal sealed record Waterfall(QuoteLine Line, decimal Before, decimal After, decimal Highest)
{
    // Bars are drawn as shares of the highest total, which must not be 0.
    private const decimal MinHighest = 0.01m;

    public string Name =>
        Line.Kind switch
        {
            "base" => "Base premium",
            "premium" => "Premium before tax",
            "relativity" or "rule" => Line.Name,
            "underwriter" => Line.Factor < 1 ? "Underwriter's discount" : "Underwriter's load",
            "renewal" => "Bound on the renewal",
            "zero-part" => "Chance of never claiming",
            "class" => "Class experience",
            "bonus-malus" => "Bonus-malus",
            "off-balance" => "Balance of bonus-malus",
            "extreme" => "Extreme claims",
            var kind => LoadingField.OfLine(kind)?.LineLabel ?? kind,
        };

    public string Direction =>
        (After - Before) switch
        {
            _ when Line.Kind is "base" or "premium" => "",
            > 0 => "up",
            < 0 => "down",
            _ => "flat",
        };

    public string Style => Bar(Math.Min(Before, After), Math.Abs(After - Before));

    public static decimal AmountOf(QuoteLine line) => decimal.Parse(line.Amount, CultureInfo.InvariantCulture);

    public static IReadOnlyList<Waterfall> Of(Quote quote)
    {
        var steps = new List<Waterfall>();
        var total = 0m;
        var highest = MinHighest;
        foreach (var line in quote.Lines)
        {
            var before = total;
            total += AmountOf(line);
            highest = Math.Max(highest, total);
            steps.Add(new(line, before, total, highest));
        }

        return [.. steps.Select(step => step with { Highest = highest })];
    }

    public string Bar(decimal from, decimal length) =>
        FormattableString.Invariant(
            $"margin-left: {100 * from / Highest:0.##}%; width: {100 * length / Highest:0.##}%"
        );
}
