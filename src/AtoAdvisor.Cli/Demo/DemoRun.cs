using AtoAdvisor.Core.Journeys;
using AtoAdvisor.HilSim;
using AtoAdvisor.HilSim.Drivers;
using AtoAdvisor.HilSim.Scenarios;

namespace AtoAdvisor.Cli.Demo;

/// <param name="Verdict">Of the train on the display, whoever drove it.</param>
internal sealed record DemoOutcome(Verdict Verdict, DemoResult Result);

/// <summary>One journey of the demo's train, and its wait at the end.</summary>
internal sealed class DemoRun
{
    /// <summary>The advisor is not told of it, and learns it.</summary>
    private const double HiddenLoad = 1.06;

    /// <summary>An ATO that has only GNSS stops no better than its fixes are.</summary>
    private const double GnssStopErrorM = 6;

    /// <summary>A visitor has this long to read how to drive.</summary>
    private const double ReadingS = 25;
    private readonly DemoDesk? _desk;
    private readonly Simulation _simulation;
    private readonly Scorekeeper? _scores;
    private readonly CancellationToken _cancellation;

    /// <param name="before">The run of the block's last trip, if this follows one.</param>
    /// <param name="desk">Null for a demo without a page, which runs at the fixed speed or as fast as it can.</param>
    public DemoRun(
        DemoRig rig,
        Scenario trip,
        DemoRun? before,
        DemoDesk? desk,
        double? speed,
        double? delayS,
        Action<TracePoint, SeenAdvice?>? watcher,
        CancellationToken cancellation
    )
    {
        _desk = desk;
        _cancellation = cancellation;
        _scores = desk?.Controller is null ? null : new Scorekeeper(desk.Show, cancellation);
        double nowS = DateTimeOffset.UtcNow.ToUnixTimeSeconds();
        Scenario scenario = trip with
        {
            Driver = _scores is null ? DriverKind.Ato : DriverKind.Experienced,
            Load = HiddenLoad,
            Expect =
                trip.Sensors == SensorKind.Nmea ? new Expectations { MostStopErrorM = GnssStopErrorM } : trip.Expect,
            Events = delayS is null || before is not null ? [] : [Hold(trip.Timetable.Near(nowS), delayS.Value)],
        };
        double waitS = _scores is null ? Simulation.BeforeDepartureS : ReadingS;
        _simulation = new Simulation(scenario, rig.Link, nowS, waitS, before?._simulation)
        {
            Pace = () => desk?.Pace ?? speed,
            Controller = desk?.Controller,
            Overheard = rig.Listener.Take,
            Watcher = watcher,
            Arrived = NoteArrival,
            IsGivenUp = IsGivenUp,
        };
    }

    /// <returns>Null if it was given up before there was anything to tell.</returns>
    public async Task<DemoOutcome?> DriveAsync()
    {
        Verdict verdict = await OnOwnThread(() => _simulation.Run(_cancellation));
        if (_scores is not null)
        {
            return await _scores.Latest is { } scored ? new DemoOutcome(verdict, scored) : null;
        }

        if (IsGivenUp())
        {
            return null;
        }

        // The train goes on sending its samples meanwhile, or the display would lose the arrival.
        Task<DemoResult> result = OnOwnThread(() => DemoResult.OfAto(verdict));
        await StandAsync(() => _desk is not null && !result.IsCompleted);
        _desk?.Show(await result);
        return new DemoOutcome(verdict, await result);
    }

    /// <summary>Keeps the arrival on the page until that is closed, or asks for another run.</summary>
    public Task StayAsync(DemoDesk desk)
    {
        desk.Arrive();
        return StandAsync(() => desk.Phase == DemoPhase.Arrived && desk.Audience.IsWatching);
    }

    /// <summary>At the first stop on the way that has a departure time, or else at the origin.</summary>
    private static ScenarioEvent Hold(Journey journey, double delayS)
    {
        Call stop = journey
            .Calls.Skip(1)
            .SkipLast(1)
            .FirstOrDefault(call => call.IsStop && double.IsFinite(call.Departure.EarliestS), journey.Calls[0]);
        return new ScenarioEvent(
            Happening.Hold,
            AtS: stop.Departure.EarliestS - journey.DepartureS - 1,
            ForS: delayS + 1
        );
    }

    private static Task<T> OnOwnThread<T>(Func<T> work) =>
        Task.Factory.StartNew(work, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);

    private Task StandAsync(Func<bool> goesOn) =>
        Task.Factory.StartNew(
            () => _simulation.Stand(goesOn, _cancellation),
            CancellationToken.None,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default
        );

    private bool IsGivenUp() =>
        _desk is { Phase: DemoPhase.Restarting } or { Controller: not null, Audience.IsWatching: false };

    private void NoteArrival(Verdict verdict)
    {
        _desk?.Refresh();
        _scores?.NoteArrival(verdict);
    }
}
