using Grpc.Core;
using Ratebook.Protos.Credibility.V1;

namespace Ratebook.Web.Credibility;

/// <summary>Lets the user choose a scheme, and gives it to its content.</summary>
public partial class SchemeFrame
{
    private Attempt loading = null!;
    private Attempt creating = null!;
    private string schemeId = "";
    private List<Scheme>? schemes;
    private GetSchemeResponse? answer;
    private HashSet<string>? inForce;

    [Parameter]
    public RenderFragment<(GetSchemeResponse Answer, EventCallback Reload)>? ChildContent { get; set; }

    protected override Task OnInitializedAsync()
    {
        loading = NewAttempt();
        creating = NewAttempt();
        schemeId = Address["scheme"] ?? "";
        return LoadAsync();
    }

    private async Task LoadAsync() =>
        await loading.RunAsync(async cancel =>
        {
            inForce ??= await InForceAsync(cancel);
            schemes ??=
            [
                .. (
                    await Services.Credibility.ListSchemesAsync(new() { PageSize = 1000 }, cancellationToken: cancel)
                ).Schemes,
            ];
            if (schemeId == "")
            {
                schemeId = schemes.MaxBy(scheme => inForce.Contains(scheme.SchemeId))?.SchemeId ?? "";
            }

            if (schemeId != "")
            {
                Address.Keep(("scheme", schemeId));
                answer = await Services.Credibility.GetSchemeAsync(
                    new() { SchemeId = schemeId },
                    cancellationToken: cancel
                );
            }
        });

    private string NameOf(Scheme scheme) =>
        (scheme.Title == "" ? scheme.SchemeId : scheme.Title)
        + (inForce!.Contains(scheme.SchemeId) ? " (in force)" : "");

    // Only experience in the scheme of a version in force moves today's quotes, so that scheme opens first.
    private async Task<HashSet<string>> InForceAsync(CancellationToken cancel)
    {
        try
        {
            // Versions may share a scheme, and only their publications say which.
            var versions = (await Services.VersionChoicesAsync(cancel))
                .Where(version => version.InForce)
                .Select(version => version.TariffId)
                .ToHashSet();
            var published = (
                await Services.Tariffs.ListPublicationsAsync(new(), cancellationToken: cancel)
            ).Publications;
            var current = published.Where(entry => versions.Contains(entry.TariffId));
            return [.. current.SelectMany(entry => entry.SchemeIds.Append(entry.SchemeId))];
        }
        catch (RpcException down) when (down.StatusCode is StatusCode.Unavailable or StatusCode.Unimplemented)
        {
            return [];
        }
    }

    private Task ChooseAsync()
    {
        answer = null;
        Address.Keep(("class", null));
        return LoadAsync();
    }

    private async Task CreateAsync()
    {
        const string Help = "Then record or upload its experience, and recalibrate.";
        if (await Ask.TextAsync("Start a scheme", "Start it", "Name of the scheme", "", Help) is not { } name)
        {
            return;
        }

        await creating.SubmitAsync(async cancel =>
        {
            await Services.Credibility.CreateSchemeAsync(
                new() { SchemeId = name, Title = name },
                cancellationToken: cancel
            );
            Address.Go(Address.Of("credibility", ("scheme", name)));
        });
    }
}
