using Ratebook.Quotation;
using Ratebook.Tables;

namespace Ratebook.Rating.Exchange;

/// <summary>
/// A rule's condition as formulas. Its answer is 1, 0, or 0.5 where the value does not tell, so the least answer of a
/// rule's conditions is the rule's.
/// </summary>
/// <param name="condition">The test.</param>
/// <param name="lists">Takes its levels and bands.</param>
/// <param name="value">The cell with the risk's value.</param>
/// <param name="number">The cell with the same value, as a number if it is one.</param>
internal sealed class ConditionFormulas(RuleCondition condition, StackedLists lists, string value, string number)
{
    public const string Open = "0.5";
    public const string Lowest = "-1E+300";
    public const string Highest = "1E+300";
    private const double Endless = 1e300;

    /// <param name="bounds">The cells on the sheet of rates with the ends of its range, if it is one.</param>
    public string Answer((string From, string Below)? bounds)
    {
        if (condition.Answer is { } wanted)
        {
            return $"IFERROR(IF({CalculatorFormulas.Answer(value)}={(wanted ? 1 : 0)},1,0),{Open})";
        }

        var answer = condition.Ranges.Length == 0 ? "0" : OfRanges(bounds ?? ListRanges(condition.Ranges));
        answer = IfAmong(condition.PartGroups, Open, answer);
        answer = IfAmong(condition.Levels, "1", answer);
        return $"IF(ISERROR({value}),{Open},{answer})";
    }

    private string IfAmong(IReadOnlySet<string> levels, string answer, string otherwise)
    {
        if (levels.Count == 0)
        {
            return otherwise;
        }

        var level = $"IF(TRIM({value})=\"\",\"{Cells.MissingLevel}\",{value})";
        var isListed = CalculatorFormulas.SameLevel(lists.Add(levels.Order(StringComparer.Ordinal)), level);
        return $"IF(SUMPRODUCT({isListed}*1)>0,{answer},{otherwise})";
    }

    private (string From, string Below) ListRanges(IReadOnlyCollection<(double From, double Below)> ranges)
    {
        static double Finite(double end) => Math.Clamp(end, -Endless, Endless);

        var ends = ranges.Select(range => range.Below == Math.BitIncrement(range.From) ? range.From : range.Below);
        return (lists.Add(ranges.Select(range => Finite(range.From))), lists.Add(ends.Select(Finite)));
    }

    // A single number is listed as a range whose ends are the same, so a range always has its start.
    private string OfRanges((string From, string Below) ranges)
    {
        var (from, below) = ranges;
        var contains = $"SUMPRODUCT(({number}>{from})*({number}<{below})+({number}={from}))>0";
        return $"IF(ISNUMBER({number}),IF({contains},1,0),{OfBand(from, below)})";
    }

    // A band that lies across an end of a range does not tell.
    private string OfBand(string from, string below)
    {
        if (condition.Bands.Count == 0)
        {
            return Open;
        }

        var isBand = CalculatorFormulas.SameLevel(lists.Add(condition.Bands.Keys), value);
        var ends = ListRanges([.. condition.Bands.Values]);
        var found = lists.AddFormulas([$"SUMPRODUCT({isBand}*1)"]);
        var start = lists.AddFormulas([$"SUMPRODUCT({isBand}*{ends.From})"]);
        var end = lists.AddFormulas([$"SUMPRODUCT({isBand}*{ends.Below})"]);
        var isWithin = $"SUMPRODUCT(({start}>={from})*({end}<={below})*(({start}<{below})+({start}={from})))>0";
        var overlaps = $"SUMPRODUCT(({end}>{from})*(({start}<{below})+({start}={from})))>0";
        return $"IF({found}=0,{Open},IF({isWithin},1,IF({overlaps},{Open},0)))";
    }
}
