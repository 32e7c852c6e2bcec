using System.Net;
using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;
using Microsoft.Playwright;

namespace AtoAdvisor.BrowserTests;

public sealed class DemoTests : BrowserTest
{
    [Fact]
    public async Task The_demo_waits_for_its_page_stays_on_the_arrival_runs_again_and_ends_when_the_page_is_closed()
    {
        using Child demo = Child.Ato(["demo", .. OneSection(), "--json"]);
        await Page.GotoAsync(await AddressOf(demo));
        await Shows("regime", "WAIT");
        await Assertions.Expect(Page.Locator("[aria-pressed='true']")).ToHaveTextAsync("5×");
        await Page.ClickAsync("[data-pace='1']");
        await LooksRight("demo-start");
        await Page.ClickAsync("[data-pace='20']");

        await Task.WhenAll(
            Shows("regime", "ARRIVED"),
            Shows("panel-text", "The advice saved"),
            Shows("result", "1 / 1")
        );
        await LooksRight("demo-end");
        await Task.Delay(3000, TestContext.Current.CancellationToken);
        Assert.Equal("ARRIVED", await Page.TextContentAsync("#regime"));

        await Page.ClickAsync("#again");
        await Shows("regime", "COAST");
        await Shows("again", "Run again");
        string shown = await Page.TextContentAsync("#panel-text");
        await Page.GotoAsync("about:blank");

        await Child.Until(() => demo.Process.HasExited, "the demo to end");
        await demo.Process.WaitForExitAsync(TestContext.Current.CancellationToken);
        Assert.Equal(0, demo.Process.ExitCode);
        JsonElement said = JsonDocument.Parse(Regex.Match(demo.Output, @"(?ms)^\{.*\}").Value).RootElement;
        Assert.Contains($"saved {said.GetProperty("saving_percent").GetDouble():F1}%", shown);
    }

    [Fact]
    public async Task The_command_that_it_offers_slows_the_train_and_is_no_failure()
    {
        string publish = Repo.Program("mosquitto_pub");
        using Child demo = Child.Ato(["demo", .. OneSection(), "--speed", "2"]);
        await Page.GotoAsync(await AddressOf(demo));
        await Shows("regime", "WAIT");
        Match offered = Regex.Match(demo.Output, @"mosquitto_pub -p (\d+) -t (\S+) -m '(.*)'");

        Child.Run(publish, "-p", offered.Groups[1].Value, "-t", offered.Groups[2].Value, "-m", offered.Groups[3].Value);

        await Shows("strip", "slow 25");
        await Page.ClickAsync("[data-pace='20']");
        await Shows("result", "late");
        await Page.GotoAsync("about:blank");
        await Child.Until(() => demo.Process.HasExited, "the demo to end");
        Assert.True(demo.Process.ExitCode == 0, demo.Output);
    }

    [Fact]
    public async Task A_visitor_who_stops_by_the_keys_and_then_runs_flat_out_uses_more_than_the_advised_driver()
    {
        using Child demo = Child.Ato(["demo", .. OneSection(), "--drive"]);
        await Page.GotoAsync(await AddressOf(demo));
        await Task.WhenAll(Shows("regime", "WAIT"), Shows("panel-title", "You drive"));
        await Assertions.Expect(Page.Locator("[data-pace='1']")).ToHaveAttributeAsync("aria-pressed", "true");
        await LooksRight("drive-start");
        await Page.ClickAsync("[data-pace='5']");
        await Shows("regime", "POWER");
        Assert.Equal("0", await Page.TextContentAsync("#speed"));

        await Page.Keyboard.PressAsync("ArrowUp");
        await Page.WaitForFunctionAsync("() => Number(speed.textContent) > 20");
        await Page.Keyboard.PressAsync("ArrowDown");
        await Page.WaitForFunctionAsync("() => speed.textContent === '0'");
        await Page.ClickAsync("[data-lever='power']");
        await Page.ClickAsync("[data-pace='1']");
        await LooksRight("drive");
        await Page.ClickAsync("[data-pace='20']");

        await Task.WhenAll(Shows("regime", "ARRIVED"), Shows("panel-text", "more than the advised driver"));
        await LooksRight("drive-end");
        string[] who = [.. await Page.Locator("#result td:first-child").AllTextContentsAsync()];
        Assert.Equal(["You", "By the advice", "At a steady speed"], who);
        await Child.Until(() => demo.Output.Contains("more than the advised driver"), "the terminal's result");
    }

    [Fact]
    public async Task The_demo_takes_requests_from_its_own_page_alone()
    {
        using Child demo = Child.Ato(["demo", .. OneSection(), "--drive"]);
        string address = await AddressOf(demo);
        string own = address.TrimEnd('/');
        using HttpClient client = new() { BaseAddress = new Uri(address) };

        Assert.Equal(HttpStatusCode.NoContent, await Post("demo", own, """{"lever":"power"}"""));
        Assert.Equal(HttpStatusCode.Forbidden, await Post("demo", "http://localhost:1", """{"lever":"power"}"""));
        Assert.Equal(HttpStatusCode.Forbidden, await Post("demo", null, """{"lever":"power"}"""));
        Assert.Equal(HttpStatusCode.MethodNotAllowed, await Post("events", own, "{}"));
        Assert.Equal(HttpStatusCode.RequestEntityTooLarge, await Post("demo", own, new string(' ', 1000)));
        foreach (string bad in new[] { "", "[]", "{}", """{"pace":0}""", """{"lever":"reverse"}""" })
        {
            Assert.Equal(HttpStatusCode.BadRequest, await Post("demo", own, bad));
        }

        async Task<HttpStatusCode> Post(string route, string origin, string body)
        {
            using HttpRequestMessage request = new(HttpMethod.Post, route)
            {
                Content = new StringContent(body, Encoding.UTF8),
            };
            request.Headers.TryAddWithoutValidation("Origin", origin is null ? [] : new[] { origin });
            return (await client.SendAsync(request)).StatusCode;
        }
    }

    [Fact]
    public async Task A_demo_that_nobody_watches_ends_by_itself()
    {
        using Child demo = Child.Ato(["demo", .. OneSection()]);

        await Child.Until(() => demo.Process.HasExited, "the demo to end");

        await demo.Process.WaitForExitAsync(TestContext.Current.CancellationToken);
        Assert.Equal(0, demo.Process.ExitCode);
        Assert.Contains("% saved", demo.Output);
    }

    private static async Task<string> AddressOf(Child demo)
    {
        await Child.Until(() => demo.Output.Contains("Waiting up to"), "the demo");
        return Regex.Match(demo.Output, @"display is at (\S+)").Groups[1].Value;
    }

    private string[] OneSection()
    {
        Files.Write("timetable.csv", "stop,arrival,departure\n1,,08:00:00Z\n2,08:01:56Z,\n");
        return Line;
    }
}
