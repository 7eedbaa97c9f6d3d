using Ratebook.Actuarial.Ratemaking;
using Ratebook.Core;
using Ratebook.Protos.Spec.V1;
using Ratebook.Tables;
using Results = Ratebook.Protos.Review.V1;

namespace Ratebook.Rating.Data;

/// <summary>Checks a triangle and runs the chain ladder on it.</summary>
public static class Triangles
{
    private const string Key = "triangle";
    private const int MaxAges = 600;

    public static Results.ChainLadder Develop(Triangle triangle)
    {
        InputException.Unless(triangle.Cells.Count > 0, "The triangle has no cells. Choose its file again.", Key);
        var average = Choice.Among(triangle.Average, $"{Key}.average", "volume", "simple");
        var tail = triangle.HasTail ? triangle.Tail : 1;
        InputException.Unless(tail is > 0.5 and < 10, "The tail factor multiplies: 1.05 adds 5 %.", $"{Key}.tail");
        InputException.Unless(triangle.Last >= 0, "'last' is a number of origins.", $"{Key}.last");

        double[] ages = [.. triangle.Cells.Select(cell => cell.Age).Distinct().Order()];
        InputException.Unless(
            ages.Length <= MaxAges && ages.All(double.IsFinite),
            $"A triangle has at most {MaxAges} ages, each a number.",
            $"{Key}.age"
        );
        var cellsOf = triangle.Cells.ToLookup(cell => cell.Origin);
        var origins = InTimeOrder([.. cellsOf.Select(origin => origin.Key)]);
        var rows = Array.ConvertAll(origins, origin => RowOf(origin, cellsOf[origin], ages, triangle.Incremental));
        var last = triangle.Last == 0 ? origins.Length : triangle.Last;
        var ladder = new ChainLadder(rows, average == "volume", last, Selected(triangle, ages), tail);

        var result = new Results.ChainLadder
        {
            LinkRatios = { ladder.Steps.Select(step => step.Selected) },
            Tail = tail,
            Average = average,
            Links = { ladder.Steps.Select((_, age) => LinkOf(ladder, ages, age)) },
            Origins = { origins.Select((origin, place) => Developed(ladder, origin, place, rows[place], ages)) },
        };
        result.Reserve = result.Origins.Sum(origin => origin.Reserve);
        Optional.Set(ladder.TotalStdError(), error => result.StdError = error);
        result.Warnings.Add(Doubts(result, rows));
        return result;
    }

    private static string[] InTimeOrder(string[] origins) =>
        Specs.Calendar.Of(origins) is { } stretches
            ? [.. origins.Zip(stretches).OrderBy(origin => origin.Second.From).Select(origin => origin.First)]
            : [.. NaturalOrder.Sort(origins)];

    private static double[] RowOf(string origin, IEnumerable<TriangleCell> cells, double[] ages, bool isIncremental)
    {
        List<double> row = [];
        foreach (var cell in cells.OrderBy(cell => cell.Age))
        {
            var subject = $"The origin {Wording.Quoted(origin)}";
            InputException.Unless(
                row.Count == 0 || cell.Age != ages[row.Count - 1],
                $"{subject} has the age {Wording.Number(cell.Age)} twice. A triangle has one row for each cell.",
                Key
            );
            InputException.Unless(
                cell.Age == ages[row.Count],
                $"{subject} lacks the age {Wording.Number(ages[row.Count])}. Ages count from each origin's own start, "
                    + "and one without cost needs a 0.",
                $"{Key}.age"
            );
            row.Add(cell.Amount + (isIncremental ? row.LastOrDefault() : 0));
            InputException.Unless(
                row[^1] is >= 0 and < double.MaxValue,
                $"{subject} has a cumulative cost below 0 at the age {Wording.Number(cell.Age)}.",
                $"{Key}.amount"
            );
        }

        return [.. row];
    }

    private static Dictionary<int, double> Selected(Triangle triangle, double[] ages)
    {
        Dictionary<int, double> ratios = [];
        foreach (var link in triangle.Selected)
        {
            var place = Array.IndexOf(ages[..^1], link.Age);
            InputException.Unless(
                place >= 0 && link.Ratio is > 0 and < double.MaxValue && ratios.TryAdd(place, link.Ratio),
                $"The selection for the age {Wording.Number(link.Age)} cannot be used. Give one ratio above 0 for any of "
                    + $"the ages {Wording.List(ages[..^1].Select(Wording.Number))}.",
                $"{Key}.selected"
            );
        }

        return ratios;
    }

    private static Results.Link LinkOf(ChainLadder ladder, double[] ages, int age)
    {
        var step = ladder.Steps[age];
        InputException.Unless(
            step.Selected > 0,
            $"The link ratio from the age {Wording.Number(ages[age])} cannot be found, since there is no cost on one "
                + "side of it. Select one.",
            $"{Key}.selected"
        );
        var link = new Results.Link
        {
            Age = ages[age],
            NextAge = ages[age + 1],
            Selected = step.Selected,
            ToUltimate = ladder.ToUltimate(age),
            Origins = step.Origins,
        };
        Optional.Set(step.Average, average => link.Average = average);
        return link;
    }

    private static Results.DevelopedOrigin Developed(
        ChainLadder ladder,
        string origin,
        int place,
        double[] row,
        double[] ages
    )
    {
        var factor = ladder.ToUltimate(row.Length - 1);
        var developed = new Results.DevelopedOrigin
        {
            Origin = origin,
            Age = ages[row.Length - 1],
            Latest = row[^1],
            Factor = factor,
            Ultimate = row[^1] * factor,
            Reserve = row[^1] * (factor - 1),
        };
        Optional.Set(ladder.StdErrorOf(place), error => developed.StdError = error);
        return developed;
    }

    private static IEnumerable<Notice> Doubts(Results.ChainLadder result, double[][] rows)
    {
        var steps = rows.SelectMany(row => row.Zip(row.Skip(1), (before, after) => after < 0.9 * before)).ToList();
        if (steps.Count(falls => falls) * 3 > steps.Count)
        {
            yield return new Notice(
                "not-cumulative",
                "The amounts often fall with age, so they may be each age's own. If so, mark the triangle as incremental."
            );
        }

        var empty = result.Origins.Where(origin => origin.Latest == 0).Select(origin => origin.Origin).ToList();
        if (empty.Count > 0)
        {
            yield return new Notice(
                "origin-without-cost",
                $"No cost is recorded for {Wording.List(empty)}, so the chain ladder projects none."
            );
        }
    }
}
