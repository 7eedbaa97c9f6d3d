using Ratebook.Protos.Scoring.V1;
using Ratebook.Protos.Spec.V1;
using Ratebook.Rating.Data;

namespace Ratebook.Rating.Measures;

/// <summary>A book's experience by the levels of one column.</summary>
internal static class OneWayTable
{
    /// <summary>With rates for the same book, the fitted values stand beside the observed ones.</summary>
    public static OneWay Of(Book book, string column, Spec? spec, IBookRates? rated)
    {
        var breakdown = Breakdown.Of(book, column, spec);
        var exposure = Sum(book.Exposure);
        var claims = Sum(book.Counts);
        var cost = (rated?.Costs() ?? book.Costs()) is { } costs ? Sum(costs) : null;
        var expectedClaims = rated?.Frequency() is { } frequency ? Sum(rated.ForExposure(frequency)) : null;
        var expectedCost = rated?.Premium() is { } premium ? Sum(rated.ForExposure(premium)) : null;

        var table = new OneWay { Column = breakdown.Name };
        foreach (var (level, name) in breakdown.Levels.Index())
        {
            if (exposure[level] > 0)
            {
                var row = Observed(name, exposure[level], claims[level], cost?[level]);
                AddFitted(row, expectedClaims?[level], expectedCost?[level]);
                table.Rows.Add(row);
            }
        }

        return table;

        double[] Sum(double[] values)
        {
            var sums = new double[breakdown.Levels.Count];
            for (var row = 0; row < values.Length; row++)
            {
                sums[breakdown.LevelOf(book.TableRow(row))] += values[row];
            }

            return sums;
        }
    }

    private static OneWayRow Observed(string level, double exposure, double claims, double? cost)
    {
        var row = new OneWayRow
        {
            Level = level,
            Exposure = exposure,
            Claims = claims,
            Frequency = claims / exposure,
        };
        Optional.Set(cost, value => row.Amount = value);
        Optional.Set(cost / claims, value => row.Severity = value);
        Optional.Set(cost / exposure, value => row.PurePremium = value);
        return row;
    }

    private static void AddFitted(OneWayRow row, double? expectedClaims, double? expectedCost)
    {
        Optional.Set(expectedClaims / row.Exposure, value => row.FittedFrequency = value);
        Optional.Set(expectedCost / expectedClaims, value => row.FittedSeverity = value);
        Optional.Set(expectedCost / row.Exposure, value => row.FittedPurePremium = value);
        Optional.Set(row.Claims / expectedClaims, value => row.ActualOverExpected = value);
    }
}
