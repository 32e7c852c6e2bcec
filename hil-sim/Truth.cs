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

    // A signal that is less than this beyond the mark keeps a careful driver short of it by the rest.
    private const double SignalRoomM = 20;

    // A train stands this long before it rolls back. After an overrun it sets back to this far before the signal.
    private const double BeforeRollingS = 4;
    private const double SetBackBeforeM = 15;

    // A diversion leaves the line, and comes back to it, by this much in each metre.
    private const double DivergingShare = 0.5;
    private readonly Dictionary<Happening, (double UntilS, double By)> _faults = [];
    private double _travelledAtStopM;
    private double _movedS;
    private RollingBack? _rollingBack;

    // The wheels' count when a signal before the mark last held the train.
    private double? _heldAtM;

    public Truth(Scenario scenario, Journey journey, double nowS)
    {
        Scenario = scenario;
        NowS = nowS;
        ZeroS = journey.DepartureS;
        TrainPhysics nominal = new(scenario.Train, new Line(scenario.Track));
        Timetable = new WorkingTimetable(journey, nominal, scenario.Timetable.Zone);
        DryAgainS = scenario.Inherited?.DryAgainS;
        Restrictions = new TemporaryRestrictions(
            scenario.Track,
            scenario.Timetable.Zone,
            scenario.Inherited?.Restrictions ?? []
        );
        TrainPhysics physics = nominal with
        {
            Load = scenario.Load,
            Adhesion = scenario.Inherited?.Adhesion ?? nominal.Adhesion,
            Hidden = scenario.Hidden,
            Learned = scenario.Model?.Extra(),
            Slowings = [.. scenario.Checks.Where(check => !check.IsHalt)],
            Sign = Timetable.Sign,
        };
        Halts = new UnplannedHalts(scenario.Checks);
        double entryMps = Timetable.EntryMps;
        Train = new SimulatedTrain(
            physics,
            scenario.Inherited?.FrontM ?? journey.Calls[0].PositionM - Timetable.Sign * entryMps * (ZeroS - nowS),
            entryMps,
            scenario.RealDrive
        )
        {
            IsReversed = scenario.Inherited?.IsReversed ?? false,
        };
    }

    public Scenario Scenario { get; }

    public SimulatedTrain Train { get; }

    public WorkingTimetable Timetable { get; }

    public TemporaryRestrictions Restrictions { get; }

    /// <summary>When the low adhesion ends, if it does.</summary>
    public double? DryAgainS { get; set; }

    public UnplannedHalts Halts { get; }

    /// <summary>Counts the runs from a stop or an unplanned halt to the next, from 0.</summary>
    public int Piece => Halts.Pieces;

    /// <summary>In Unix seconds.</summary>
    public double NowS { get; private set; }

    /// <summary>The scheduled departure, from which a scenario's times count.</summary>
    public double ZeroS { get; }

    /// <summary>Or the timing point at which the journey ends.</summary>
    public Call NextStop => Timetable.Calls[Timetable.NextStop];

    public RedSignal? Signal { get; set; }

    /// <summary>The signal, if it faces the train and has not been passed.</summary>
    public RedSignal? SignalAhead => Signal?.Sign == Train.Physics.Sign && Signal.PastM(Train) <= 0 ? Signal : null;

    public bool IsPastSignal => Signal?.PastM(Train) > 0;

    /// <summary>Where the train must next stand: before a signal or at a halt on the way, or at its stop.</summary>
    public double HaltM
    {
        get
        {
            double otherM = Halts.AheadM ?? Timetable.HaltM;
            return SignalHaltM is { } haltM && Train.DistanceToM(haltM) < Train.DistanceToM(otherM) ? haltM : otherM;
        }
    }

    /// <summary>The driver takes the signal to stand further on than it does.</summary>
    public bool IsOverrunning => Lasts(Happening.Overrun) && Signal?.Sign == Train.Physics.Sign;

    public bool IsRollingBack => _rollingBack is not null;

    /// <summary>How far a diversion has taken the train from the line.</summary>
    public double AsideM { get; private set; }

    /// <summary>How far short of its next stop a signal beyond the mark has given the train cause to stand.</summary>
    public double KeptShortM { get; private set; }

    /// <summary>The train has moved since its last stop.</summary>
    public bool HasLeft => Train.TravelledM > _travelledAtStopM || Train.SpeedMps > 0;

    /// <summary>The train is between the first and the last call.</summary>
    public bool IsOnJourney =>
        Timetable.IsCompleted ? Timetable.Calls[^1].IsStop : HasBegun && (NextStop.IsStop || !HasReachedStop);

    /// <summary>
    /// The train stands, or all but stands, where it turns back. Either end may be taken for its front.
    /// </summary>
    public bool IsTurningBack =>
        Train.SpeedMps < StandingMps && Timetable.TurnsBackAt(HasLeft ? Timetable.NextStop : Timetable.LastStop);

    public bool MayLeave => NowS >= Timetable.DepartureS;

    public bool HasReachedStop =>
        NextStop.IsStop
            ? HasLeft
                && Train.SpeedMps == 0
                && Train.WheelsM != _heldAtM
                && Train.DistanceToM(NextStop.PositionM) < AtStopM + KeptShortM
            : Train.DistanceToM(NextStop.PositionM) <= 0;

    public bool HasSatellites => Train.Physics.Line.TunnelM2(Train.PositionM) is null && !Lasts(Happening.GnssLoss);

    private bool HasBegun =>
        Timetable.LastStop > 0 || Timetable.Calls[0].IsStop || Train.DistanceToM(Timetable.Calls[0].PositionM) <= 0;

    private double? SignalHaltM =>
        IsOverrunning ? Signal!.PositionM + Signal.Sign * SizeOf(Happening.Overrun) : SignalAhead?.WaitingM;

    public void Begin(ScenarioEvent fault) => _faults[fault.What] = (NowS + fault.ForS, fault.By);

    public bool Lasts(Happening what) =>
        _faults.Count > 0 && _faults.TryGetValue(what, out var fault) && NowS < fault.UntilS;

    /// <summary>The size of a fault while it lasts, and otherwise 0.</summary>
    public double SizeOf(Happening what) => Lasts(what) ? _faults[what].By : 0;

    /// <param name="wantedMps2">Null coasts.</param>
    public void Step(double? wantedMps2, double stepS)
    {
        double beforeM = Train.WheelsM;
        _rollingBack ??= FindRollingBack();
        if (_rollingBack is null)
        {
            Train.Step(wantedMps2, stepS);
        }
        else if (!_rollingBack.Step(stepS))
        {
            _rollingBack = null;
        }

        double mostAsideM = DivergingShare * (Train.WheelsM - beforeM);
        AsideM += Math.Clamp(SizeOf(Happening.Diversion) - AsideM, -mostAsideM, mostAsideM);
        _movedS = Train.SpeedMps > 0 ? NowS : _movedS;
        WatchSignal();
        Halts.Watch(Train, NowS);

        // Sums of steps drift at the size of Unix times.
        NowS = Math.Round(NowS + stepS, 3);
    }

    public void Arrive()
    {
        Timetable.Arrive(NowS);
        Halts.Arrive();
        _travelledAtStopM = Train.TravelledM;
        KeptShortM = 0;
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

    private RollingBack? FindRollingBack()
    {
        if (!HasLeft || Timetable.IsCompleted || NowS - _movedS < BeforeRollingS)
        {
            return null;
        }

        if (IsOverrunning && Signal!.PastM(Train) is > 0 and double pastM)
        {
            _faults.Remove(Happening.Overrun);
            return new RollingBack(Train, pastM + SetBackBeforeM);
        }

        double byM = SizeOf(Happening.RollBack);
        _faults.Remove(Happening.RollBack);
        return byM > 0 ? new RollingBack(Train, byM) : null;
    }

    /// <summary>A wait at a signal before the mark is no call. One at a signal beyond it is.</summary>
    private void WatchSignal()
    {
        Signal = Signal?.PastM(Train) >= RedSignal.LeftBehindM ? null : Signal;
        double? beyondMarkM = SignalAhead?.Sign * (SignalAhead?.PositionM - NextStop.PositionM);
        if (beyondMarkM < 0)
        {
            _heldAtM = Train.WheelsM;
        }
        else if (beyondMarkM is { } roomM && NextStop.IsStop)
        {
            KeptShortM = Math.Max(KeptShortM, SignalRoomM - roomM);
        }
    }
}
