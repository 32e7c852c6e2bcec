using System.Collections.Concurrent;
using Microsoft.Playwright;

namespace AtoAdvisor.BrowserTests;

/// <summary>
/// A page in Chromium, at the size of a cab's screen. Set SCREENSHOTS to a folder to keep pictures of it.
/// </summary>
[Collection("one browser at a time")]
public abstract class BrowserTest : IAsyncLifetime
{
    protected const string Markup = "<img src=x onerror=alert(1)>";
    protected const string Chinese = "车站A6";
    protected const int PhoneWidth = 390;
    protected const int PhoneHeight = 780;
    private readonly ConcurrentQueue<string> _errors = [];
    private IPlaywright _playwright;

    protected static string Pictures => Environment.GetEnvironmentVariable("SCREENSHOTS");

    protected IPage Page { get; private set; }

    private protected Scratch Files { get; } = new();

    /// <summary>Three sections of the valley line, with awkward names.</summary>
    protected string[] Line =>
        ["--track", Files["track.json"], "--train", Repo.ValleyTrain, "--timetable", Files["timetable.csv"]];

    public async ValueTask InitializeAsync()
    {
        string chromium = Repo.Program("chromium");
        Files.Write(
            "track.json",
            File.ReadAllText(Repo.ValleyTrack).Replace("Mill Lane", Markup).Replace("High Moor", Chinese)
        );
        Files.Write(
            "timetable.csv",
            "stop,arrival,departure\n1,,08:00:00Z\n2,08:01:56Z,08:02:26Z\n3,08:05:08Z,08:05:38Z\n4,08:08:34Z,\n"
        );
        _playwright = await Playwright.CreateAsync();
        IBrowser browser = await _playwright.Chromium.LaunchAsync(new() { ExecutablePath = chromium });
        Page = await browser.NewPageAsync(
            new()
            {
                ViewportSize = new() { Width = 800, Height = 480 },
                Locale = "en-GB",
            }
        );
        Page.SetDefaultTimeout(60_000);
        Page.PageError += (_, error) => _errors.Enqueue(error);
        Page.Dialog += (_, dialog) => _errors.Enqueue(dialog.Message);
        Page.Console += (_, message) =>
        {
            // The browser itself reports a connection that dies, whatever the page does.
            if (message.Type == "error" && !message.Text.Contains("net::ERR_"))
            {
                _errors.Enqueue(message.Text);
            }
        };
    }

    public async ValueTask DisposeAsync()
    {
        await (Page?.Context.Browser.CloseAsync() ?? Task.CompletedTask);
        _playwright?.Dispose();
        Files.Dispose();
        GC.SuppressFinalize(this);
        Assert.Empty(_errors);
    }

    protected Task Shows(string id, string text) =>
        Assertions.Expect(Page.Locator($"#{id}")).ToContainTextAsync(text, new() { Timeout = 90_000 });

    /// <summary>On screens from a desk's to a phone's, nothing is cut, and no text is too small.</summary>
    protected async Task LooksRight(string name)
    {
        foreach ((int width, int height) in new[] { (1600, 900), (PhoneWidth, PhoneHeight), (844, 390), (800, 480) })
        {
            await Page.SetViewportSizeAsync(width, height);
            await Task.Delay(150);
            await Picture($"{name}-{width}");
            Assert.Empty(await Page.EvaluateAsync<string[]>(Scripts.CutText));
            Assert.Empty(await Page.EvaluateAsync<string[]>(Scripts.SmallText));
        }
    }

    protected async Task Picture(string name)
    {
        if (Pictures is not null)
        {
            await Page.ScreenshotAsync(new() { Path = Path.Combine(Pictures, $"{name}.png"), FullPage = true });
        }
    }
}
