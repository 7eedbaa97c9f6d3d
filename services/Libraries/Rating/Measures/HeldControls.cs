using Ratebook.Pricing;
using Ratebook.Protos.Rates.V1;
using Ratebook.Quotation;
using Ratebook.Tables;

namespace Ratebook.Rating.Measures;

/// <summary>
/// What a tariff's control factors did to each row of experience. A price leaves them out, but claims of 2021 can only
/// be set against the rates of 2021. A level that the fit never saw, such as next year, counts as the level held.
/// </summary>
internal sealed class HeldControls
{
    private readonly List<(TableValues Values, RelativityTable Table)> controls;

    private HeldControls(List<(TableValues, RelativityTable)> controls) => this.controls = controls;

    /// <summary>Null if the table has the column of no control.</summary>
    public static HeldControls? Of(FitReport? fit, Table table)
    {
        List<(TableValues, RelativityTable)> controls = [];
        foreach (var control in fit?.Controls.Where(each => table.Find(each.Field.ColumnName()) is not null) ?? [])
        {
            var alone = new CheckedTariff(
                new Tariff
                {
                    Name = "control",
                    BaseFrequency = 1,
                    Fields = { control.Field },
                    Factors = { control.Factor },
                }
            );
            controls.Add((new TableValues(alone, table), alone.Plan.Factors[0]));
        }

        return controls.Count > 0 ? new HeldControls(controls) : null;
    }

    /// <summary>The multipliers of a row's frequency and of its moderate cost.</summary>
    public (double Frequency, double Cost) At(int tableRow)
    {
        var frequency = 1.0;
        var cost = 1.0;
        foreach (var (values, table) in controls)
        {
            var value = values.ValueAt(0, tableRow);
            var relativity = value.IsRefused ? Relativity.Neutral : table.For([value]);
            frequency *= relativity.Frequency;
            cost *= relativity.Premium;
        }

        return (frequency, cost);
    }

    public RiskRate Apply(in RiskRate rate, RatingPlan plan, int tableRow)
    {
        var (frequency, cost) = At(tableRow);
        var extreme = plan.ExtremeFollowsRisk ? frequency : 1;
        return rate with
        {
            Frequency = rate.Frequency * frequency,
            Premium = rate.Premium * cost,
            ExtremeFrequency = rate.ExtremeFrequency * extreme,
            ExtremePremium = rate.ExtremePremium * extreme,
        };
    }
}
