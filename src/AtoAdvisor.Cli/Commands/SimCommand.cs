using System.CommandLine;
using System.Text;
using AtoAdvisor.Cli.Reports;
using AtoAdvisor.Core.Advising;
using AtoAdvisor.Core.Estimation;
using AtoAdvisor.Core.Model;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.Formats.Output;
using AtoAdvisor.HilSim;
using AtoAdvisor.HilSim.Links;
using AtoAdvisor.HilSim.Scenarios;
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
        Arity = ArgumentArity.OneOrMore,
    };
    private readonly Option<string> _serial;
    private readonly Option<string> _pty;
    private readonly SettingOptions _settings;
    private readonly Option<double?> _speed;
    private readonly Option<bool> _lockstep;
    private readonly Option<double?> _random;
    private readonly Option<string> _loads;
    private readonly Option<string> _log;
    private readonly Option<string> _junit;
    private readonly ReportOptions _report;
    private readonly Option<bool> _json;

    public SimCommand(Terminal terminal)
        : base(
            "sim",
            "Simulate a train that follows the advice, and judge the run. Exit status 1 means a failed scenario.",
            "ato sim hil-sim/stories/red-signal.json --report sim.html"
        )
    {
        Arguments.Add(_paths);
        (_terminal, _serial, _pty) = (
            terminal,
            Text("--serial", "DEVICE", "Send the sensors to 'ato run' on this port."),
            Text("--pty", "LINK", "Send them on a new pseudo-terminal, linked at this path.")
        );
        _settings = new SettingOptions(this, terminal)
            .ForBroker("Default: 127.0.0.1:1883.")
            .Add("--baud", "N", "For --serial. Default: 115200.", "Baud")
            .Add("--time-zone", "ZONE", ZoneOption.Help, "TimeZone");
        (_speed, _lockstep) = (
            Number("--speed", "X", "Run at this many times real time. Default on a line: 1.", 0.01, 1e6),
            Flag("--lockstep", "Wait for the answer to each sample, and otherwise run as fast as possible.")
        );
        _random = Number(
            "--random",
            "N",
            "Run N journeys on the scenario's line with random delays, restrictions, drivers and loads.",
            1,
            1e6,
            whole: true
        );
        _loads = Text("--loads", "LIGHTEST,HEAVIEST", "For --random, as factors on the mass. Default: 0.95,1.05.");
        (_log, _junit) = (
            Text("--log", "FILE.csv", "Write the sensors' readings as a log."),
            Text("--junit", "FILE.xml", "Write the verdicts for a CI server.")
        );
        (_report, _json) = (new ReportOptions(this), JsonFlag());
    }

    protected override async Task<int> RunAsync(ParseResult given, CancellationToken cancellation)
    {
        SettingValues values = _settings.Read(given);
        Scenario[] scenarios =
        [
            .. given
                .GetRequiredValue(_paths)
                .Select(path =>
                    ScenarioFile.Read(
                        path,
                        TimeText.Zone(values.Text("TimeZone"), values.Place("TimeZone")),
                        _terminal.Warn
                    )
                ),
        ];
        bool isWired = (given.GetValue(_serial) ?? given.GetValue(_pty)) is not null,
            isRandom = given.GetValue(_random) is not null;
        if (
            (scenarios.Length > 1 && (isWired || isRandom || given.GetValue(_log) is not null))
            || (isRandom && (isWired || given.GetValue(_log) is not null || _report.IsWanted(given)))
        )
        {
            throw new InputException(
                "--serial, --pty, --log and --random each take one scenario, and --random goes with none of the others, nor with a report."
            );
        }

        StringBuilder log = new("time,position_m,speed_kmh,line_voltage_v,line_current_a,latitude,longitude\n");
        Action<Sample>? sampled = given.GetValue(_log) is null
            ? null
            : sample =>
                log.Append(
                    null,
                    $"{TimeText.Write(sample.TimeS)},{sample.PositionM:F2},{(sample.SpeedMps ?? sample.GnssSpeedMps) * Units.KmhPerMps:F2},{sample.LineVoltageV:F1},{sample.LinePowerW / sample.LineVoltageV:F1},{sample.Gnss?.LatitudeDeg:F7},{sample.Gnss?.LongitudeDeg:F7}\n"
                );
        Verdict[] verdicts =
            isRandom ? RunCampaign(given, scenarios[0], cancellation)
            : isWired ? [await RunWiredAsync(given, values, scenarios[0], sampled, cancellation)]
            :
            [
                .. scenarios.Select(scenario =>
                    new Simulation(
                        scenario,
                        new DirectLink(new AdvisorSetup(scenario.Track, scenario.Train, scenario.Timetable))
                    )
                    {
                        Speed = given.GetValue(_speed),
                        Sampled = sampled,
                    }.Run(cancellation)
                ),
            ];
        foreach (
            (string? path, Func<string> text) in new (string?, Func<string>)[]
            {
                (given.GetValue(_log), log.ToString),
                (given.GetValue(_junit), () => Verdict.JUnit(verdicts)),
            }.Where(file => file.Item1 is not null)
        )
        {
            OutputFile.Write(path!, text());
        }

        _report.Write(given, () => SimulationReport.Of(verdicts));
        Print(verdicts, isRandom ? Campaign.Tally(verdicts) : [], given.GetValue(_json));
        return verdicts.All(verdict => verdict.Failures.Count == 0) ? Ato.Done : Ato.Failed;
    }

    private Verdict[] RunCampaign(ParseResult given, Scenario line, CancellationToken cancellation) =>
        (given.GetValue(_loads) is { } text ? Numbers(_loads, text) : [0.95, 1.05])
            is [>= 0.5 and double lightest, <= 2 and double heaviest]
        && lightest <= heaviest
            ? _terminal.WithProgress(
                "Journeys",
                show => Campaign.Run(line, (int)given.GetValue(_random)!, lightest, heaviest, show, cancellation),
                cancellation
            )
            : throw new InputException(_loads.Name, "the factors should rise, within 0.5 to 2.");

    private async Task<Verdict> RunWiredAsync(
        ParseResult given,
        SettingValues values,
        Scenario scenario,
        Action<Sample>? sampled,
        CancellationToken cancellation
    )
    {
        if (
            scenario.Sensors == SensorKind.Fused
            || (given.GetValue(_serial) is not null && given.GetValue(_pty) is not null)
        )
        {
            throw new InputException(
                scenario.Sensors == SensorKind.Fused
                    ? "A serial line cannot carry a tachometer. Run this scenario without --serial and --pty."
                    : "Give --serial or --pty, not both."
            );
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
        await using WireLink link = new(
            port is null ? terminal!.Write : port.Write,
            scenario.Sensors,
            BrokerSettings.Read(values) ?? new BrokerSettings("127.0.0.1", 1883),
            Topics.Read(values),
            quiet.Log
        )
        {
            InLockstep = given.GetValue(_lockstep),
            Cancellation = cancellation,
        };
        Simulation simulation = new(scenario, link, DateTimeOffset.UtcNow.ToUnixTimeSeconds())
        {
            Speed = given.GetValue(_speed) ?? (link.InLockstep ? null : 1),
            Sampled = sampled,
            Watcher = _terminal.LiveLine(),
        };
        return await Task.Factory.StartNew(
            () => simulation.Run(cancellation),
            cancellation,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default
        );
    }

    private void Print(Verdict[] verdicts, DriverTally[] tallies, bool asJson)
    {
        _terminal.EndLiveLine();
        int failed = verdicts.Count(verdict => verdict.Failures.Count > 0);
        Verdict[] listed = [.. verdicts.Where(verdict => tallies.Length == 0 || verdict.Failures.Count > 0)];
        if (asJson)
        {
            _terminal.Out.WriteLine(
                JsonOutput.Text(json =>
                {
                    json.WriteNumber("passed", verdicts.Length - failed);
                    json.WriteNumber("failed", failed);
                    json.Objects("scenarios", listed, verdict => SimulationReport.WriteJson(json, verdict));
                    json.Objects("drivers", tallies, tally =>
                    {
                        json.Word("driver", tally.Driver);
                        json.WriteNumber("journeys", tally.Journeys);
                        json.WriteNumber("keepable", tally.Keepable);
                        json.WriteNumber("kept", tally.Kept);
                        json.Number("overspeed_kmh", tally.WorstOverspeedKmh, 2);
                    });
                })
            );
            return;
        }

        foreach (Verdict verdict in listed)
        {
            _terminal.Out.WriteLine(
                $"{(verdict.Failures.Count == 0 ? "pass" : "FAIL")}  {verdict.Scenario.Name}: worst arrival {verdict.WorstOffS:F1} s off, worst stop {verdict.WorstStopErrorM:F2} m, "
                    + $"{verdict.Instructions} instructions ({verdict.BriefInstructions} brief, {verdict.Surprises} surprises), {Units.ToKwh(verdict.EnergyJ):F1} kWh{string.Concat(verdict.Failures.Select(failure => $"\n      {failure}"))}"
            );
        }

        _terminal.WriteTable(
            verdicts.Length == 1
                ? SimulationReport.Arrivals(verdicts[0])
                : new TextTable(
                    [
                        "Driver",
                        "Journeys",
                        "Could be kept",
                        "Kept",
                        "Kept %",
                        "Overspeed km/h",
                        "Worst stop m",
                        "Changes a section",
                    ],
                    tallies.Select(tally =>
                        new[]
                        {
                            tally.Driver.Word(),
                            $"{tally.Journeys}",
                            $"{tally.Keepable}",
                            $"{tally.Kept}",
                            $"{100.0 * tally.Kept / Math.Max(tally.Keepable, 1):F1}",
                            $"{tally.WorstOverspeedKmh:F2}",
                            $"{tally.WorstStopErrorM:F2}",
                            $"{tally.ChangesPerSection:F1}",
                        }
                    )
                )
        );
        _terminal.Out.WriteLine($"{verdicts.Length - failed} passed, {failed} failed");
    }
}
