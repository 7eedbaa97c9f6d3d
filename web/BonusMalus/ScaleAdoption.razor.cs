using Ratebook.Protos.Credibility.V1;
using Ratebook.Protos.Rates.V1;
using Ratebook.Protos.Spec.V1;
using Ratebook.Protos.Tariffs.V1;
using Ratebook.Web.Tariffs;

namespace Ratebook.Web.BonusMalus;

/// <summary>Makes a designed scale the bonus-malus rule of a draft tariff, or of one of its covers.</summary>
public partial class ScaleAdoption
{
    private const string Norberg = "norberg";
    private const string Own = "own";

    private Attempt loading = null!;
    private FormState form = null!;
    private List<TariffVersion>? versions;
    private GetTariffResponse? chosen;
    private string tariffId = "";
    private string cover = "";
    private string source = Norberg;
    private string reason = "";
    private Adopted? adopted;

    [Parameter, EditorRequired]
    public ScaleDesign Design { get; set; } = null!;

    /// <summary>The design as the designer shows it.</summary>
    [Parameter, EditorRequired]
    public EvaluateScaleResponse Scale { get; set; } = null!;

    /// <summary>The risk whose prior the scale is designed on, if it is one. Its tariff and cover are offered first.</summary>
    [Parameter]
    public CoverRecord? Record { get; set; }

    private IReadOnlyList<RatedCover> Covers => chosen?.Tariff.Covers ?? [];

    protected override Task OnInitializedAsync()
    {
        loading = NewAttempt();
        form = NewForm();
        cover = Record?.Part.Cover ?? "";
        return LoadAsync();
    }

    // What was put into the draft is no longer "this scale" once the design has changed.
    protected override void OnParametersSet() => adopted = Scale.Equals(adopted?.Scale) ? adopted : null;

    private static string NameOf(TariffVersion version) =>
        version.State == TariffState.Draft ? version.Title() : $"A copy of {version.Title()}";

    private static string OffBalanceNote(Tariff rates) =>
        rates switch
        {
            { Fit.OffBalance: { } measured, HasOffBalance: true } =>
                $"The mean relativity at {measured.Basis}. Premiums are divided by it, so the book's income stays.",
            { Fit.OffBalance: { } measured } =>
                $"The mean relativity at {measured.Basis}. The book's income moves by it until the draft is rebalanced.",
            _ => "It could not be measured on the tariff's data. Its Approval tab says more.",
        };

    private Tariff RatesOf(Tariff tariff) => tariff.Covers.FirstOrDefault(each => each.Name == cover)?.Rates ?? tariff;

    private async Task LoadAsync() =>
        await loading.RunAsync(async cancel =>
        {
            var all = await Services.VersionChoicesAsync(cancel);
            List<TariffVersion> usable =
            [
                .. all.Where(version => version.State == TariffState.Draft || version.InForce),
            ];
            tariffId = usable.MaxBy(version => version.Name == Record?.Tariff.Tariff)?.TariffId ?? "";
            await ReadVersionAsync(cancel);
            versions = usable;
        });

    private async Task ChooseVersionAsync() => await loading.RunAsync(ReadVersionAsync);

    private async Task ReadVersionAsync(CancellationToken cancel)
    {
        chosen = null;
        chosen = tariffId == "" ? null : await Services.TariffAsync(tariffId, cancel);
        cover = Covers.MaxBy(each => each.Name == cover)?.Name ?? "";
    }

    private async Task AdoptAsync() =>
        await form.SubmitAsync(async cancel =>
        {
            adopted = null;
            var stored = chosen ?? throw new InputException("Choose a draft.", "tariff_id");
            var adjustment = new Adjustment
            {
                Cover = cover,
                BonusMalus = RuleFor(RatesOf(stored.Tariff).BonusMalus),
                Reason = FormState.Required(reason, "A reason", "reason"),
            };
            var draft = stored.Version.State == TariffState.Draft ? stored.Version : await CopyAsync(cancel);
            var request = new AdjustTariffRequest
            {
                TariffId = draft.TariffId,
                Revision = draft.Revision,
                Adjustment = adjustment,
            };
            try
            {
                await Services.Tariffs.AdjustTariffAsync(request, cancellationToken: cancel);
            }
            finally
            {
                // After a refusal too, or a draft that someone else has changed could never be tried again.
                chosen = await Services.TariffAsync(draft.TariffId, cancel);
            }

            adopted = new Adopted(Scale, chosen.Version, RatesOf(chosen.Tariff));
        });

    // The copy takes its source's place in the form, so that a second try does not make another.
    private async Task<TariffVersion> CopyAsync(CancellationToken cancel)
    {
        var copy = await Services.Tariffs.CopyTariffAsync(new() { TariffId = tariffId }, cancellationToken: cancel);
        versions?.Insert(0, copy.Version);
        tariffId = copy.Version.TariffId;
        return copy.Version;
    }

    private BonusMalusRule RuleFor(BonusMalusRule? present)
    {
        InputException.Unless(
            source == Norberg || Scale.Own is not null,
            "Type your own premiums into the designer first, one for each level.",
            "relativities"
        );
        var rule = new BonusMalusRule { Scale = Design.ToMessage(Scale, withOwnPremiums: source == Own) };

        // How much drivers differ, and the name under which clients send a level, do not change with the scale.
        rule.Scale.Column = present?.Scale?.Column ?? "";
        if (present is { HasShape: true })
        {
            rule.Shape = present.Shape;
        }

        return rule;
    }

    private sealed record Adopted(EvaluateScaleResponse Scale, TariffVersion Version, Tariff Rates);
}
