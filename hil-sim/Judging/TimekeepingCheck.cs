using AtoAdvisor.Core.Journeys;
using AtoAdvisor.Core.Planning;
using AtoAdvisor.HilSim.Drivers;
using AtoAdvisor.HilSim.Physics;
using AtoAdvisor.HilSim.Scenarios;

namespace AtoAdvisor.HilSim.Judging;

/// <summary>
/// Times one section against the working timetable: its departure, its timing points and its arrival.
/// </summary>
internal sealed class TimekeepingCheck(Truth truth, Verdict verdict)
{
    // Timetables resolve to a second, and an advisor may see a train at rest a little before it is.
    private const double EarlyToleranceS = 1;
    private const double AtoToleranceS = 2;
    private const double PersonToleranceS = 5;
    private readonly SimulatedTrain _train = truth.Train;
    private readonly PieceTimer _pieces = new(truth);
    private readonly int _earlierInstructions = verdict.Instructions;
    private double _startJ = truth.Train.EnergyJ;
    private double _startM = truth.Train.TravelledM;
    private double _topMps;
    private int _lastCall = truth.Timetable.LastStop;
    private double? _leftS;
    private double _lastMovedS = truth.NowS;
    private SimulatedTrain _upsetTrain = truth.Train.Copy();
    private double _upsetS = truth.NowS;

    /// <summary>The time since the train last moved, or was free to.</summary>
    public double IdleS => truth.NowS - Math.Max(_lastMovedS, truth.Timetable.DepartureS);

    private string LastStop => truth.Timetable.Calls[truth.Timetable.LastStop].Name;

    /// <summary>Something beyond the advice may have cost time, so what can be kept is reckoned from here.</summary>
    public void NoteUpset()
    {
        _upsetTrain = _train.Copy();
        _upsetS = truth.NowS;
    }

    public void Check(SeenAdvice advice)
    {
        bool saysToLeave = advice is { IsRunning: true, TargetMps: > 0 } && advice.Stop == truth.NextStop.Name;
        if (saysToLeave && !truth.HasLeft)
        {
            CheckDeparture($"the driver is told to leave {LastStop}");
        }
    }

    /// <summary>Follows one step of the train.</summary>
    public void Watch()
    {
        _pieces.Watch();
        if (!truth.HasLeft && !truth.MayLeave)
        {
            NoteUpset();
        }

        if (!truth.IsOnJourney)
        {
            _startJ = _train.EnergyJ;
            _startM = _train.TravelledM;
        }
        else if (_leftS is null && truth.HasLeft)
        {
            _leftS = truth.NowS;
            CheckDeparture($"the train leaves {LastStop}");
        }

        if (_train.SpeedMps > 0)
        {
            _lastMovedS = truth.NowS;
            _topMps = Math.Max(_topMps, _train.SpeedMps);
        }

        IReadOnlyList<Call> calls = truth.Timetable.Calls;
        if (_lastCall + 1 < truth.Timetable.NextStop && _train.DistanceToM(calls[_lastCall + 1].PositionM) <= 0)
        {
            Call passed = calls[++_lastCall];
            verdict.Passings.Add(new Passing(passed.Name, truth.NowS, LateS(passed, truth.NowS) ?? 0));
        }
    }

    public Arrival Arrive()
    {
        Call stop = truth.NextStop;
        double? lateS = LateS(stop, _lastMovedS);
        FlatOutRun flatOut = new(
            _upsetTrain.Physics,
            _upsetTrain.PositionM,
            _upsetTrain.SpeedMps,
            stop.IsStop ? truth.Timetable.HaltM : truth.HaltM,
            Driver.AdvisedHabit(truth.Scenario)
        );

        // No advice makes a driver act sooner, or brake harder, than they do.
        double reactionS = _upsetTrain.SpeedMps == 0 ? Driver.StartingS(truth.Scenario) : 0;
        double soonestS = _upsetS + reactionS + flatOut.TimeAtS(stop.PositionM);
        return new Arrival(
            stop.Name,
            truth.Timetable.NextStop,
            _lastMovedS,
            _lastMovedS - (_leftS ?? _lastMovedS),
            lateS,
            stop.IsStop ? -_train.DistanceToM(stop.PositionM) : 0,
            _train.EnergyJ - _startJ,
            LastUpset()
        )
        {
            SoonestS = soonestS,
            Pieces = _pieces.Arrive(),
            KeptShortM = truth.KeptShortM,
            StartM = _startM,
            LengthM = _train.TravelledM - _startM,
            TopSpeedMps = _topMps,
            Instructions = verdict.Instructions - _earlierInstructions,
            Punctuality = Classify(lateS, afterSoonestS: _lastMovedS - soonestS),
        };
    }

    private static double? LateS(Call call, double timeS)
    {
        TimeWindow due = WorkingTimetable.Due(call);
        return due == TimeWindow.Open ? null : timeS - Math.Clamp(timeS, due.EarliestS, due.LatestS);
    }

    private Punctuality Classify(double? lateS, double afterSoonestS)
    {
        double toleranceS = truth.Scenario.Driver.IsMachine() ? AtoToleranceS : PersonToleranceS;
        return lateS switch
        {
            null => Punctuality.Untimed,
            { } offS when Math.Abs(offS) <= toleranceS => Punctuality.Kept,
            > 0 when afterSoonestS <= toleranceS => Punctuality.Impossible,
            _ => Punctuality.Missed,
        };
    }

    private Upset LastUpset()
    {
        double stopM = truth.Timetable.DistanceM(truth.Timetable.NextStop);
        TrainState state = new(
            stopM - _upsetTrain.DistanceToM(truth.NextStop.PositionM),
            _upsetTrain.SpeedMps,
            _upsetS
        );
        TrainPhysics physics = _upsetTrain.Physics;
        return new Upset(state, [.. physics.Restrictions], physics.Load, physics.Adhesion);
    }

    private void CheckDeparture(string what)
    {
        double earlyS = truth.Timetable.DepartureS - truth.NowS;
        if (earlyS > EarlyToleranceS && truth.Timetable.Calls[truth.Timetable.LastStop].IsStop)
        {
            verdict.Breach(FailureCause.EarlyDeparture, $"{what} {earlyS:F1} s early");
        }
    }
}
