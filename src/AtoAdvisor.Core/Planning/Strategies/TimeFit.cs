using AtoAdvisor.Core.Model;
using AtoAdvisor.Core.Planning.Grids;

namespace AtoAdvisor.Core.Planning.Strategies;

/// <summary>
/// Makes a strategy keep its times exactly. Near an optimum every switch point trades time for energy at the same
/// rate, so a small move of all of them costs next to nothing. Blunter means follow only where that falls short.
/// </summary>
internal sealed class TimeFit(Course course)
{
    /// <summary>Closer than this, the remaining error is not worth a further phase.</summary>
    public const double NearEnoughS = 0.1;

    // A time is kept to this share of the time to spare, which is what its energy depends on.
    private const double ToleranceShare = 5e-4;
    private const double FinestToleranceS = 1e-5;
    private const double WidestToleranceS = 0.04;

    private const double FlatOutS = 0.001;
    private const double SamePlaceM = 0.05;
    private const double HeldSpeedShare = 0.4;

    // Where the search for each means begins, on its way from 0 to 1.
    private const double LargestFirstMove = 0.2;
    private const double FirstFrictionShare = 0.1;
    private const double FirstPushShare = 0.004;
    private const double LongestPushShare = 0.5;
    private const double FirstSpeedShare = 0.25;
    private readonly Strategy _kept = new();
    private readonly Strategy _source = new();
    private readonly Strategy _part = new();
    private readonly Strategy _trial = new();
    private int _firstNode;
    private int _lastNode;
    private int _firstRows;
    private double _aimS;
    private double _toleranceS;

    private enum Means
    {
        MoveFreeSwitches,
        MoveAllSwitches,
        UseFriction,
        PushFirst,
        RaiseLowestSpeed,
        CapSpeed,
        FrictionFirst,
        CapSpeedWithFriction,
    }

    /// <summary>Changes the strategy, and leaves its run in the course's trajectory.</summary>
    /// <param name="aimsS">The running time to keep at each waypoint, or NaN for none. The last has one.</param>
    /// <param name="toleranceS">A time is kept at least this closely.</param>
    /// <returns>False if the train does not get through.</returns>
    public bool Fit(Strategy strategy, ReadOnlySpan<double> aimsS, double toleranceS, CancellationToken cancellation)
    {
        _source.CopyFrom(strategy);
        strategy.ClearSteps();
        course.Curves.ComputeFor(strategy);
        course.Trajectory.Begin(course.Problem.Start.DistanceM, course.Problem.Start.SpeedMps);
        _lastNode = 0;
        double fastestBeforeS = 0;
        for (int k = 0; k < aimsS.Length; k++)
        {
            if (double.IsNaN(aimsS[k]))
            {
                continue;
            }

            cancellation.ThrowIfCancellationRequested();
            _firstNode = _lastNode;
            _lastNode = course.Grid.WaypointNodes[k];
            _firstRows = course.Trajectory.Count;
            _aimS = aimsS[k];
            double fromM = course.Grid.Nodes[_firstNode].DistanceM;
            double toM = course.Grid.Nodes[_lastNode].DistanceM;
            double durationS = _aimS - course.Trajectory.EndRunningTimeS;
            double spareS = durationS - (course.Schedule.Windows[k].FastestS - fastestBeforeS);
            double wantedS = Math.Min(ToleranceShare * spareS, toleranceS);
            _toleranceS = Math.Clamp(wantedS, FinestToleranceS, WidestToleranceS);
            _part.ClearSteps();
            _part.AddPart(_source, fromM, toM);
            if (spareS < FlatOutS)
            {
                _part.Add(DrivingStep.Power(fromM));
            }

            if (!FitPart(strategy, durationS))
            {
                return false;
            }

            strategy.AddPart(_part, fromM, toM);
            fastestBeforeS = course.Schedule.Windows[k].FastestS;
        }

        return true;
    }

    private bool FitPart(Strategy strategy, double durationS)
    {
        double lateS = Lateness(_part);
        if (Math.Abs(lateS) <= _toleranceS)
        {
            return true;
        }

        double firstMove = Math.Clamp(lateS / durationS, -LargestFirstMove, LargestFirstMove);
        lateS = Apply(Means.MoveFreeSwitches, strategy, lateS, firstMove, Math.Sign(lateS));
        if (lateS < -_toleranceS && !course.Problem.Route.NeutralSections.IsEmpty)
        {
            lateS = Apply(Means.MoveAllSwitches, strategy, lateS, firstMove, -1);
        }

        lateS = lateS > NearEnoughS ? SpeedUp(strategy, lateS) : lateS;
        lateS = lateS < -NearEnoughS ? SlowDown(strategy, lateS) : lateS;
        lateS = Math.Abs(lateS) > NearEnoughS ? HoldOneSpeed(strategy, lateS) : lateS;
        return double.IsFinite(lateS);
    }

    private double SpeedUp(Strategy strategy, double lateS)
    {
        if (strategy.ElectricSpans.Count > 0)
        {
            _source.ElectricSpans.Clear();
            _source.ElectricSpans.AddRange(strategy.ElectricSpans);
            lateS = Apply(Means.UseFriction, strategy, lateS, FirstFrictionShare, 1);
        }

        if (lateS > NearEnoughS && _part.Steps[0].PowerBelowMps == 0)
        {
            lateS = Apply(Means.PushFirst, strategy, lateS, FirstPushShare, LongestPushShare);
        }

        return lateS > NearEnoughS ? Apply(Means.RaiseLowestSpeed, strategy, lateS, FirstSpeedShare, 1) : lateS;
    }

    /// <summary>
    /// Caps the speed by braking that regenerates, if that is enough. If it is not, that brake stays on throughout, and
    /// friction helps at the start, where it takes most time for the energy that it wastes.
    /// </summary>
    private double SlowDown(Strategy strategy, double lateS)
    {
        if (!course.CanWasteBraking)
        {
            return Apply(Means.CapSpeedWithFriction, strategy, lateS, FirstSpeedShare, 1);
        }

        double slowestLateS = Try(Means.CapSpeed, strategy, 1);
        if (slowestLateS > -NearEnoughS)
        {
            return Apply(Means.CapSpeed, strategy, lateS, FirstSpeedShare, 1);
        }

        _part.CopyFrom(_trial);
        return Apply(Means.FrictionFirst, strategy, slowestLateS, FirstFrictionShare, 1);
    }

    /// <summary>
    /// The time of a run that coasts almost to a stand leaps with the least change. That of one held speed never does,
    /// so it is the last resort, and is kept only if it keeps the time.
    /// </summary>
    private double HoldOneSpeed(Strategy strategy, double lateS)
    {
        _kept.CopyFrom(_part);
        _part.Add(DrivingStep.Power(_part.Steps[0].FromM));
        double heldLateS = Lateness(_part);
        if (heldLateS < -NearEnoughS)
        {
            heldLateS = Apply(Means.CapSpeedWithFriction, strategy, heldLateS, FirstSpeedShare, 1);
        }

        return Math.Abs(heldLateS) <= NearEnoughS ? heldLateS : Lateness(_part.CopyFrom(_kept));
    }

    private double Apply(Means means, Strategy strategy, double lateS, double firstTry, double end)
    {
        RootSearch search = new(0, lateS, firstTry, end, _toleranceS);
        double tried = double.NaN;
        while (!search.IsDone)
        {
            tried = search.Next;
            search.Report(Try(means, strategy, tried));
        }

        if (tried != search.Best)
        {
            Try(means, strategy, search.Best);
        }

        _part.CopyFrom(_trial);
        return search.BestValue;
    }

    private double Try(Means means, Strategy strategy, double amount)
    {
        ReadOnlySpan<DrivingStep> steps = _part.Steps;
        _trial.ClearSteps();

        // What shows where the first step begins later.
        double fromM = steps[0].FromM;
        _trial.Add(means == Means.FrictionFirst ? DrivingStep.CoastUpTo(fromM, 0) : DrivingStep.Power(fromM));
        for (int i = 0; i < steps.Length; i++)
        {
            _trial.Add(amount == 0 ? steps[i] : Changed(means, steps, i, amount));
        }

        if (means == Means.UseFriction)
        {
            ShortenElectricSpans(strategy, amount);
        }

        return Lateness(_trial);
    }

    private DrivingStep Changed(Means means, ReadOnlySpan<DrivingStep> steps, int i, double amount)
    {
        DrivingStep step = steps[i];
        double topMps = course.Problem.Route.Train.MaxSpeedMps;
        double capMps = topMps * (1 - amount) * (1 - amount);
        double endM = course.Grid.Nodes[_lastNode].DistanceM;
        return means switch
        {
            Means.MoveFreeSwitches when IsForced(step) => step,
            Means.MoveFreeSwitches or Means.MoveAllSwitches => Moved(steps, i, endM, amount),
            Means.RaiseLowestSpeed => step with { PowerBelowMps = Math.Max(step.PowerBelowMps, amount * topMps) },
            Means.PushFirst or Means.FrictionFirst => step with
            {
                FromM = Math.Max(step.FromM, double.Lerp(steps[0].FromM, endM, amount)),
            },
            Means.CapSpeed => Capped(step, capMps, Effort.ElectricBrake),
            Means.CapSpeedWithFriction => Capped(step, capMps, Effort.FullBrake),
            _ => step,
        };
    }

    /// <summary>A push that a neutral section cuts off still pays, so it is the last to be shortened.</summary>
    private bool IsForced(in DrivingStep step) =>
        step.PowerBelowMps == 0 && course.Problem.Route.NeutralSectionAt(step.FromM + SamePlaceM) is not null;

    private void ShortenElectricSpans(Strategy strategy, double share)
    {
        double fromM = course.Grid.Nodes[_firstNode].DistanceM;
        double toM = course.Grid.Nodes[_lastNode].DistanceM;
        for (int i = 0; i < strategy.ElectricSpans.Count; i++)
        {
            Extent span = _source.ElectricSpans[i];
            if (span.ToM > fromM && span.ToM <= toM)
            {
                strategy.ElectricSpans[i] = span with
                {
                    ToM = double.Lerp(span.ToM, Math.Max(span.FromM, fromM), share),
                };
            }
        }

        course.Curves.ComputeFor(strategy);
    }

    /// <summary>From -1, where each push before a coast has vanished, to 1, where it has swallowed the coast.</summary>
    private static DrivingStep Moved(ReadOnlySpan<DrivingStep> steps, int i, double endM, double amount)
    {
        DrivingStep step = steps[i];
        double fromM = step.FromM;
        bool endsPush = i > 0 && step.PowerBelowMps == 0 && steps[i - 1].PowerBelowMps > 0;
        if (endsPush)
        {
            double nextM = i + 1 < steps.Length ? steps[i + 1].FromM : endM;
            fromM = double.Lerp(fromM, amount < 0 ? steps[i - 1].FromM : nextM, Math.Abs(amount));
        }

        double scale = 1 + HeldSpeedShare * amount;
        return new DrivingStep(fromM, step.PowerBelowMps * scale, step.BrakeAboveMps * scale, step.Brake);
    }

    private static DrivingStep Capped(in DrivingStep step, double capMps, Effort brake) =>
        step.BrakeAboveMps <= capMps && step.Brake >= brake
            ? step
            : new DrivingStep(
                step.FromM,
                Math.Min(step.PowerBelowMps, capMps),
                Math.Min(step.BrakeAboveMps, capMps),
                brake
            );

    private double Lateness(Strategy part)
    {
        course.Trajectory.Truncate(_firstRows);
        return course.Rollout.Drive(part.Steps, _firstNode, _lastNode)
            ? course.Trajectory.EndRunningTimeS - _aimS
            : double.PositiveInfinity;
    }
}
