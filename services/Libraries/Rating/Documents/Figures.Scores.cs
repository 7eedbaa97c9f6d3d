using Ratebook.Protos.Scoring.V1;
using Ratebook.Rating.Exchange;

namespace Ratebook.Rating.Documents;

// The tables that set a tariff's predictions against what happened.
public static partial class Figures
{
    // Expected values below this are frequencies rather than money, and need more decimals.
    private const double SmallExpectedValue = 10;

    public static IEnumerable<Figure> Validation(Validation? scores)
    {
        if (scores is null)
        {
            return [];
        }

        return
        [
            ScoreSummary(scores),
            Lift("Lift of frequency", scores.Frequency?.Lift ?? []),
            Lift("Lift of pure premium", scores.Premium?.Lift ?? []),
            Lift("Double lift", scores.DoubleLift),
            .. scores.By.Select(OneWay),
            .. Charged(scores.Charged),
            .. scores.Covers.SelectMany(own => Validation(own.Validation).Select(figure => figure.Titled(own.Cover))),
        ];
    }

    public static Figure OneWay(OneWay table) =>
        Table(
            $"By {table.Column}",
            table.Rows,
            textColumns: 1,
            ("Level", row => row.Level),
            ("Exposure", row => Fixed(row.Exposure, 0)),
            ("Claims", row => Fixed(row.Claims, 0)),
            ("Frequency", row => Fixed(row.Frequency, 4)),
            ("Fitted", row => Fixed(row.FittedFrequency.If(row.HasFittedFrequency), 4)),
            ("A/E", row => Fixed(row.ActualOverExpected.If(row.HasActualOverExpected), 3)),
            ("Severity", row => Fixed(row.Severity.If(row.HasSeverity), 0)),
            ("Fitted", row => Fixed(row.FittedSeverity.If(row.HasFittedSeverity), 0)),
            ("Pure premium", row => Fixed(row.PurePremium.If(row.HasPurePremium), 2)),
            ("Fitted", row => Fixed(row.FittedPurePremium.If(row.HasFittedPurePremium), 2))
        );

    private static Figure ScoreSummary(Validation scores)
    {
        (string Name, Score Score)[] predictions = [("Frequency", scores.Frequency), ("Pure premium", scores.Premium)];
        return Table(
            $"Validation on {scores.Scope}: {Fixed(scores.Portfolio?.Policies, 0)} rows",
            predictions.Where(row => row.Score is not null),
            textColumns: 1,
            ("Prediction", row => row.Name),
            ("Deviance", row => Fixed(row.Score.Deviance.If(row.Score.HasDeviance), 5)),
            ("Null deviance", row => Fixed(row.Score.NullDeviance.If(row.Score.HasNullDeviance), 5)),
            ("Gini", row => Fixed(row.Score.Gini.If(row.Score.HasGini), 4)),
            ("Actual", row => Fixed(row.Score.Actual, 0)),
            ("Expected", row => Fixed(row.Score.Expected, 0)),
            ("A/E", row => Fixed(row.Score.Actual / row.Score.Expected, 3))
        );
    }

    private static Figure Lift(string title, IEnumerable<LiftBucket> buckets)
    {
        static int Decimals(LiftBucket bucket) => bucket.Expected < SmallExpectedValue ? 4 : 2;

        return Table(
            title,
            buckets,
            textColumns: 1,
            ("Bucket", bucket => Fixed(bucket.Bucket, 0)),
            ("Actual", bucket => Fixed(bucket.Actual, Decimals(bucket))),
            ("Expected", bucket => Fixed(bucket.Expected, Decimals(bucket))),
            ("Other tariff", bucket => Fixed(bucket.Other.If(bucket.HasOther), Decimals(bucket)))
        );
    }
}
