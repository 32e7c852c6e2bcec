using AtoAdvisor.Core.Model;
using AtoAdvisor.Core.Planning;
using AtoAdvisor.Core.Planning.Instructions;

namespace AtoAdvisor.Core.Advising.Cab;

/// <summary>Where a sequence came from, by rising merit.</summary>
internal enum Origin
{
    /// <summary>It is a steady speed, or was chosen for other orders.</summary>
    Makeshift,
    LesserRung,
    BestRung,
}

/// <summary>One sequence while it is in use: its switch points as they are moved, and how well they do.</summary>
internal sealed class FittedSequence(Sequence chosen, Origin origin, Tariff tariff, Tuning tuning)
{
    // The least that it has missed its times by. For a while, that is taken to be the best that can be done.
    private double _leastMissS = double.PositiveInfinity;
    private double? _measuredSinceS;
    private double _acceptedForS = tuning.AcceptedForS;

    // What it missed when fitting last made no headway.
    private double _settledMissS;
    private double _overpaidTolls;
    private SequenceRun? _last;

    public Sequence Chosen => chosen;

    public Origin Origin { get; set; } = origin;

    public Tariff Tariff => tariff;

    public SwitchPoint[] Switches { get; private set; } = [.. chosen.Switches];

    /// <summary>Fitting no longer keeps the times, or the run has become clearly dearer than it was chosen.</summary>
    public bool FallsShort { get; private set; }

    /// <summary>Drives it out, and first moves its switch points if an arrival is out of tolerance.</summary>
    public SequenceRun DriveOut(Assignment task, SequenceFit fit)
    {
        DropLapsed(task.Start);
        SequenceRun run = new(tuning);
        run.Run(task.Model, task.Start, Switches);
        double precisionS = task.PrecisionS(task.Aims[0], tuning);
        double missS = task.MissS(run);
        if (missS > precisionS && Math.Abs(missS - _settledMissS) > precisionS)
        {
            Switches = fit.Fit(task, Switches).Switches;
            run.Run(task.Model, task.Start, Switches);
            _settledMissS = missS - task.MissS(run) > precisionS ? 0 : task.MissS(run);
        }

        _overpaidTolls += _last is null
            ? 0
            : (CostFrom(task.Start.DistanceM, run) - CostFrom(task.Start.DistanceM, _last)) / tariff.Toll;
        _last = run;
        missS = task.MissS(run);
        _leastMissS = Math.Min(_leastMissS, missS);
        _measuredSinceS ??= task.Start.TimeS;
        bool isStillAccepted = task.Start.TimeS - _measuredSinceS < _acceptedForS;
        double acceptedS = isStillAccepted ? _leastMissS : 0;
        FallsShort = missS > acceptedS + task.ToleratedS + precisionS || _overpaidTolls > tuning.OverpaidTolls;
        return run;
    }

    /// <summary>
    /// A rung has found nothing better, so it counts as that rung's equal, and is measured from here on.
    /// </summary>
    public void Confirm(Origin by)
    {
        Origin = by > Origin ? by : Origin;
        _leastMissS = double.PositiveInfinity;
        _measuredSinceS = null;
        _acceptedForS *= tuning.AcceptedLonger;
        _overpaidTolls = 0;
    }

    /// <summary>What the rest of a run costs from a place on, with the speed that has been paid for by then.</summary>
    private double CostFrom(double distanceM, SequenceRun run)
    {
        (TrainState there, double spentJPerKg, _) = run.RowAt(distanceM);
        double energyJPerKg = Dynamics.Kinetic(there.SpeedMps) + run.End.EnergyJPerKg - spentJPerKg;
        return energyJPerKg + tariff.PerSecond * (run.End.TimeS - there.TimeS);
    }

    /// <summary>A switch lapses when the next is due, or when it is due and would change nothing.</summary>
    private void DropLapsed(in Drive start)
    {
        while (Switches is [var first, .. var rest] && first.AtM <= start.DistanceM)
        {
            bool isOvertaken = rest.Length > 0 && rest[0].AtM <= start.DistanceM;
            if (!isOvertaken && !first.Instruction.IsLike(start.Instruction, tuning.DistinctMps))
            {
                return;
            }

            Switches = rest;
        }
    }
}
