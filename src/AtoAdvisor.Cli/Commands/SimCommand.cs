using System.CommandLine;
using System.Text;
using System.Text.Json;
using AtoAdvisor.Cli.Reports;
using AtoAdvisor.Core.Estimation;
using AtoAdvisor.Core.Journeys;
using AtoAdvisor.Core.Model;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.Formats.Output;
using AtoAdvisor.HilSim;
using AtoAdvisor.HilSim.Links;
using AtoAdvisor.HilSim.Scenarios;
using AtoAdvisor.HilSim.Sfera;
using AtoAdvisor.Onboard.Operations;
using AtoAdvisor.Onboard.Sensors;
using AtoAdvisor.Onboard.Settings;

namespace AtoAdvisor.Cli.Commands;

internal sealed class SimCommand : AtoCommand
{
    private readonly Terminal _terminal;
    private readonly Argument<string[]> _paths = new("SCENARIO")
    {
        Description = "Scenario files. Without --serial or --pty they run against an advisor in this process.",
        Arity = ArgumentArity.ZeroOrMore,
    };
    private readonly Option<string> _serial;
    private readonly Option<string> _pty;
    private readonly SettingOptions _settings;
    private readonly Option<double?> _speed;
    private readonly Option<bool> _lockstep;
    private readonly Option<bool> _sfera;
    private readonly CampaignOptions _campaign;
    private readonly TrialOptions _trial;
    private readonly Option<string> _log;
    private readonly Option<string> _junit;
    private readonly ReportOptions _report;
    private readonly ScaleOptions _scale;
    private readonly Option<bool> _json;

    public SimCommand(Terminal terminal)
        : base(
            "sim",
            "Simulate a train that follows the advice, and judge the run. Exit status 1 means a failed scenario.",
            "ato sim hil-sim/stories/red-signal.json --report sim.html"
        )
    {
        Arguments.Add(_paths);
        _terminal = terminal;
        _serial = Text("--serial", "DEVICE", "Send the sensors to 'ato run' on this port.");
        _pty = Text("--pty", "LINK", "Send them on a new pseudo-terminal, linked at this path.");
        _settings = new SettingOptions(this, terminal)
            .ForBroker("Default: 127.0.0.1:1883.")
            .Add("--baud", "N", "For --serial. Default: 115200.", "Baud")
            .ForTimes();
        _speed = Number("--speed", "X", "Run at this many times real time. Default on a line: 1.", 0.01, 1e6);
        _lockstep = Flag("--lockstep", "Wait for the answer to each sample, and otherwise run as fast as possible.");
        _sfera = Flag(
            "--sfera",
            "Also play the ground of a SFERA session, which sends the scenario's journey and its changes."
        );
        _campaign = new CampaignOptions(this, terminal);
        _trial = new TrialOptions(this, terminal);
        _log = Outputs.Add("--log", "FILE.csv", "Write the sensors' readings as a log.");
        _junit = Outputs.Add("--junit", "FILE.xml", "Write the verdicts for a CI server.");
        _report = new ReportOptions(this);
        _json = JsonFlag();
        _scale = new ScaleOptions(this);
    }

    protected override async Task<int> RunAsync(ParseResult given, CancellationToken cancellation)
    {
        SettingValues values = _settings.Read(given);
        Scale scale = _scale.Read(given);
        DateOrder order = values.Reading(_terminal.Warn).DateOrder;
        string[] paths = given.GetValue(_paths) ?? [];
        Story[] stories =
        [
            .. paths.Select(path =>
                Story.Read(path, values.Zone, _terminal.Warn, order).With(scenario => _campaign.Seeded(given, scenario))
            ),
        ];
        if (_trial.IsWanted(given, [_json, _campaign.Seed, .. _settings.Options]))
        {
            _trial.Run(given, stories, given.GetValue(_json), cancellation);
            return Ato.Done;
        }

        int? journeys = _campaign.Journeys(given);
        CheckUsage(given, stories, journeys);
        Outputs.RefuseInputs(given);

        StringBuilder log = new("time,position_m,speed_kmh,line_voltage_v,line_current_a,latitude,longitude\n");
        Action<Sample>? sampled = given.GetValue(_log) is null ? null : sample => log.Append(LogRow(sample));
        Verdict[] verdicts = journeys switch
        {
            { } count => _campaign.Run(given, [.. stories.SelectMany(story => story.Scenarios)], count, cancellation),
            _ when IsWired(given) => await RunWiredAsync(given, values, stories[0], sampled, cancellation),
            _ => [.. stories.SelectMany(story => RunHere(story, new Watching(given.GetValue(_speed), sampled)))],
        };

        Outputs.Write(given, _log, () => log.ToString());
        Outputs.Write(given, _junit, () => Verdict.JUnit(verdicts));
        _report.Write(given, () => new SimulationPage(scale).Of(verdicts));
        Print(verdicts, journeys is null ? null : new CampaignReport(verdicts), scale, given.GetValue(_json));
        return verdicts.All(verdict => verdict.Failures.Count == 0) ? Ato.Done : Ato.Failed;

        Verdict[] RunHere(Story story, Watching watching) =>
            story.Run(story.NewAdvisor(), Timetable.AnyDayS, watching, cancellation);
    }

    private static string LogRow(Sample sample)
    {
        double? speedKmh = (sample.SpeedMps ?? sample.GnssSpeedMps) * Units.KmhPerMps;
        double? currentA = sample.LinePowerW / sample.LineVoltageV;
        return $"{TimeText.Write(sample.TimeS)},{sample.PositionM:F2},{speedKmh:F2},{sample.LineVoltageV:F1},"
            + $"{currentA:F1},{sample.Gnss?.LatitudeDeg:F7},{sample.Gnss?.LongitudeDeg:F7}\n";
    }

    private bool IsWired(ParseResult given) => (given.GetValue(_serial) ?? given.GetValue(_pty)) is not null;

    private void CheckUsage(ParseResult given, Story[] stories, int? journeys)
    {
        if (stories.Length == 0 && journeys is null)
        {
            throw new InputException("Give a SCENARIO file, such as hil-sim/stories/on-time.json, or --random N.");
        }

        bool takesOneScenario = IsWired(given) || given.GetValue(_log) is not null;
        if (takesOneScenario && (stories.Length > 1 || journeys is not null))
        {
            throw new InputException("--serial, --pty and --log each take one scenario, and do not go with --random.");
        }

        if (given.GetValue(_log) is not null && stories is [{ Block: not null }])
        {
            throw new InputException(_log.Name, "a log is of one line. The service's journal records a block.");
        }

        if (given.GetValue(_sfera) && (!IsWired(given) || stories is not [{ Block: null }]))
        {
            throw new InputException(_sfera.Name, "takes one scenario of one line, with --serial or --pty.");
        }

        if (journeys > 1 && _report.IsWanted(given))
        {
            throw new InputException("A report shows one random journey. Pick it with --random 1 --seed N.");
        }
    }

    private async Task<Verdict[]> RunWiredAsync(
        ParseResult given,
        SettingValues values,
        Story story,
        Action<Sample>? sampled,
        CancellationToken cancellation
    )
    {
        if (
            story.Scenarios.Select(scenario => scenario.Sensors).Distinct().ToArray()
            is not [var sensors and not SensorKind.Fused]
        )
        {
            throw new InputException(
                "A serial line cannot carry a tachometer, or change its sensors. Run this scenario without --serial and --pty."
            );
        }

        if (given.GetValue(_serial) is not null && given.GetValue(_pty) is not null)
        {
            throw new InputException("Give --serial or --pty, not both.");
        }

        using SerialLine? port = given.GetValue(_serial) is { } device
            ? InputException.Guard(_serial.Name, "used", () =>
                new SerialLine(new SerialSettings(device, values.Whole("Baud", 300, 4_000_000) ?? 115200))
            )
            : null;
        using PseudoTerminal? terminal = port is not null
            ? null
            : PseudoTerminal.TryOpen(given.GetValue(_pty))
                ?? throw new InputException(_pty.Name, "this system has no pseudo-terminals. Use --serial.");
        using ToolLog quiet = new();
        BrokerSettings broker = BrokerSettings.Read(values) ?? new BrokerSettings("127.0.0.1", 1883);
        await using WireLink link = new(
            port is null ? terminal!.Write : port.Write,
            sensors,
            broker,
            Topics.Read(values),
            quiet.Log
        )
        {
            InLockstep = given.GetValue(_lockstep),
            Cancellation = cancellation,
        };
        await using SimulatedGround? ground = given.GetValue(_sfera)
            ? new SimulatedGround(story.Scenarios[0], link, broker, Topics.ReadSferaRoot(values), quiet.Log)
            {
                Cancellation = cancellation,
            }
            : null;
        Watching watching = new(given.GetValue(_speed) ?? (link.InLockstep ? null : 1), sampled, _terminal.LiveLine());
        return await Task.Factory.StartNew(
            () =>
                story.Run(
                    ground ?? (IAdvisorLink)link,
                    DateTimeOffset.UtcNow.ToUnixTimeSeconds(),
                    watching,
                    cancellation
                ),
            cancellation,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default
        );
    }

    private void Print(Verdict[] verdicts, CampaignReport? campaign, Scale scale, bool asJson)
    {
        _terminal.EndLiveLine();
        Verdict[] failed = [.. verdicts.Where(verdict => verdict.Failures.Count > 0)];
        Verdict[] listed = campaign is null ? verdicts : failed;
        if (asJson)
        {
            _terminal.Out.WriteLine(JsonOutput.Text(WriteJson));
            return;
        }

        foreach (Verdict verdict in listed)
        {
            _terminal.Out.WriteLine(SimulationReport.Summary(verdict));
        }

        if (verdicts is [Verdict only])
        {
            _terminal.WriteTable(SimulationReport.Arrivals(only, scale));
        }
        else if (campaign is not null)
        {
            _terminal.WriteTable(campaign.Arrivals());
            _terminal.WriteTable(campaign.Safety());
            _terminal.WriteTable(campaign.Advice());
            _terminal.WriteTable(campaign.Mishaps());
            _terminal.WriteTable(campaign.Causes());
        }

        _terminal.Out.WriteLine($"{verdicts.Length - failed.Length} passed, {failed.Length} failed");

        void WriteJson(Utf8JsonWriter json)
        {
            json.WriteNumber("passed", verdicts.Length - failed.Length);
            json.WriteNumber("failed", failed.Length);
            json.Objects("scenarios", listed, verdict => SimulationReport.WriteJson(json, verdict));
            if (campaign is null)
            {
                json.Texts("drivers", []);
            }

            campaign?.WriteJson(json);
        }
    }
}
