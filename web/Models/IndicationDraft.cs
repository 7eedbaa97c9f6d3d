using Ratebook.Protos.Spec.V1;

namespace Ratebook.Web.Models;

/// <summary>The indication's assumptions while they are edited. An empty share comes from the loadings.</summary>
public sealed class IndicationDraft
{
    private static readonly string[] EditedFields =
    [
        "handling",
        "fixed_expense",
        "variable_expense",
        "profit",
        "premium_trend",
        "on_level",
    ];

    public IndicationSpec Unedited { get; init; } = new();

    public double? Handling { get; set; }

    public double? FixedExpense { get; set; }

    public double? VariableExpense { get; set; }

    public double? Profit { get; set; }

    public double? PremiumTrend { get; set; }

    public IReadOnlyList<PeriodValue> OnLevel { get; set; } = [];

    public static IndicationDraft Of(IndicationSpec assumptions) =>
        new()
        {
            Unedited = assumptions.Without(EditedFields),
            Handling = assumptions.Handling.If(assumptions.HasHandling),
            FixedExpense = assumptions.FixedExpense.If(assumptions.HasFixedExpense),
            VariableExpense = assumptions.VariableExpense.If(assumptions.HasVariableExpense),
            Profit = assumptions.Profit.If(assumptions.HasProfit),
            PremiumTrend = assumptions.PremiumTrend.If(assumptions.PremiumTrend != 0),
            OnLevel = [.. assumptions.OnLevel],
        };

    public IndicationSpec? ToMessage()
    {
        var assumptions = new IndicationSpec(Unedited) { PremiumTrend = PremiumTrend ?? 0, OnLevel = { OnLevel } };
        Handling.IfGiven(share => assumptions.Handling = share);
        FixedExpense.IfGiven(share => assumptions.FixedExpense = share);
        VariableExpense.IfGiven(share => assumptions.VariableExpense = share);
        Profit.IfGiven(share => assumptions.Profit = share);
        return assumptions.UnlessEmpty();
    }
}
