using Ratebook.Core;
using Ratebook.Protos.Rates.V1;
using Ratebook.Protos.Review.V1;
using Ratebook.Protos.Spec.V1;
using Ratebook.Protos.Tariffs.V1;
using Ratebook.Rating.Data;
using Ratebook.Rating.Measures;
using Ratebook.Rating.Specs;
using Ratebook.Tables;

namespace Ratebook.Rating.Review;

/// <summary>The overall change of rates that some experience asks for, without fitting a tariff.</summary>
public static class Indicating
{
    /// <summary>From figures that were worked out elsewhere.</summary>
    public static Indication OfPeriods(IEnumerable<IndicationPeriod> periods, IndicationSpec? assumptions)
    {
        InputException.Unless(
            assumptions is null or { PremiumTrend: 0, OnLevel.Count: 0 },
            "With a table of periods, the on-level and premium trend factors are columns of that table.",
            "indication"
        );
        var result = IndicationExhibit.Of(periods, assumptions ?? new(), new Loadings(), years: 0);
        result.Basis = "The premiums, losses and factors are as they were given.";
        return result;
    }

    /// <summary>A table with the columns period, premium and losses, and any of the four factors.</summary>
    public static List<IndicationPeriod> ReadPeriods(Table table)
    {
        string[] known = ["period", "premium", "losses", "on_level", "premium_trend", "development", "loss_trend"];
        var stray = table.ColumnNames.ExceptBy(known.Select(Cells.NameKey), Cells.NameKey).FirstOrDefault();
        InputException.Unless(
            stray is null,
            $"{table.Name} has the column {Wording.Quoted(stray ?? "")}, which would be ignored. Its columns may be "
                + $"{Wording.List(known)}."
        );
        double[] Numbers(string name) =>
            CheckedCells.Numbers(table.Column(name), double.IsFinite, "is no number.", "periods");
        double[]? Factors(string name) => table.Find(name) is null ? null : Numbers(name);

        var names = table.Column("period");
        var premiums = Numbers("premium");
        var losses = Numbers("losses");
        var factors = Array.ConvertAll(known[3..], Factors);
        return [.. Enumerable.Range(0, table.RowCount).Select(PeriodOf)];

        IndicationPeriod PeriodOf(int row) =>
            new()
            {
                Period = names.Text(row).Trim(),
                Premium = premiums[row],
                Losses = losses[row],
                OnLevel = factors[0]?[row] ?? 1,
                PremiumTrend = factors[1]?[row] ?? 1,
                Development = factors[2]?[row] ?? 1,
                LossTrend = factors[3]?[row] ?? 1,
            };
    }

    /// <param name="files">The experience.</param>
    /// <param name="spec">Its columns, trend and development. Null for those of the tariff.</param>
    /// <param name="inForce">Rates each policy again. Null for the spec's column of premiums.</param>
    /// <param name="assumptions">Each that is set takes the place of the spec's.</param>
    /// <param name="options">For a tariff's spec, whose dates are moved on as in a review.</param>
    /// <param name="cancel">Stops the work.</param>
    public static Indication OfPortfolio(
        PortfolioFiles files,
        Spec? spec,
        Tariff? inForce,
        IndicationSpec? assumptions = null,
        ReviewOptions? options = null,
        CancellationToken cancel = default
    )
    {
        options ??= new ReviewOptions();
        var later = inForce?.Spec is null ? null : new LaterSpec(inForce, spec, options.Until);
        later?.MoveOn(files, options);
        InputException.Unless(
            later is not null || options is { To: "", Until: "" },
            "The date priced and the last day observed are the spec's own 'trend.to' and 'policies.until'.",
            "to"
        );
        var whole = SpecRules.Checked(later?.Spec ?? spec);
        whole.Restatement = null;
        if (assumptions is not null)
        {
            whole.Indication ??= new IndicationSpec();
            if (assumptions.OnLevel.Count > 0)
            {
                whole.Indication.OnLevel.Clear();
            }

            whole.Indication.MergeFrom(assumptions);
        }

        var covers = whole.IsProduct() ? whole.Covers.Select(cover => whole.ForCover(cover.Name)) : [whole];
        var result = BookIndication.Of(
            files,
            whole,
            covers.Select(cover => (cover, (FitReport?)null)),
            inForce,
            cancel
        );
        result.Warnings.Add([.. later?.Warnings ?? [], .. files.BookFor(whole).Warnings]);
        if (whole.Factors.Any(rule => rule.IsControl()))
        {
            result.Warnings.Add(
                "control-ignored",
                "A control factor needs a fit, so these losses do not allow for it. A review does."
            );
        }

        return result;
    }
}
