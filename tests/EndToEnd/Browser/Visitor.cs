using System.Collections.Concurrent;
using Deque.AxeCore.Commons;
using Deque.AxeCore.Playwright;
using Microsoft.Playwright;

namespace Ratebook.EndToEnd.Browser;

/// <summary>A person at the site in Chromium. Leaving fails the test if a page logged an error, opened a dialog or called outside.</summary>
public sealed class Visitor : IAsyncDisposable
{
    /// <summary>Long enough for a busy machine. Nothing waits this long unless it fails.</summary>
    public const int Patience = 90_000;

    private static readonly string[] Quiet = ["--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking", "--disable-component-update", "--disable-sync"];

    private readonly ConcurrentQueue<string> faults = new();
    private readonly IPlaywright playwright;
    private readonly IBrowser browser;

    private Visitor(IPlaywright playwright, IBrowser browser, IPage page, string[] sites)
    {
        (this.playwright, this.browser, Page) = (playwright, browser, page);
        page.Console += (_, message) => Note(message.Type == "error", $"console: {message.Text}");
        page.PageError += (_, error) => Note(true, $"script: {error}");
        page.Dialog += (_, dialog) => Note(true, $"dialog: {dialog.Message}");
        page.Request += (_, request) => Note(!request.Url.StartsWith("blob:", StringComparison.Ordinal) && !sites.Contains(new Uri(request.Url).GetLeftPart(UriPartial.Authority)), $"outside: {request.Url}");
    }

    public IPage Page { get; }

    public ILocator Premium => Page.GetByRole(AriaRole.Status, new() { Name = "Premium" });

    public ILocator Main => Page.GetByRole(AriaRole.Main);

    public static async Task<Visitor> ArriveAsync(string site, string locale = "en-GB", int width = 1360, int height = 860, string identityProvider = "")
    {
        var chromium = Needs.Program("chromium", "chromium-browser", "google-chrome");
        Assertions.SetDefaultExpectTimeout(Patience);
        var playwright = await Playwright.CreateAsync();
        var browser = await playwright.Chromium.LaunchAsync(new() { ExecutablePath = chromium, Args = Quiet });
        var page = await browser.NewPageAsync(new() { BaseURL = site, Locale = locale, ViewportSize = new() { Width = width, Height = height } });
        page.SetDefaultTimeout(Patience);
        return new(playwright, browser, page, [site, identityProvider]);
    }

    public ILocator Field(string label) => Page.GetByLabel(label, new() { Exact = true });

    public ILocator Button(string name) => Page.GetByRole(AriaRole.Button, new() { Name = name, Exact = true });

    public ILocator Link(string name) => Main.GetByRole(AriaRole.Link, new() { Name = name, Exact = true }).First;

    public ILocator Table(string name) => Page.GetByRole(AriaRole.Table, new() { Name = name, Exact = true });

    /// <summary>The value under a name in a list of figures.</summary>
    public ILocator Fact(string name) => Page.Locator(".fact").Filter(new() { Has = Page.GetByText(name, new() { Exact = true }) }).Locator("dd").First;

    public ILocator Chart(string title) => Page.GetByRole(AriaRole.Img, new() { Name = title, Exact = true }).And(Page.Locator("[data-drawn]"));

    public async Task OpenAsync(string path)
    {
        await Page.GotoAsync(path);
        await SettleAsync();
    }

    /// <summary>Opens a page by the bar at the top.</summary>
    public async Task GoAsync(string name)
    {
        await Page.GetByRole(AriaRole.Navigation, new() { Name = "Main" }).GetByRole(AriaRole.Link, new() { Name = name, Exact = true }).ClickAsync();
        await SeeHeadingAsync(name);
    }

    public async Task TabAsync(string name)
    {
        var tab = Page.GetByRole(AriaRole.Navigation, new() { Name = "Views" }).GetByRole(AriaRole.Button, new() { Name = name, Exact = true });
        await tab.ClickAsync();
        await Assertions.Expect(tab).ToHaveAttributeAsync("aria-current", "true");
        await SettleAsync();
    }

    public async Task SeeHeadingAsync(string text)
    {
        await Assertions.Expect(Page.Locator("h1")).ToHaveTextAsync(text);
        await SettleAsync();
    }

    public Task SeeAsync(string text) => Assertions.Expect(Main).ToContainTextAsync(text);

    public Task PressAsync(string button) => Button(button).ClickAsync();

    public Task ChooseAsync(string label, string option) => Field(label).SelectOptionAsync(new SelectOptionValue { Label = option });

    /// <summary>Gives each field its value, whether it is typed or chosen.</summary>
    public async Task FillAsync(params IEnumerable<(string Label, string Value)> values)
    {
        foreach (var (label, value) in values)
        {
            await (await Field(label).EvaluateAsync<bool>("field => field.tagName === 'SELECT'") ? ChooseAsync(label, value) : Field(label).FillAsync(value));
        }
    }

    public async Task DropAsync(string label, string path)
    {
        await Field(label).SetInputFilesAsync(path);
        await SeeAsync(Path.GetFileName(path));
    }

    /// <summary>Clicks, and returns the path of the file that arrives.</summary>
    public async Task<string> DownloadAsync(ILocator button) => await (await Page.RunAndWaitForDownloadAsync(() => button.ClickAsync())).PathAsync();

    /// <summary>Waits until nothing is loading and every chart that shows is drawn.</summary>
    public Task SettleAsync() => Page.WaitForFunctionAsync(
        "() => document.querySelector('h1') && !document.querySelector('[aria-busy=true], .chart:not([data-drawn])')");

    /// <summary>Holds the present view to the site's rules, in both themes.</summary>
    public async Task InspectAsync(string name)
    {
        await SettleAsync();
        await Assertions.Expect(Page.Locator("h1")).ToHaveCountAsync(1);
        Assert.True(await Page.EvaluateAsync<bool>("document.documentElement.scrollWidth <= document.documentElement.clientWidth"), $"{name} is wider than the window.");
        await Page.Mouse.MoveAsync(0, 0);
        foreach (var scheme in new[] { ColorScheme.Dark, ColorScheme.Light })
        {
            var theme = scheme.ToString().ToLowerInvariant();
            await Page.EmulateMediaAsync(new() { ColorScheme = scheme });
            await Page.WaitForFunctionAsync("theme => document.documentElement.dataset.theme === theme && document.getAnimations().every(one => one.playState !== 'running')", theme);

            // Only colours differ between the themes.
            var found = await Page.RunAxe(new AxeRunOptions
            {
                RunOnly = scheme == ColorScheme.Dark ? new() { Type = "rule", Values = ["color-contrast", "link-in-text-block"] } : null,
                ResultTypes = [ResultType.Violations],
            });
            foreach (var violation in found.Violations.Where(violation => violation.Impact is "serious" or "critical"))
            {
                faults.Enqueue($"axe, {name}, {theme}: {violation.Id}: {violation.Nodes[0].Html}");
            }

            if (Environment.GetEnvironmentVariable("RATEBOOK_SCREENSHOTS") is { Length: > 0 } folder)
            {
                await Page.ScreenshotAsync(new() { Path = Path.Combine(folder, $"{name}-{theme}.png"), FullPage = true });
            }
        }
    }

    public async ValueTask DisposeAsync()
    {
        var seen = faults.ToList();
        await browser.DisposeAsync();
        playwright.Dispose();
        Assert.True(seen.Count == 0, string.Join('\n', seen));
    }

    private void Note(bool isFault, string what)
    {
        if (isFault)
        {
            faults.Enqueue(what);
        }
    }
}
