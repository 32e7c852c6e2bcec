using AtoAdvisor.Core.Advising;
using AtoAdvisor.HilSim.Drivers;
using AtoAdvisor.HilSim.Physics;
using AtoAdvisor.HilSim.Scenarios;

namespace AtoAdvisor.HilSim.Judging;

/// <summary>
/// Watches a run and writes its verdict. What is right follows from the scenario and the simulated train alone: the
/// advisor's messages are only ever what is judged.
/// </summary>
internal sealed class Judge
{
    private readonly Truth _truth;
    private readonly MessageCheck _messages;
    private readonly AvailabilityCheck _availability;
    private readonly OverspeedCheck _overspeed;
    private readonly SignalCheck _signal;
    private readonly DiversionCheck _diversion;
    private readonly InstructionCount _instructions;
    private TimekeepingCheck _timekeeping;
    private TrainPhysics _physics;

    public Judge(Truth truth)
    {
        _truth = truth;
        Verdict = new Verdict(truth.Scenario);
        _messages = new MessageCheck(truth, Verdict);
        _availability = new AvailabilityCheck(truth, Verdict);
        _overspeed = new OverspeedCheck(truth, Verdict);
        _signal = new SignalCheck(truth, Verdict);
        _diversion = new DiversionCheck(truth, Verdict);
        _instructions = new InstructionCount(Verdict);
        _timekeeping = new TimekeepingCheck(truth, Verdict);
        _physics = truth.Train.Physics;
    }

    public Verdict Verdict { get; }

    /// <summary>The time since the train last moved, or was free to.</summary>
    public double IdleS => _timekeeping.IdleS;

    /// <summary>A command has just changed the truth.</summary>
    public void NoteCommand()
    {
        _timekeeping.NoteUpset();
        _overspeed.NoteCommand();
        _signal.NoteCommand();
    }

    public void NoteAnswer(Answer? answer)
    {
        if (answer is not { Accepted: true })
        {
            string fate = answer is null ? "not answered" : $"refused: {answer.Reason}";
            Verdict.Breach(FailureCause.CommandRefused, $"a command is {fate}");
        }
    }

    /// <summary>Judges the time of one sample.</summary>
    /// <param name="received">The message that has come since the last, if any.</param>
    /// <param name="latest">The last message of all.</param>
    public void NoteExchange(SeenAdvice? received, SeenAdvice? latest, double stepS)
    {
        _messages.NoteSample();
        _availability.Check(latest?.HoldsAt(_truth.NowS) == true, latest?.Reason, stepS);
        if (received is null)
        {
            return;
        }

        _messages.Check(received);
        _signal.Check(received);
        _diversion.Check(received);
        if (!_truth.Timetable.IsCompleted)
        {
            _instructions.Show(received, _truth.NowS);
            _timekeeping.Check(received);
        }
    }

    /// <summary>Judges one step of the train.</summary>
    public void NoteStep(bool driverFollows, double stepS)
    {
        bool hasChanged = !ReferenceEquals(_physics, _truth.Train.Physics);
        bool isAstray = _truth.IsOverrunning || _truth.IsRollingBack;
        bool isUnguided =
            isAstray
            || _truth.Lasts(Happening.Hold)
            || _truth.Halts.IsWaiting
            || _truth.Lasts(Happening.Ignore)
            || _availability.IsRightlyMissing;
        if (hasChanged || isUnguided)
        {
            _timekeeping.NoteUpset();
        }

        _physics = _truth.Train.Physics;
        _timekeeping.Watch();
        _overspeed.Check(driverFollows, stepS);
        _signal.Check();
    }

    public void NoteArrival()
    {
        Verdict.Arrivals.Add(_timekeeping.Arrive());
        Verdict.RolledBackM = _truth.Train.RolledBackM;
    }

    public void BeginSection()
    {
        _timekeeping = new TimekeepingCheck(_truth, Verdict);
        _availability.BeginSection();
        _instructions.Clear();
    }

    public void NoteStranding()
    {
        Verdict.StopsNotReached = _truth.Timetable.StopsLeft;
        Verdict.Breach(FailureCause.StopNotReached, $"the train never reaches {_truth.NextStop.Name}");
    }
}
