using Ratebook.Protos.Rates.V1;
using Ratebook.Protos.Tariffs.V1;
using Change = Ratebook.Protos.Rates.V1.Adjustment.ChangeOneofCase;

namespace Ratebook.Web.Tariffs;

public partial class Adjusting
{
    private const int MaxLevels = 30;

    private static readonly OrderedDictionary<Change, (string Label, string? Hint)> Kinds = new()
    {
        [Change.RateChange] = ("Overall rate change", "Moves the base and extreme premiums."),
        [Change.Select] = ("Select relativities", "Replaces the relativities that you type, and nothing else."),
        [Change.Fix] = (
            "Fix relativities and refit",
            "Holds this factor's frequencies, and refits the others around them."
        ),
        [Change.Round] = ("Round relativities", null),
        [Change.Cap] = ("Cap relativities", null),
        [Change.Rebalance] = ("Rebalance", "Scales the base premium so that predicted cost equals the observed."),
        [Change.Loadings] = ("Loadings", null),
        [Change.BonusMalus] = ("Bonus-malus rule", null),
        [Change.Currency] = ("Currency", "Amounts are not converted."),
        [Change.Rules] = ("Discounts, loads and referrals", "A rule applies where all of its conditions hold."),
        [Change.Renewal] = ("Bounds on renewals", "Leave both empty for none."),
        [Change.Discretion] = (
            "An underwriter's bounds",
            "How far a quote's risk premium may be moved, with a reason."
        ),
        [Change.Lookup] = ("Replace a lookup table", "Nothing is refitted."),
    };

    private FormState form = null!;
    private Attempt undoing = null!;
    private AdjustmentDraft draft = null!;
    private int? revisionShown;
    private string sought = "";
    private List<RuleField> testable = [];

    [Parameter, EditorRequired]
    public TariffVersion Version { get; set; } = null!;

    [Parameter, EditorRequired]
    public Tariff Tariff { get; set; } = null!;

    /// <summary>The cover whose rates are adjusted. Without one, the form is for the rules, bounds and lookups.</summary>
    [Parameter]
    public CoverView? Cover { get; set; }

    [Parameter]
    public EventCallback OnChanged { get; set; }

    private CoverView Shown => Cover ?? Tariff.Views()[0];

    private IEnumerable<(string, string)> Factors =>
        Show.Labels(Shown.Rates).Options(Shown.Rates.Factors.Select(factor => factor.Name));

    private IEnumerable<string> LookupNames =>
        Tariff.Derived.Where(derived => derived.Lookup is not null).Select(derived => derived.Name);

    protected override void OnInitialized()
    {
        form = NewForm();
        undoing = NewAttempt();
    }

    // Each revision gets an empty form, since a rate change that is applied twice would compound.
    protected override void OnParametersSet()
    {
        if (revisionShown != Version.Revision)
        {
            draft = revisionShown is null
                ? new(Tariff, Shown)
                : new(Tariff, Shown) { Kind = draft.Kind, Factor = draft.Factor };
            draft.Kind = IsOffered(draft.Kind) ? draft.Kind : Kinds.Keys.First(IsOffered);
            testable = Cover is null ? RuleField.Of(Tariff, Show.Labels(Tariff)) : [];
            revisionShown = Version.Revision;
        }
    }

    private bool IsOffered(Change kind) =>
        kind switch
        {
            Change.Lookup => Cover is null && LookupNames.Any(),
            Change.Rules or Change.Renewal or Change.Discretion => Cover is null,
            _ => Cover is not null,
        };

    private IEnumerable<(Rate Rate, string Label)> RatesShown(RateFactor factor)
    {
        var labels = Show.Labels(Shown.Rates);
        var text = factor.Rates.Count > MaxLevels ? sought : "";
        var rates = factor.Rates.Select(rate => (Rate: rate, Label: labels.Level(factor, rate)));
        return rates.Where(row => SearchText.Contains(row.Label, text)).Take(MaxLevels);
    }

    private async Task ApplyAsync()
    {
        var request = new AdjustTariffRequest { TariffId = Version.TariffId, Revision = Version.Revision };
        if (!form.Try(() => request.Adjustment = draft.ToMessage()))
        {
            return;
        }

        if (
            draft.Doubts(Show) is [_, ..] doubts
            && !await Ask.ConfirmAsync("Is this what you meant?", "Apply it", [.. doubts])
        )
        {
            return;
        }

        if (
            await form.SubmitAsync(async cancel =>
                await Services.Tariffs.AdjustTariffAsync(request, cancellationToken: cancel)
            )
        )
        {
            Announce("The adjustment is applied.");
        }

        await OnChanged.InvokeAsync();
    }

    private async Task UndoAsync()
    {
        var request = new UndoAdjustmentRequest { TariffId = Version.TariffId, Revision = Version.Revision };
        if (
            !await Ask.ConfirmAsync("Undo this adjustment?", "Undo it", PlainWords.Text(Tariff.Adjustments[^1].Summary))
        )
        {
            return;
        }

        if (
            await undoing.SubmitAsync(async cancel =>
                await Services.Tariffs.UndoAdjustmentAsync(request, cancellationToken: cancel)
            )
        )
        {
            Announce("The adjustment is undone.");
        }

        await OnChanged.InvokeAsync();
    }
}
