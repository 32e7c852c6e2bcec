using System.Text.Json;
using Microsoft.Playwright;

namespace AtoAdvisor.BrowserTests;

/// <summary>The pages alone, shown messages that are made up here.</summary>
public sealed class DriverPageTests : BrowserTest
{
    private const string LongName = "Heidelberg, S-Bahnhof Weststadt/Südstadt (Franz-Knauff-Straße), Steig B";

    // It stands in for the service's events and for the loudspeaker, which stays shut until the page is touched.
    private const string Stage = $$"""
        window.EventSource = class extends EventTarget { constructor() { super(); window.feed = this; } close() {} };
        window.tones = [];
        addEventListener('pointerdown', () => window.isTouched = true);
        const start = OscillatorNode.prototype.start;
        OscillatorNode.prototype.start = function (at) { tones.push(this.frequency.value); start.call(this, at); };
        window.AudioContext = class extends AudioContext {
          #isOpen = window.isTouched;
          get state() { return this.#isOpen ? 'running' : 'suspended'; }
          resume() { this.#isOpen = window.isTouched; this.dispatchEvent(new Event('statechange')); }
        };
        window.sent = {
          status: { state: 'online', health: 'ok', utc_offset_min: 60, sensors: [{ name: 'position', age_s: 0.1 }] },
          plan: {
            plan_id: 1, direction: 1, neutral_sections: [{ from_m: 560, to_m: 600 }],
            restrictions: [{ from_m: 420, to_m: 450, speed_kmh: 40 }, { from_m: 460, to_m: 500, speed_kmh: 25 },
              { from_m: 510, to_m: 540, speed_kmh: 30 }],
            profile: { position_m: [0, 300, 420, 1200], speed_kmh: [66, 60, 39, 0],
              limit_kmh: [70, 70, 40, 70], slope_permil: [0, 10, -5, 0] },
            phases: [{ from_m: 0, to_m: 300, regime: 'coast' }, { from_m: 300, to_m: 1200, regime: 'brake' }],
            calls: [{ name: '{{LongName}}', position_m: 1200, stops: true }],
          },
          advice: {
            time: '2027-03-01T08:02:10Z', state: 'running', valid_for_s: 2, plan_id: 1,
            position_m: 0, speed_kmh: 66, limit_kmh: 70,
            regime: 'coast', target_speed_kmh: 60, warning: false, energy: { used_kwh: 3.2, planned_kwh: 3.1 },
            next: { regime: 'brake', in_m: 300, in_s: 17, target_speed_kmh: 39 },
            stop: { name: '{{LongName}}', in_m: 1200, due: '2027-03-01T08:04:00Z', delay_s: 0 },
          },
        };
        setInterval(() => Object.entries(sent).forEach(([kind, message]) =>
          window.feed?.dispatchEvent(new MessageEvent(kind, { data: JSON.stringify(message) }))), 100);
        """;

    [Fact]
    public async Task An_overdue_train_is_told_its_stop_its_departure_how_late_it_is_and_where_that_is_made_good()
    {
        await Open();
        await Advise(
            """
            regime: 'power', speed_kmh: 0, on_time_at: 'Stone Bridge',
            departure: { stop: 'Mill Lane', due: '2027-03-01T08:01:30Z', late_s: 40, has_left: false }
            """
        );

        await Task.WhenAll(
            Shows("stop-label", "At"),
            Shows("stop", "Mill Lane"),
            Shows("due-label", "Departs"),
            Shows("due", "09:01:30"),
            Shows("clock", "09:02:10"),
            Shows("delay", "40 s late"),
            Shows("recovery", "On time at Stone Bridge")
        );
        await LooksRight("overdue");
        await Page.EvaluateAsync("sent.advice.departure.has_left = true");
        await Task.WhenAll(Shows("stop", LongName), Shows("delay", "left 40 s late"));
    }

    [Theory]
    [InlineData("restriction", 420, "Restriction of 40 km/h in 420 m")]
    [InlineData("limit", 1250, "Limit of 40 km/h in 1.3 km")]
    [InlineData("stop", 300, "300 m to the stop")]
    public async Task A_braking_says_what_it_is_for_and_how_far_off(string cause, int inM, string words)
    {
        await Open();
        await Advise($"regime: 'brake', braking: {{ for: '{cause}', in_m: {inM}, speed_kmh: 40 }}");

        await Shows("braking", words);
    }

    [Theory]
    [InlineData("en", "BRAKE", "For studies only")]
    [InlineData("de", "BREMSEN", "Nur für Studien")]
    [InlineData("fr", "FREINAGE", "Pour études seulement")]
    [InlineData("zh", "制动", "仅供研究")]
    public async Task A_crowded_display_fits_every_screen_in_each_language(
        string language,
        string brake,
        string caution
    )
    {
        await Open($"driver.html?lang={language}&chime=on&theme={(language == "de" ? "night" : "day")}");
        await Page.EvaluateAsync("sent.status.studies_only = true");
        await Advise(
            $$"""
            regime: 'brake', target_speed_kmh: 39, warning: true, signal: { in_m: 520, clears_in_s: 45 },
            on_time_at: '{{LongName}}',
            braking: { for: 'restriction', in_m: 420, speed_kmh: 40 }, next: { regime: 'power', in_s: 9, target_speed_kmh: 69 },
            stop: { ...sent.advice.stop, delay_s: 42 }
            """
        );

        await Task.WhenAll(Shows("regime", brake), Shows("studies", caution), Shows("stop", LongName));
        await Assertions.Expect(Page.Locator("#advice")).ToHaveCSSAsync("outline-style", "solid");
        Assert.Equal(language == "en", await Page.TextContentAsync("#unchecked") == "");
        await LooksRight($"crowded-{language}");
        foreach ((int width, int height) in new[] { (800, 480), (PhoneWidth, PhoneHeight) })
        {
            await Page.SetViewportSizeAsync(width, height);
            await Task.Delay(300);
            await Task.WhenAll(Shows("strip", " 40"), Shows("strip", " 25"), Shows("strip", " 30"));
            Assert.Empty(await Page.EvaluateAsync<string[]>(Scripts.OverlappingLabels));
        }

        await Advise("regime: 'power', warning: false");
        await Assertions.Expect(Page.Locator("#advice")).ToHaveCSSAsync("outline-style", "none");
        await LooksRight($"power-{language}");
    }

    [Theory]
    [InlineData("en", "TRIAL RUN", "on purpose")]
    [InlineData("de", "VERGLEICHSFAHRT", "absichtlich")]
    public async Task In_shadow_mode_the_page_says_calmly_that_there_is_no_advice(
        string language,
        string word,
        string note
    )
    {
        await Open($"driver.html?lang={language}");
        await Page.EvaluateAsync(
            "sent.advice = { state: 'unavailable', shadow: true, reason: 'The sensors have fallen silent.' }"
        );

        await Task.WhenAll(Shows("regime", word), Shows("reason", note));
        await LooksRight($"shadow-{language}");
    }

    [Fact]
    public async Task Every_language_has_every_word_with_the_same_blanks()
    {
        await Open();

        JsonElement blanks = await Page.EvaluateAsync<JsonElement>(
            """
            import('./language.js').then(({ LANGUAGES }) => Object.values(LANGUAGES).map(words =>
              Object.entries(words).map(([key, text]) => `${key} ${(text.match(/\{\w+\}/g) ?? []).sort()}`).join('\n')))
            """
        );

        Assert.Equal(4, blanks.GetArrayLength());
        Assert.All(blanks.EnumerateArray(), each => Assert.Equal(blanks[0].GetString(), each.GetString()));
    }

    [Fact]
    public async Task The_sound_asks_for_a_tap_and_then_a_sudden_braking_is_heard()
    {
        await Open("driver.html?chime=on");
        await Shows("chime", "Tap for sound");
        await Page.ClickAsync("#chime");
        await Shows("chime", "Chime on");
        Assert.Empty(await Page.EvaluateAsync<int[]>("tones"));

        await Advise("regime: 'brake'");

        await Shows("regime", "BRAKE");
        Assert.Equal(3, (await Page.EvaluateAsync<int[]>("tones")).Length);
    }

    [Fact]
    public async Task An_announced_braking_has_its_one_chime_and_no_alarm()
    {
        await Open();
        await Page.ClickAsync("#chime");
        await Advise("next: { regime: 'brake', in_s: 4, target_speed_kmh: 39 }");
        await Shows("countdown", "4 s");

        await Advise("regime: 'brake', next: { regime: 'cruise', in_s: 12, target_speed_kmh: 39 }");

        await Shows("regime", "BRAKE");
        Assert.Single(await Page.EvaluateAsync<int[]>("tones"));
    }

    [Fact]
    public async Task A_choice_outlasts_a_reload_until_the_address_is_changed()
    {
        await Open("driver.html?unit=mph&theme=night");
        await Page.ClickAsync("#unit");
        await Page.ReloadAsync();
        await Task.WhenAll(Shows("unit", "km/h"), Shows("theme", "Night"));

        await Page.ClickAsync("#lang");
        await Page.GotoAsync("http://localhost/driver.html?lang=fr");

        await Shows("regime", "SUR L’ERRE");
    }

    [Theory]
    [InlineData(80, "49")]
    [InlineData(112.65, "70")]
    public async Task A_limit_in_mph_is_never_rounded_up(double limitKmh, string mph)
    {
        await Open("driver.html?unit=mph");
        await Advise($"regime: 'cruise', limit_kmh: {limitKmh}, target_speed_kmh: {limitKmh}");

        await Task.WhenAll(Shows("limit", mph), Shows("target", $"{mph} mph"), Shows("strip", "slow 24"));
    }

    [Fact]
    public async Task The_engineer_sees_every_fault_whole_and_a_silent_service_as_lost()
    {
        string detail = string.Concat(Enumerable.Repeat("The port has no sentence that can be read. ", 8));
        await Open("engineer.html");
        await Shows("health", "online and healthy");
        await Page.EvaluateAsync(
            $$"""
            Object.assign(sent.status, {
              health: 'degraded', faults: [{ part: 'serial', detail: '{{detail}}' }, { part: 'disk', detail: '{{Markup}}' }],
            })
            """
        );
        await Task.WhenAll(Shows("health", "degraded"), Shows("faults", detail.Trim()), Shows("faults", Markup));
        await LooksRight("faults");

        await Page.EvaluateAsync("sent = {}");

        await Task.WhenAll(Shows("health", "fallen silent"), Shows("sensors", "unknown"));
        Assert.DoesNotContain("online", await Page.InnerTextAsync("body"));
    }

    private async Task Open(string page = "driver.html")
    {
        await Page.AddInitScriptAsync(Stage);
        await Page.RouteAsync("http://localhost/**", route =>
            route.FulfillAsync(
                new()
                {
                    Path = Repo.File($"src/AtoAdvisor.Onboard/Display/Pages{new Uri(route.Request.Url).AbsolutePath}"),
                }
            )
        );
        await Page.GotoAsync($"http://localhost/{page}");
    }

    private async Task Advise(string members) =>
        await Page.EvaluateAsync($"Object.assign(sent.advice, {{ {members} }})");
}
