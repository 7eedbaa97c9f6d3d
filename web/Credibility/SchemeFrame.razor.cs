using Ratebook.Protos.Credibility.V1;

namespace Ratebook.Web.Credibility;

/// <summary>Lets the user choose a scheme, and gives it to its content.</summary>
public partial class SchemeFrame
{
    private Attempt loading = null!;
    private FormState choosing = null!;
    private FormState creating = null!;
    private IReadOnlyList<Scheme>? schemes;
    private GetSchemeResponse? answer;

    [Parameter]
    public RenderFragment<(GetSchemeResponse Answer, EventCallback Reload)>? ChildContent { get; set; }

    protected override Task OnInitializedAsync()
    {
        (loading, choosing, creating) = (NewAttempt(), NewForm().Start(Address, "scheme"), NewForm());
        return LoadAsync();
    }

    private async Task LoadAsync() => await loading.RunAsync(async cancel =>
    {
        schemes ??= (await Services.Credibility.ListSchemesAsync(new() { PageSize = 1000 }, cancellationToken: cancel)).Schemes;
        choosing["scheme"] = choosing.Has("scheme") || schemes.Count == 0 ? choosing["scheme"] : schemes[0].SchemeId;
        if (choosing.Has("scheme"))
        {
            choosing.KeepIn(Address);
            answer = await Services.Credibility.GetSchemeAsync(new() { SchemeId = choosing["scheme"] }, cancellationToken: cancel);
        }
    });

    private Task ChooseAsync()
    {
        answer = null;
        Address.Keep(("class", null));
        return LoadAsync();
    }

    private async Task CreateAsync() => await creating.RunAsync(async cancel =>
    {
        var name = creating.Required("scheme_id");
        await Services.Credibility.CreateSchemeAsync(new() { SchemeId = name, Title = name }, cancellationToken: cancel);
        Address.Go(Address.Of("credibility", ("scheme", name)));
    });
}
