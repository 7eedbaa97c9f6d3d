using Ratebook.Protos.Credibility.V1;

namespace Ratebook.Web.Credibility;

public partial class Ledger
{
    private Attempt reversing = null!;
    private string onlyClass = "";
    private int revision;
    private ReverseExperienceResponse? reversed;

    [Parameter, EditorRequired]
    public Scheme Scheme { get; set; } = null!;

    [Parameter]
    public EventCallback OnChanged { get; set; }

    protected override void OnInitialized()
    {
        reversing = NewAttempt();
        onlyClass = Address["class"] ?? "";
    }

    private async Task<ListLedgerResponse> ListAsync(string token, CancellationToken cancel) =>
        await Services.Credibility.ListLedgerAsync(
            new()
            {
                SchemeId = Scheme.SchemeId,
                Class = onlyClass.Trim(),
                PageSize = 25,
                PageToken = token,
            },
            cancellationToken: cancel
        );

    private async Task ReverseAsync(LedgerEntry entry)
    {
        var record =
            $"{Show.Count(entry.Claims, "claim")} and a weight of {Show.Number(entry.Weight)} for {entry.Class} in {entry.Period}.";
        if (await Ask.TextAsync("Reverse this record?", "Reverse the record", "Why", "", record) is not { } why)
        {
            return;
        }

        // The service reverses a record only once, so a repeat after a failure needs no id of its own.
        var request = new ReverseExperienceRequest
        {
            SchemeId = Scheme.SchemeId,
            RequestId = Guid.NewGuid().ToString("N"),
            Reverses = entry.RequestId,
            Class = entry.Class,
            Revision = entry.Revision,
            Note = why,
        };
        reversed = null;
        await reversing.SubmitAsync(async cancel =>
            reversed = await Services.Credibility.ReverseExperienceAsync(request, cancellationToken: cancel)
        );
        revision++;
        await OnChanged.InvokeAsync();
    }
}
