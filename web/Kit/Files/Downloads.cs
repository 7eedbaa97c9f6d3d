using Microsoft.JSInterop;

namespace Ratebook.Web.Kit.Files;

/// <summary>Hands files to the browser over the page's own connection, so no other copy of the site needs to know of them.</summary>
public sealed class Downloads(IJSRuntime browser)
{
    public async Task SendAsync(string name, Stream file, CancellationToken cancel)
    {
        file.Position = 0;
        using var content = new DotNetStreamReference(file, leaveOpen: true);
        await browser.InvokeVoidAsync("ratebook.save", cancel, name, content);
    }
}
