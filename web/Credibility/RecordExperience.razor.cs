using Grpc.Core;
using Ratebook.Protos.Credibility.V1;
using Ratebook.Protos.Quoting.V1;

namespace Ratebook.Web.Credibility;

public partial class RecordExperience
{
    private const int MaxFound = 50;

    private FormState form = null!;
    private Attempt reading = null!;
    private string? classGiven;
    private string name = "";
    private string period = "";
    private double? claims;
    private double? weight;
    private string note = "";
    private List<ClassExperience> periods = [];
    private RecordExperienceRequest? unconfirmed;

    [Parameter, EditorRequired]
    public Scheme Scheme { get; set; } = null!;

    [Parameter]
    public string Class { get; set; } = "";

    [Parameter]
    public EventCallback<string> OnChosen { get; set; }

    [Parameter]
    public EventCallback OnRecorded { get; set; }

    private ClassExperience? SoFar =>
        periods.FirstOrDefault(known => known.Period == period.Trim() && known.Weight > 0);

    /// <summary>The latest period with a weight, as a guide for a period that has none yet.</summary>
    private ClassExperience? Offered => SoFar is null ? periods.LastOrDefault(known => known.Weight > 0) : null;

    private string WeightHint =>
        SoFar is { } known
            ? $"This period has {Show.Number(known.Weight, "N2")} already. Empty adds claims alone."
            : "Claims without it count as wholly unexpected.";

    protected override void OnInitialized()
    {
        form = NewForm();
        reading = NewAttempt();
        period = Links.Text(Today.Year);
    }

    protected override Task OnParametersSetAsync()
    {
        if (Class == classGiven)
        {
            return Task.CompletedTask;
        }

        classGiven = Class;
        name = Class;
        return ReadPeriodsAsync();
    }

    private async Task<IEnumerable<string>> SearchAsync(string? typed, CancellationToken cancel)
    {
        var request = new ListClassesRequest
        {
            SchemeId = Scheme.SchemeId,
            Search = typed?.Trim() ?? "",
            PageSize = MaxFound,
        };
        try
        {
            var found = await Services.Credibility.ListClassesAsync(request, cancellationToken: cancel);
            return found.Classes.Select(state => state.Class);
        }
        catch (RpcException)
        {
            // The table beside the form says what is wrong.
            return [];
        }
    }

    private async Task ChooseAsync()
    {
        await ReadPeriodsAsync();
        if (periods.Count > 0)
        {
            await OnChosen.InvokeAsync(name);
        }
    }

    private Task ReadPeriodsAsync() =>
        reading.LoadAsync(
            async cancel =>
                await Services.Credibility.GetClassAsync(
                    new() { SchemeId = Scheme.SchemeId, Class = name ?? "" },
                    cancellationToken: cancel
                ),
            answer => periods = [.. answer?.Periods ?? []]
        );

    private async Task RecordAsync()
    {
        var experience = new ClassExperience();
        List<string> effects = [];
        var isUsable = await form.SubmitAsync(async cancel =>
        {
            experience.Class = FormState.Required(name, "Class", "class");
            experience.Period = FormState.Required(period, "Period", "period");
            experience.Claims = claims ?? 0;
            experience.Weight = weight ?? 0;
            effects = await EffectsAsync(experience, cancel);
        });
        StateHasChanged();
        var question =
            $"Record {Show.Count(experience.Claims, "claim")} for {experience.Class} in {experience.Period}?";
        if (!isUsable || !await Ask.ConfirmAsync(question, "Record", [.. effects]))
        {
            return;
        }

        if (await form.SubmitAsync(cancel => SendAsync(experience, cancel)))
        {
            Announce($"Recorded for {experience.Class}. The ledger can reverse it.");
            claims = null;
            weight = null;
            note = "";
            await ReadPeriodsAsync();
            await OnChosen.InvokeAsync(experience.Class);
            await OnRecorded.InvokeAsync();
        }
    }

    private async Task<List<string>> EffectsAsync(ClassExperience experience, CancellationToken cancel)
    {
        var preview = await Services.Credibility.PreviewExperienceAsync(
            new() { SchemeId = Scheme.SchemeId, Experience = experience },
            cancellationToken: cancel
        );
        var effects = await EffectsAsync(experience, preview, cancel);
        return preview.Doubt.Length > 0 ? [preview.Doubt, .. effects] : effects;
    }

    private async Task<List<string>> EffectsAsync(
        ClassExperience experience,
        PreviewExperienceResponse preview,
        CancellationToken cancel
    )
    {
        if (!preview.After.HasEstimate)
        {
            return ["The scheme has estimates once it is recalibrated, so nothing moves yet."];
        }

        var expected = (SoFar?.Weight ?? 0) + experience.Weight;
        var observed =
            (periods.FirstOrDefault(known => known.Period == experience.Period)?.Claims ?? 0) + experience.Claims;
        var totals =
            $"The period will have {Show.Count(observed, "claim")}. {Scheme.WeightName()}: {Show.Number(expected, "N1")}.";
        var request = new PriceClassRequest { SchemeId = Scheme.SchemeId, Class = experience.Class };
        request.Estimates.Add([preview.Before.Estimate, preview.After.Estimate]);
        var prices =
            Scheme.TariffId == "" ? new() : await Services.Quoting.PriceClassAsync(request, cancellationToken: cancel);
        if (prices.Totals is not [var before, var after])
        {
            return
            [
                totals,
                $"The estimate goes {FromTo(request.Estimates)}. No tariff in force today uses this scheme.",
            ];
        }

        var forCover = prices.Cover == "" ? "" : $" That is for {prices.Cover} alone.";
        return
        [
            totals,
            $"The class factor goes {FromTo(prices.ClassFactors)}, at once and in every new quote.",
            $"A typical risk of this class pays {Show.Money(before, prices.Currency)} now, "
                + $"and will pay {Show.Money(after, prices.Currency)}.{forCover}",
        ];
    }

    private string FromTo(Google.Protobuf.Collections.RepeatedField<double> values) =>
        $"from {Show.Number(values[0], "N4")} to {Show.Number(values[1], "N4")} "
        + $"({Show.Number((values[1] / values[0]) - 1, Locale.Change)})";

    // Sent again after a failure, the same record keeps its id and so counts once.
    private async Task SendAsync(ClassExperience experience, CancellationToken cancel)
    {
        var request = new RecordExperienceRequest
        {
            SchemeId = Scheme.SchemeId,
            RequestId = unconfirmed?.RequestId ?? "",
            Experience = experience,
            Note = note,

            // The user has seen the effect on prices, with any doubt, and agreed.
            Confirmed = true,
        };
        request.RequestId = request.Equals(unconfirmed) ? request.RequestId : Guid.NewGuid().ToString("N");
        unconfirmed = request;
        await Services.Credibility.RecordExperienceAsync(request, cancellationToken: cancel);
        unconfirmed = null;
    }
}
