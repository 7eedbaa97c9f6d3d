using Ratebook.Core;
using Ratebook.Protos.Rates.V1;
using Ratebook.Protos.Review.V1;
using Ratebook.Protos.Spec.V1;
using Ratebook.Quotation;
using Ratebook.Rating.Data;
using Ratebook.Rating.Specs;
using Ratebook.Tables;

namespace Ratebook.Rating.Measures;

/// <summary>The indication from a portfolio's rows, with each claim developed, trended and cut at its cover's limit.</summary>
internal sealed class BookIndication
{
    private readonly Book whole;
    private readonly BookPremiums premiums;
    private readonly BookPeriods periods;
    private readonly int[] periodOfTableRow;
    private readonly Sums[] sums;

    private BookIndication(Book whole, BookPremiums premiums)
    {
        this.whole = whole;
        this.premiums = premiums;
        periods = new BookPeriods(whole);
        periodOfTableRow = new int[whole.Table.RowCount];
        sums = new Sums[periods.Names.Length];
        foreach (var row in Enumerable.Range(0, whole.Count).Where(row => IsPriced(whole.TableRow(row))))
        {
            ref var sum = ref sums[periods.PeriodOf(row)];
            periodOfTableRow[whole.TableRow(row)] = periods.PeriodOf(row);
            sum.Premium += premiums.ByTableRow[whole.TableRow(row)];
            sum.Years += whole.Years[row];
            sum.Time += whole.Years[row] * periods.TimeOf(row);
        }
    }

    /// <summary>By the trends and controls of a tariff that was fitted to these files.</summary>
    public static Indication OfFit(PortfolioFiles files, Tariff fitted, Tariff? inForce, CancellationToken cancel) =>
        Of(
            files,
            fitted.Spec,
            fitted.Views().Select(view => (view.Rates.Spec, (FitReport?)view.Rates.Fit)),
            inForce,
            cancel
        );

    /// <param name="files">The experience.</param>
    /// <param name="spec">Checked.</param>
    /// <param name="covers">Each cover's spec, and its fit if there is one.</param>
    /// <param name="inForce">Rates each policy again. Without it, the spec's column of premiums serves.</param>
    /// <param name="cancel">Stops the work.</param>
    public static Indication Of(
        PortfolioFiles files,
        Spec spec,
        IEnumerable<(Spec Spec, FitReport? Fit)> covers,
        Tariff? inForce,
        CancellationToken cancel
    )
    {
        InputException.Unless(
            inForce is not null || spec.Policies.Premium.Length > 0,
            "An indication needs premiums: name their column as 'policies.premium', or give the tariff in force.",
            "policies.premium"
        );
        var whole = files.BookFor(spec);
        InputException.Unless(whole.Claims is not null, "An indication needs claim amounts.", spec.AmountKey());
        var premiums = inForce is null
            ? BookPremiums.OfColumn(whole)
            : BookPremiums.Under(new CheckedProduct(inForce), whole, cancel);
        var indication = new BookIndication(whole, premiums);
        foreach (var (own, fit) in covers)
        {
            indication.AddLosses(files, Dataset.Of(files, own).Spec, fit);
        }

        var assumptions = spec.Indication ?? new IndicationSpec();
        var lines = indication.Lines(assumptions, spec.PricedFor(), isRerated: inForce is not null);
        var loadings = spec.Loadings ?? inForce?.Loadings ?? new Loadings();
        var result = IndicationExhibit.Of(lines, assumptions, loadings, indication.sums.Sum(sum => sum.Years));
        result.Basis = premiums.Basis;
        result.Warnings.Add([.. premiums.Warnings, .. Doubts(spec, result, isRerated: inForce is not null)]);
        return result;
    }

    private static IEnumerable<Notice> Doubts(Spec spec, Indication result, bool isRerated)
    {
        if (!isRerated && result.Periods.Count > 1 && spec.Indication is not { OnLevel.Count: > 0 })
        {
            yield return new Notice(
                "not-on-level",
                "The premiums are as they were charged, so the change is from the average of past rates. If rates have "
                    + "changed, give 'indication.on_level', or rate the policies again under the tariff in force."
            );
        }

        if (spec.PricedFor().Length == 0)
        {
            yield return new Notice("no-trend", "There is no 'trend', so the losses are not brought to a future date.");
        }
    }

    private bool IsPriced(int tableRow) => !double.IsNaN(premiums.ByTableRow[tableRow]);

    private void AddLosses(PortfolioFiles files, Spec own, FitReport? fit)
    {
        var book = files.BookFor(own);
        var claims = book.Claims!;
        var recorded = claims.Recorded();
        var restating = book.IsRestated ? new Restating(book, own) : null;
        var controls = HeldControls.Of(fit, book.Table);
        var limit = own.Tail is { HasLimit: true } tail ? tail.Limit : double.PositiveInfinity;
        foreach (var (entry, row) in claims.Rows.Index().Where(claim => IsPriced(book.TableRow(claim.Item))))
        {
            var tableRow = book.TableRow(row);
            ref var sum = ref sums[periodOfTableRow[tableRow]];
            var weight = claims.Weights[entry];
            var development = restating?.DevelopmentOfClaim(claims, entry) ?? (Amount: 1, Number: 1);

            // The exposure was scaled to what gives the claims recorded, so its inverse projects their number.
            var number = weight * book.Years[row] / book.Exposure[row];
            sum.Recorded += weight * Math.Min(recorded.Amounts[entry], limit);
            sum.Developed +=
                weight * development.Number * Math.Min(recorded.Amounts[entry] * development.Amount, limit);
            sum.Projected += number * Math.Min(claims.Amounts[entry], limit) / (controls?.At(tableRow).Cost ?? 1);
        }
    }

    private List<IndicationPeriod> Lines(IndicationSpec assumptions, string pricedFor, bool isRerated)
    {
        // A policy that is rated again is at today's rates already.
        var onLevel = isRerated
            ? []
            : assumptions.OnLevel.ToDictionary(entry => Cells.LevelKey(entry.Period), entry => entry.Value);
        var unknown = onLevel.Keys.Except(periods.Names.Select(Cells.LevelKey)).FirstOrDefault();
        InputException.Unless(
            unknown is null,
            $"'indication.on_level' lists {Wording.Quoted(unknown ?? "")}, but {whole.Table.Name} has {Wording.List(periods.Names)}.",
            "indication.on_level"
        );
        InputException.Unless(
            assumptions.PremiumTrend == 0 || (pricedFor.Length > 0 && periods.Stretches is not null),
            "'indication.premium_trend' needs dated rows and 'trend.to'.",
            "indication.premium_trend"
        );

        var to = assumptions.PremiumTrend == 0 ? 0 : Restating.TimeOf(pricedFor);
        var lines = periods.Names.Zip(sums).Where(line => line.Second.Years > 0);
        return [.. lines.Select(line => LineOf(line.First, line.Second))];

        IndicationPeriod LineOf(string name, Sums sum) =>
            new()
            {
                Period = name,
                Premium = sum.Premium,
                OnLevel = onLevel.GetValueOrDefault(Cells.LevelKey(name), 1),
                PremiumTrend = Math.Pow(1 + assumptions.PremiumTrend, to - (sum.Time / sum.Years)),
                Losses = sum.Recorded,
                Development = IndicationExhibit.FactorOf(sum.Developed, sum.Recorded),
                LossTrend = IndicationExhibit.FactorOf(sum.Projected, sum.Developed),
            };
    }

    private record struct Sums(
        double Years,
        double Time,
        double Premium,
        double Recorded,
        double Developed,
        double Projected
    );
}
