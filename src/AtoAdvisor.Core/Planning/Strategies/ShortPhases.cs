using AtoAdvisor.Core.Planning.Grids;

namespace AtoAdvisor.Core.Planning.Strategies;

/// <summary>
/// Rewrites a strategy without the phases that are too short to follow, unless a limit or a stop needs them.
/// </summary>
internal sealed class ShortPhases(Course course)
{
    private readonly Strategy _source = new();

    /// <summary>Judges by the course's trajectory, which must be the strategy's run.</summary>
    /// <returns>Whether the strategy changed.</returns>
    public bool Drop(Strategy strategy, double minHoldS)
    {
        Trajectory run = course.Trajectory;
        ReadOnlySpan<double> distances = run.DistancesM;
        _source.CopyFrom(strategy);
        strategy.ClearSteps();
        double copiedM = distances[0];
        for (int first = 0, last, before = -1; first < run.Count - 1; before = first, first = last)
        {
            last = run.PhaseEnd(first);
            if (
                run.RunningTimesS[last] - run.RunningTimesS[first] < minHoldS
                && distances[first] >= copiedM
                && Replacement(run, before, first, last) is { } step
            )
            {
                strategy.AddPart(_source, copiedM, distances[first]);
                strategy.Add(step with { FromM = distances[first] });

                // Braking for a cap hides the rest of the step, which would show again once the switch points move.
                copiedM = distances[
                    last < run.Count - 1 && run.Regimes[last] == Regime.Brake && step.PowerBelowMps > 0
                        ? run.PhaseEnd(last)
                        : last
                ];
                before = first;
                first = last;
                last = first < run.Count - 1 ? run.PhaseEnd(first) : first;
            }
        }

        strategy.AddPart(_source, copiedM, double.PositiveInfinity);
        return copiedM > distances[0];
    }

    private DrivingStep? Replacement(Trajectory run, int before, int first, int last)
    {
        ReadOnlySpan<double> distances = run.DistancesM,
            speeds = run.SpeedsMps;
        Regime regime = run.Regimes[first];
        DrivingStep own = _source.At((distances[first] + distances[last]) / 2);
        bool atLimit =
            Dynamics.Kinetic(speeds[last])
            >= course.Grid.Nodes[course.Grid.CellAt(distances[last] - 1e-6)].Limit - 0.01;
        bool reachesHeldSpeed =
            Math.Abs(speeds[last] - (regime == Regime.Power ? own.PowerBelowMps : own.BrakeAboveMps)) < 0.01;
        if (
            speeds[first] == 0
            || (regime == Regime.Brake && !double.IsFinite(own.BrakeAboveMps))
            || (regime == Regime.Cruise && atLimit)
            || (regime is Regime.Power or Regime.Brake && (reachesHeldSpeed || atLimit))
        )
        {
            return null;
        }

        if (before >= 0 && run.Regimes[before] != Regime.Brake)
        {
            // A coast within a cruise is a dip in the line: the speed is held through it instead.
            DrivingStep previous = _source.At(distances[first] - 0.01);
            return !previous.DrivesLike(own) ? previous
                : regime == Regime.Coast && run.Regimes[before] == Regime.Cruise
                    ? new DrivingStep(0, speeds[first], speeds[first])
                : regime == Regime.Cruise
                    ? (run.Regimes[before] == Regime.Power ? DrivingStep.Power(0) : DrivingStep.Coast(0))
                : null;
        }

        DrivingStep next = _source.At(distances[last] + 0.01);
        return next.DrivesLike(own) ? null : next;
    }
}
