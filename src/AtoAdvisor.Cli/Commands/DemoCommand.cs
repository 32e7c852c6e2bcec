using System.CommandLine;
using AtoAdvisor.Cli.Demo;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.HilSim;
using AtoAdvisor.HilSim.Drivers;
using AtoAdvisor.HilSim.Scenarios;
using AtoAdvisor.Onboard.Settings;

namespace AtoAdvisor.Cli.Commands;

internal sealed class DemoCommand : AtoCommand
{
    // How long it waits for a browser. A train that nobody drives goes nowhere, so a driver is given longer.
    private static readonly TimeSpan ForWatcher = TimeSpan.FromSeconds(15);
    private static readonly TimeSpan ForDriver = TimeSpan.FromSeconds(60);
    private readonly Terminal _terminal;
    private readonly DemoOutput _output;
    private readonly DemoLine _line;
    private readonly Option<bool> _drive;
    private readonly Option<double?> _speed;
    private readonly Option<double?> _delay;
    private readonly Option<double?> _port;
    private readonly Option<bool> _headless;
    private readonly Option<bool> _json;

    public DemoCommand(Terminal terminal)
        : base(
            "demo",
            "Run the service, a simulated train and the display together, on the bundled line or your own.",
            "ato demo --speed 5 --delay 15"
        )
    {
        _terminal = terminal;
        _output = new DemoOutput(terminal);
        _line = new DemoLine(this, terminal);
        _drive = Flag("--drive", "Drive the train yourself, from the page and in real time.");
        _speed = Number(
            "--speed",
            "X",
            $"Times real time, until the page sets another pace. Default: {DemoDesk.WatchedPace}, or "
                + $"{DemoDesk.UnwatchedPace} while nobody watches, or as fast as possible when headless.",
            0.1,
            1e6
        );
        _delay = Number("--delay", "S", "Hold the train this long at its second stop, to see it re-plan.", 0, 600);
        _port = Number("--port", "PORT", "For the display. Default: any free one.", 0, 65535, whole: true);
        _headless = Flag("--headless", "No display and no progress.");
        _json = JsonFlag();
    }

    protected override async Task<int> RunAsync(ParseResult given, CancellationToken cancellation)
    {
        if (given.GetValue(_drive) && given.GetValue(_headless))
        {
            throw new InputException(_drive.Name, "the train is driven from the display. Leave out --headless.");
        }

        DirectoryInfo folder = InputException.Guard(Path.GetTempPath(), "written", () =>
            Directory.CreateTempSubdirectory("ato-demo-")
        );
        try
        {
            return Conclude(await RunJourneysAsync(given, folder.FullName, cancellation), given);
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    /// <returns>The outcomes of the last journey or block that had any.</returns>
    private async Task<List<DemoOutcome>> RunJourneysAsync(
        ParseResult given,
        string folder,
        CancellationToken cancellation
    )
    {
        DemoDesk? desk = given.GetValue(_headless) ? null : new(given.GetValue(_drive), given.GetValue(_speed));
        SettingValues settings = _line
            .Settings(given, folder)
            .Set("Driver", given.GetValue(_drive) ? "person" : "ato")
            .Set("TrainId", "demo")
            .Set("OwnBroker.Port", "0")
            .Set("Web.Port", desk is null ? null : $"{given.GetValue(_port) ?? 0}");
        List<DemoOutcome> outcomes = [];
        try
        {
            for (int journey = 1; journey == 1 || desk?.Phase == DemoPhase.Restarting; journey++)
            {
                settings.Set("StateDir", Path.Combine(folder, $"state-{journey}"));
                Action<string> warn = journey == 1 ? _terminal.Warn : _ => { };
                await using DemoRig rig = await DemoRig.StartAsync(
                    settings,
                    _line.Block(given),
                    desk,
                    warn,
                    cancellation
                );
                if (desk is not null && journey == 1)
                {
                    await WelcomeAsync(rig, desk, settings, cancellation);
                }

                List<DemoOutcome> latest = [];
                await RunJourneyAsync(rig, desk, given, Keep, cancellation);

                void Keep(DemoOutcome outcome)
                {
                    latest.Add(outcome);
                    outcomes = latest;
                }
            }
        }
        catch (OperationCanceledException) when (outcomes.Count > 0)
        {
            // Ctrl+C is the usual way to leave a demo that has shown its result.
        }

        return outcomes;
    }

    /// <summary>Later journeys keep the ports that are printed here.</summary>
    private Task WelcomeAsync(DemoRig rig, DemoDesk desk, SettingValues settings, CancellationToken cancellation)
    {
        settings.Set("OwnBroker.Port", $"{rig.Service.Broker.Port}").Set("Web.Port", $"{rig.Service.Display!.Port}");
        TimeSpan patience = desk.Controller is null ? ForWatcher : ForDriver;
        _output.Welcome(rig, patience);
        return desk.Audience.AwaitAsync(patience, cancellation);
    }

    private async Task RunJourneyAsync(
        DemoRig rig,
        DemoDesk? desk,
        ParseResult given,
        Action<DemoOutcome> keep,
        CancellationToken cancellation
    )
    {
        try
        {
            await Task.Run(() => rig.Block?.Announce(rig.Link), cancellation);
            DemoRun? run = null;
            foreach (Scenario trip in rig.Trips)
            {
                desk?.BeginRun();
                Action<TracePoint, SeenAdvice?>? watcher = desk is null ? null : _terminal.LiveLine();
                run = new DemoRun(
                    rig,
                    trip,
                    run,
                    desk,
                    given.GetValue(_speed),
                    given.GetValue(_delay),
                    watcher,
                    cancellation
                );
                DemoOutcome? outcome = await run.DriveAsync();
                _terminal.EndLiveLine();
                if (outcome is not null)
                {
                    keep(outcome);
                    Tell(outcome, given);
                }

                if (outcome is not { Verdict.StopsNotReached: 0 } || desk?.Phase == DemoPhase.Restarting)
                {
                    break;
                }
            }

            await (desk is null ? Task.CompletedTask : run!.StayAsync(desk));
        }
        finally
        {
            if (desk?.Phase != DemoPhase.Restarting)
            {
                desk?.Close();
            }
        }
    }

    private void Tell(DemoOutcome outcome, ParseResult given)
    {
        if (!given.GetValue(_json))
        {
            _output.Tell(outcome);
        }
    }

    private int Conclude(List<DemoOutcome> outcomes, ParseResult given)
    {
        if (given.GetValue(_json))
        {
            _terminal.Out.WriteLine(outcomes.Count == 0 ? """{"arrivals":[]}""" : DemoOutput.Json(outcomes));
        }

        if (outcomes.Count == 0)
        {
            _terminal.Warn("Nobody is watching, so the demo has ended before the train reached a stop.");
        }

        // How a visitor drives is no failure of the advice.
        bool hasFailed = outcomes.Exists(outcome => outcome is { Result.Visitor: null, Verdict.Failures.Count: > 0 });
        return hasFailed ? Ato.Failed : Ato.Done;
    }
}
