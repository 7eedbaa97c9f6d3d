using Ratebook.Protos.Spec.V1;

namespace Ratebook.Rating.Specs;

/// <summary>Reads the YAML of trend, development and the indication.</summary>
internal static class ReviewReader
{
    public static Trend Trend(YamlPart node)
    {
        var trend = new Trend();
        node.Read(
            ("frequency", part => trend.Frequency = Rate(part)),
            ("severity", part => trend.Severity = Rate(part)),
            ("to", part => trend.To = part.Text),
            ("from", part => trend.From = part.Text)
        );
        return trend;
    }

    /// <summary>The factors of the cost by period, or those as `cost` beside other keys.</summary>
    public static Development Development(YamlPart node)
    {
        var development = new Development();
        if (node.Entries.All(entry => entry.Key.Any(char.IsAsciiDigit)))
        {
            development.Cost.Add(ByPeriod(node));
            return development;
        }

        node.Read(
            ("cost", part => development.Cost.Add(ByPeriod(part))),
            ("claims", part => development.Claims.Add(ByPeriod(part))),
            ("triangle", part => development.Triangle = Triangle(part))
        );
        return development;
    }

    public static IndicationSpec Indication(YamlPart node)
    {
        var assumptions = new IndicationSpec();
        node.Read(
            ("handling", part => assumptions.Handling = part.Number),
            ("fixed_expense", part => assumptions.FixedExpense = part.Number),
            ("variable_expense", part => assumptions.VariableExpense = part.Number),
            ("profit", part => assumptions.Profit = part.Number),
            ("premium_trend", part => assumptions.PremiumTrend = part.Number),
            ("on_level", part => assumptions.OnLevel.Add(ByPeriod(part)))
        );
        return assumptions;
    }

    private static IEnumerable<PeriodValue> ByPeriod(YamlPart node) =>
        node.Entries.Select(entry => new PeriodValue { Period = entry.Key, Value = entry.Value.Number });

    private static TrendRate Rate(YamlPart node)
    {
        if (!node.HasKeys)
        {
            return node.IsAuto ? new TrendRate { Auto = true } : new TrendRate { Rate = node.Number };
        }

        var index = new TrendIndex();
        node.Read(("index", part => ReadIndex(part, index)), ("then", part => index.Then = part.Number));
        return new TrendRate { Index = index };
    }

    private static void ReadIndex(YamlPart node, TrendIndex index)
    {
        if (node.HasKeys)
        {
            index.Entries.Add(ByPeriod(node));
        }
        else
        {
            index.File = node.Text;
        }
    }

    private static Triangle Triangle(YamlPart node)
    {
        var triangle = new Triangle();
        if (!node.HasKeys)
        {
            triangle.File = node.Text;
            return triangle;
        }

        node.Read(
            ("file", part => triangle.File = part.Text),
            ("origin", part => triangle.Origin = part.Text),
            ("age", part => triangle.Age = part.Text),
            ("amount", part => triangle.Amount = part.Text),
            ("incremental", part => triangle.Incremental = part.Flag),
            ("average", part => triangle.Average = part.Text),
            ("last", part => triangle.Last = part.Whole),
            ("selected", part => triangle.Selected.Add(part.Entries.Select(entry => Link(entry.Key, entry.Value)))),
            ("tail", part => triangle.Tail = part.Number),
            ("cells", part => triangle.Cells.Add(part.Items.Select(Cell)))
        );
        return triangle;
    }

    private static SelectedLink Link(string age, YamlPart ratio) =>
        new() { Age = (ratio with { Node = age }).Number, Ratio = ratio.Number };

    private static TriangleCell Cell(YamlPart node) =>
        node.Items.ToList() is [var origin, var age, var amount]
            ? new TriangleCell
            {
                Origin = origin.Text,
                Age = age.Number,
                Amount = amount.Number,
            }
            : throw node.Refuse("needs three values in each cell, as in [2024, 12, 1500]");
}
