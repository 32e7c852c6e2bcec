using System.Net;
using System.Text.Json;
using AtoAdvisor.Core.Advising;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.Formats.Journals;
using AtoAdvisor.Formats.Messages;
using AtoAdvisor.Formats.Restrictions;
using AtoAdvisor.HilSim;
using AtoAdvisor.HilSim.Links;
using AtoAdvisor.HilSim.Scenarios;
using AtoAdvisor.Onboard.Sensors;
using Json.Schema;
using static AtoAdvisor.Tests.Support.Railway;

namespace AtoAdvisor.Tests.Onboard;

[Collection("Services")]
public sealed class ServiceTests : IDisposable
{
    private const string Retime = """{"id":"a","type":"retime","stop":"Mill Lane","by_s":20}""";
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    private static double DueS(JsonElement advice) =>
        advice.At("stop.due").GetDateTimeOffset().ToUnixTimeSeconds() - ValleyDepartureS;

    private static IEnumerable<string> Undescribed(JsonElement value, JsonElement schema) =>
        value.ValueKind switch
        {
            JsonValueKind.Object => value
                .EnumerateObject()
                .SelectMany(member =>
                    schema.At("properties").TryGetProperty(member.Name, out JsonElement part)
                        ? Undescribed(member.Value, part)
                        : [member.Name]
                ),
            JsonValueKind.Array => value.EnumerateArray().SelectMany(item => Undescribed(item, schema.At("items"))),
            _ => [],
        };

    private static void AssertFit(string kind, params JsonElement[] messages)
    {
        string text = File.ReadAllText(Repo.File($"docs/schemas/{kind}.schema.json"));
        JsonSchema schema = JsonSchema.FromText(text);
        Assert.NotEmpty(messages);
        Assert.All(messages, message => Assert.True(schema.Evaluate(message).IsValid, $"{kind}: {message}"));
        Assert.Empty(messages.SelectMany(message => Undescribed(message, JsonElement.Parse(text))));
        Assert.False(schema.Evaluate(JsonElement.Parse("""{"schema":"x","Baud":"x"}""")).IsValid);
    }

    [Fact]
    public async Task A_journey_fits_the_schemas_and_its_journals_reproduce_its_advice_exactly()
    {
        string restrict =
            """{"id":"r","type":"restrict","from_m":2600,"to_m":2700,"speed_kmh":50,"valid_until":"09:00Z"}""";
        await using (
            ServiceRig rig = await ServiceRig.Start(
                _scratch,
                ("Planners", "coasting,optimal,table"),
                ("JournalMegabytes", "12")
            )
        )
        {
            await using WireLink link = new(
                rig.Line.Write,
                SensorKind.Pato,
                rig.Service.Broker,
                Listener.Topics,
                rig.Log
            )
            {
                InLockstep = true,
            };
            Assert.Empty(
                (
                    await Task.Run(() =>
                        new Simulation(
                            Valley with
                            {
                                Load = 1.1,
                                Events = [Order(300, Retime), Order(1700, restrict)],
                            },
                            link
                        ).Run()
                    )
                ).Failures
            );
            Assert.All(["advice", "plan", "estimate", "status", "ack"], kind =>
                AssertFit(kind, [.. rig.Client.Heard(kind).Where((_, i) => kind != "advice" || i % 10 == 0)])
            );
            Assert.Equal(165, rig.Client.Heard("estimate")[^1].Number("mass_t"), 3.0);
        }

        AssertFit("command", JsonElement.Parse(Retime), JsonElement.Parse(restrict));
        RestrictCommand[] listed = RestrictionsFile.Read(Repo.File("config/restrictions.csv"), new Reading());
        AssertFit("restrictions", JsonElement.Parse(FleetMessage.Write(new RestrictionList("north", 1, [.. listed]))));
        string[] journals = JournalFolder.Files(_scratch["state"]);
        JsonElement[] replays = [.. journals.Select(path => Ran.Ato(["replay", path, .. Repo.Valley, "--json"]).Json)];
        Assert.True(journals.Length > 1 && replays.Sum(replay => replay.Number("advice_compared")) > 4000);
        Assert.EndsWith(".gz", journals[0]);
        Assert.All(replays, replay => Assert.Equal(0, replay.Number("advice_different")));

        Ran torn = Ran.Ato([
            "replay",
            _scratch.Write("torn.jsonl", File.ReadAllBytes(journals[^1])[..^100]),
            .. Repo.Valley,
            "--json",
        ]);
        Assert.Contains("torn", torn.Error);
        Assert.Equal(replays[^1].Number("advice_compared") - 1, torn.Json.Number("advice_compared"));

        await using ServiceRig again = await ServiceRig.Start(_scratch);
        await again.Advice(At(86400, 0, 0));
        Assert.NotEmpty((await again.Client.Hear("estimate")).At("extra_resistance").EnumerateArray());
    }

    [Fact]
    public void The_settings_schema_has_every_setting_and_fits_the_shipped_files()
    {
        JsonElement schema = JsonElement.Parse(File.ReadAllText(Repo.File("docs/schemas/settings.schema.json")));
        Assert.Equal(
            AtoAdvisor
                .Onboard.Settings.SettingValues.Names.Where(name =>
                    !name.EndsWith("Password", StringComparison.Ordinal)
                )
                .Order(),
            schema
                .At("properties")
                .EnumerateObject()
                .SelectMany(group =>
                    group.Value.TryGetProperty("properties", out JsonElement inner)
                        ? inner.EnumerateObject().Select(setting => $"{group.Name}.{setting.Name}")
                        : [group.Name]
                )
                .Order()
        );
        AssertFit(
            "settings",
            [.. Directory.GetFiles(Repo.File("config"), "service*.json").Select(path => JsonInput.Read(path).Element)]
        );
    }

    [Fact]
    public async Task When_the_sensors_fall_silent_the_advice_is_withdrawn_and_health_says_so()
    {
        await using ServiceRig rig = await ServiceRig.Start(_scratch, ("Web.Port", "0"));
        using HttpClient web = new() { BaseAddress = rig.Service.Display };
        rig.Line.Write("noise\n"u8.ToArray());
        await rig.Advice(At(45, 640, 18));

        // The first advice does not wait for a planner.
        await rig.Client.Hear("status", status =>
            status.TryGetProperty("planners", out JsonElement planners) && planners.GetArrayLength() > 0
        );
        string metrics = await web.GetStringAsync("metrics");
        Assert.All(
            ["ato_solve_seconds_count", "ato_fallbacks_total", "ato_sensor_age_seconds", "ato_dropped_lines_total"],
            name => Assert.Contains(name, metrics)
        );
        await rig.Client.Hear("advice", advice =>
            advice.TryGetProperty("reason", out JsonElement reason) && reason.GetString().Contains("silent")
        );
        Assert.Equal(HttpStatusCode.ServiceUnavailable, (await web.GetAsync("health")).StatusCode);
        await rig.Advice(At(47, 676, 18));
        Assert.Equal(1, JsonElement.Parse(await web.GetStringAsync("health")).Number("counters.dropped_lines"));
    }

    [Fact]
    public async Task The_display_takes_no_input_and_no_client_past_its_limit()
    {
        await using ServiceRig rig = await ServiceRig.Start(_scratch, ("Web.Port", "0"));
        using HttpClient web = new() { BaseAddress = rig.Service.Display };
        Assert.Equal("127.0.0.1", rig.Service.Display.Host);
        Assert.Equal(HttpStatusCode.MethodNotAllowed, (await web.PostAsync("events", null)).StatusCode);
        HttpResponseMessage[] streams = await Task.WhenAll(
            Enumerable
                .Range(0, Limits.DisplayClients + 1)
                .Select(_ => web.GetAsync("events", HttpCompletionOption.ResponseHeadersRead))
        );
        Assert.Equal(
            HttpStatusCode.ServiceUnavailable,
            Assert.Single(streams, stream => !stream.IsSuccessStatusCode).StatusCode
        );
    }

    [Fact]
    public async Task An_unplugged_port_is_noticed_and_reopened_and_is_quiet_while_idle()
    {
        PseudoTerminal port = PseudoTerminal.TryOpen(_scratch["tty"]);
        Assert.SkipWhen(port is null, "Needs pseudo-terminals.");
        int reads = 0;
        await using ServiceRig rig = await ServiceRig.Start(
            _scratch,
            new Devices { Serial = settings => new Counting(new SerialLine(settings), () => reads++) },
            ("Serial", port.Device)
        );
        await rig.Client.Advice(port.Write, At(-60, 0, 0));
        (int before, long since) = (reads, Environment.TickCount64);
        await Task.Delay(1000);
        Assert.True(
            reads - before <= 5 + (Environment.TickCount64 - since) / 150,
            "An idle port is waited on, not polled."
        );
        port.Dispose();
        await Child.Until(() => rig.Log.Faults.Any(fault => fault.Key == "serial"), "the fault");
        using PseudoTerminal back = PseudoTerminal.TryOpen(_scratch["tty"]);
        Assert.Equal("standing", (await rig.Client.Advice(back.Write, At(-50, 0, 0))).Text("state"));
    }

    [Fact]
    public async Task With_a_disk_that_takes_nothing_advice_goes_on_and_commands_are_refused()
    {
        await using ServiceRig rig = await ServiceRig.Start(
            _scratch,
            ("StateDir", _scratch.Write("file", "") + "/state"),
            ("Planners", "table")
        );
        Assert.Contains("could not be stored", (await rig.Client.Order(Retime)).Text("reason"));
        JsonElement advice = await rig.Advice(At(45, 640, 18));

        // Instructions do not wait for the tables, which are still being built.
        for (int step = 1; step <= 600 && advice.Text("planner") != "table"; step++)
        {
            await Task.Delay(50, TestContext.Current.CancellationToken);
            advice = await rig.Advice(At(45 + 0.05 * step, 640 + 0.9 * step, 18));
        }

        Assert.Equal(("table", 116), (advice.Text("planner"), DueS(advice)));
    }

    [Fact]
    public async Task Commands_outlast_a_restart_but_not_a_different_timetable_and_damaged_files_are_kept()
    {
        await using (ServiceRig first = await ServiceRig.Start(_scratch))
        {
            await first.Client.Order(Retime);
        }

        _scratch.Write("state/progress.json", "{damaged");
        _scratch.Write("state/tables.bin", "damaged");
        await using (ServiceRig second = await ServiceRig.Start(_scratch, ("Planners", "table")))
        {
            Assert.Equal(136, DueS(await second.Advice(At(45, 640, 18))));
            await Child.Until(() => new FileInfo(_scratch["state/tables.bin"]).Length > 1e6, "new tables");
        }

        Assert.Equal(
            "{damaged",
            File.ReadAllText(Assert.Single(Directory.GetFiles(_scratch["state"], "progress.json.unreadable*")))
        );
        await using ServiceRig other = await ServiceRig.Start(
            _scratch,
            ("Timetable", _scratch.Write("other.csv", "stop,arrival,departure\n1,,08:00Z\n2,08:02Z,"))
        );
        Assert.Equal(120, DueS(await other.Advice(At(45, 640, 18))));
    }

    [Fact]
    public void Samples_and_commands_past_their_rates_are_turned_away()
    {
        using AtoAdvisor.Onboard.Operations.Health health = new(new ServiceRig().Log);
        using AtoAdvisor.Onboard.Inbox inbox = new(health);
        Array.ForEach([1, 1.005, 1.009], timeS => inbox.Add(new Core.Estimation.Sample(timeS)));
        Assert.Equal(1, JsonElement.Parse(health.Status()).Number("counters.dropped_samples"));
        Assert.Equal(Limits.CommandBurst, Enumerable.Range(0, Limits.CommandBurst + 1).Count(_ => inbox.TryAdd([1])));
    }

    private sealed class Counting(IByteSource source, Action onRead) : IByteSource
    {
        public int Read(byte[] buffer)
        {
            onRead();
            return source.Read(buffer);
        }

        public void Dispose() => source.Dispose();
    }
}
