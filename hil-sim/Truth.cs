using AtoAdvisor.Core.Journeys;
using AtoAdvisor.HilSim.Physics;
using AtoAdvisor.HilSim.Scenarios;

namespace AtoAdvisor.HilSim;

/// <summary>How things really stand in a simulated run. Nothing here comes from the advisor.</summary>
internal sealed class Truth
{
    // A train that comes to rest this far short of the mark, or anywhere beyond it, has arrived.
    private const double AtStopM = 12;
    private const double StandingMps = 0.5;

    // A driver stops this far before a signal, so as to see it.
    private const double SightingM = 5;
    private readonly Dictionary<Happening, (double UntilS, double By)> _faults = [];
    private double _travelledAtStopM;

    public Truth(Scenario scenario, Journey journey, double nowS)
    {
        Scenario = scenario;
        NowS = nowS;
        ZeroS = journey.DepartureS;
        TrainPhysics nominal = new(scenario.Train, new Line(scenario.Track));
        Timetable = new WorkingTimetable(journey, nominal, scenario.Timetable.Zone);
        Restrictions = new TemporaryRestrictions(scenario.Timetable.Zone);
        TrainPhysics physics = nominal with { Load = scenario.Load, Hidden = scenario.Hidden, Sign = Timetable.Sign };
        double entryMps = Timetable.EntryMps;
        Train = new SimulatedTrain(
            physics,
            journey.Calls[0].PositionM - Timetable.Sign * entryMps * (ZeroS - nowS),
            entryMps
        );
    }

    public Scenario Scenario { get; }

    public SimulatedTrain Train { get; }

    public WorkingTimetable Timetable { get; }

    public TemporaryRestrictions Restrictions { get; }

    /// <summary>In Unix seconds.</summary>
    public double NowS { get; private set; }

    /// <summary>The scheduled departure, from which a scenario's times count.</summary>
    public double ZeroS { get; }

    /// <summary>Or the timing point at which the journey ends.</summary>
    public Call NextStop => Timetable.Calls[Timetable.NextStop];

    /// <summary>Where the movement authority ends, at a signal that is at danger.</summary>
    public double? SignalM { get; set; }

    /// <summary>Where the train must next stand: before a signal on the way, or at its stop.</summary>
    public double HaltM =>
        SignalM is { } signalM
        && Train.DistanceToM(signalM) >= 0
        && Train.DistanceToM(signalM) < Train.DistanceToM(Timetable.HaltM)
            ? signalM - Train.Physics.Sign * SightingM
            : Timetable.HaltM;

    /// <summary>The train has moved since its last stop.</summary>
    public bool HasLeft => Train.TravelledM > _travelledAtStopM || Train.SpeedMps > 0;

    /// <summary>The train is between the first and the last call.</summary>
    public bool IsOnJourney =>
        Timetable.IsCompleted
            ? Timetable.Calls[^1].IsStop
            : Timetable.LastStop > 0
                || Timetable.Calls[0].IsStop
                || Train.DistanceToM(Timetable.Calls[0].PositionM) <= 0;

    /// <summary>
    /// The train stands, or all but stands, where it turns back. Either end may be taken for its front.
    /// </summary>
    public bool IsTurningBack =>
        Train.SpeedMps < StandingMps && Timetable.TurnsBackAt(HasLeft ? Timetable.NextStop : Timetable.LastStop);

    public bool MayLeave => NowS >= Timetable.DepartureS;

    public bool HasReachedStop =>
        NextStop.IsStop
            ? HasLeft && Train.SpeedMps == 0 && Train.DistanceToM(NextStop.PositionM) < AtStopM
            : Train.DistanceToM(NextStop.PositionM) <= 0;

    public bool HasSatellites => Train.Physics.Line.TunnelM2(Train.PositionM) is null && !Lasts(Happening.GnssLoss);

    public void Begin(ScenarioEvent fault) => _faults[fault.What] = (NowS + fault.ForS, fault.By);

    public bool Lasts(Happening what) => _faults.TryGetValue(what, out var fault) && NowS < fault.UntilS;

    /// <summary>The size of a fault while it lasts, and otherwise 0.</summary>
    public double SizeOf(Happening what) => Lasts(what) ? _faults[what].By : 0;

    /// <param name="wantedMps2">Null coasts.</param>
    public void Step(double? wantedMps2, double stepS)
    {
        Train.Step(wantedMps2, stepS);

        // Sums of steps drift at the size of Unix times.
        NowS = Math.Round(NowS + stepS, 3);
    }

    public void Arrive()
    {
        Timetable.Arrive(NowS);
        _travelledAtStopM = Train.TravelledM;
        FaceNextStop();
    }

    /// <summary>A standing train turns back if its next stop lies behind it.</summary>
    public void FaceNextStop()
    {
        if (!HasLeft && !Timetable.IsCompleted && Train.Physics.Sign != Timetable.Sign)
        {
            if (Timetable.ChangesEndsAt(Timetable.LastStop))
            {
                Train.ChangeEnds();
            }

            Train.Physics = Train.Physics with { Sign = Timetable.Sign };
        }
    }
}
