using AtoAdvisor.Core.Model;

namespace AtoAdvisor.Core.Planning;

/// <summary>
/// Judges a run from its distances and speeds alone, against the route and the train, and works out its forces, time
/// and energy. It uses none of the planners' grids or integration. One instance serves one thread at a time.
/// </summary>
public sealed class PlanValidator
{
    /// <summary>How far outside a waypoint's times a plan may be.</summary>
    public const double TimeToleranceS = 0.25;

    private const double LongestStretchM = 10.001;
    private const double ShortestPhaseS = 0.05;
    private const double SpeedToleranceMps = 0.01;
    private const double ForceToleranceShare = 0.003;
    private const double ForceToleranceMps2 = 0.002;

    // Rounding in the kinetic energy, which looks like force on a very short stretch.
    private const double KineticToleranceJPerKg = 2e-3;
    private readonly Trajectory _copy = new();
    private readonly List<Phase> _phases = [];
    private double[] _trackForcesN = [];
    private double[] _tunnelR2 = [];

    /// <summary>Checks a plan against a problem that it need not have been made for.</summary>
    public PlanResult Validate(PlanningProblem problem, Plan plan)
    {
        _copy.Begin(plan.DistancesM.Span[0], plan.SpeedsMps.Span[0]);
        for (int row = 1; row < plan.DistancesM.Length; row++)
        {
            _copy.Extend(plan.Regimes.Span[row - 1], plan.DistancesM.Span[row], plan.SpeedsMps.Span[row]);
        }

        return Validate(problem, _copy, plan.Planner, plan.FastestArrivalS);
    }

    internal PlanResult Validate(PlanningProblem problem, Trajectory run, string planner, double fastestArrivalS)
    {
        int count = run.Count;
        double[] forcesN = new double[count],
            energiesJ = new double[count],
            timesS = new double[count];
        var passages = new Passage[problem.Waypoints.Count];
        double tractionJ = 0;
        string? fault = CheckRows(problem, run)
            ?? CheckForces(problem.Route, run, forcesN, energiesJ, out tractionJ)
            ?? CheckLimits(problem, run)
            ?? CheckWaypoints(problem, run, energiesJ, timesS, passages);
        return fault is not null
            ? new PlanResult(new Refusal(RefusalKind.Invalid, $"The {planner} planner found no valid plan: {fault}."))
            : new PlanResult(
                new Plan
                {
                    Problem = problem,
                    Planner = planner,
                    DistancesM = run.DistancesM.ToArray(),
                    SpeedsMps = run.SpeedsMps.ToArray(),
                    Regimes = run.Regimes.ToArray(),
                    TimesS = timesS,
                    ForcesN = forcesN,
                    EnergiesJ = energiesJ,
                    Phases = FindPhases(run, timesS, energiesJ),
                    Passages = passages,
                    TractionJ = tractionJ,
                    RegeneratedJ = Math.Max(tractionJ - energiesJ[^1], 0),
                    FastestArrivalS = fastestArrivalS,
                }
            );
    }

    private static string? CheckRows(PlanningProblem problem, Trajectory run)
    {
        ReadOnlySpan<double> distances = run.DistancesM,
            speeds = run.SpeedsMps;
        if (
            run.Count < 2
            || Math.Abs(distances[0] - problem.Start.DistanceM) > 1e-6
            || Math.Abs(speeds[0] - problem.Start.SpeedMps) > 1e-6
        )
        {
            return "it does not begin at the start";
        }

        for (int i = 1; i < distances.Length; i++)
        {
            if (
                distances[i] - distances[i - 1] is not (> 0 and <= LongestStretchM)
                || !(speeds[i] >= 0)
                || !(speeds[i] + speeds[i - 1] > 0)
            )
            {
                return $"it does not move on at {distances[i - 1]:F0} m";
            }
        }

        return Math.Abs(distances[^1] - problem.Waypoints[^1].DistanceM) > 1e-6
            ? "it does not end at the last stop"
            : null;
    }

    private string? CheckForces(Route route, Trajectory run, double[] forcesN, double[] energiesJ, out double tractionJ)
    {
        ReadOnlySpan<double> distances = run.DistancesM,
            speeds = run.SpeedsMps;
        Buffers.Ensure(ref _trackForcesN, run.Count);
        Buffers.Ensure(ref _tunnelR2, run.Count);
        route.MeanForces(distances, _trackForcesN, _tunnelR2);
        Train train = route.Train;
        ReadOnlySpan<Extent> neutral = route.NeutralSections;
        double inertiaKg = train.InertiaKg;
        tractionJ = 0;
        for (int i = 0; i + 1 < distances.Length; i++)
        {
            double fromM = distances[i],
                lengthM = distances[i + 1] - fromM,
                perM = 1 / lengthM;
            double startSquare = speeds[i] * speeds[i],
                endSquare = speeds[i + 1] * speeds[i + 1];
            double square = (startSquare + endSquare) / 2,
                speedMps = Math.Sqrt(square),
                acceleration = (endSquare - startSquare) / 2 * perM;
            double forceN =
                inertiaKg * acceleration
                + train.Resistance.NewtonsAt(speedMps)
                + _tunnelR2[i] * square
                + _trackForcesN[i];
            while (!neutral.IsEmpty && neutral[0].ToM <= fromM + PlanningProblem.SamePlaceM)
            {
                neutral = neutral[1..];
            }

            bool powered = neutral.IsEmpty || neutral[0].FromM >= fromM + lengthM - PlanningProblem.SamePlaceM;
            double slack = ForceToleranceMps2 + KineticToleranceJPerKg * perM;
            double mostN = forceN switch
            {
                < 0 => train.RegenerativeBrake.NewtonsAt(speedMps) + train.FrictionBrakeN,
                _ when powered => train.Traction.NewtonsAt(speedMps),
                _ => 0,
            };
            if (!(Math.Abs(forceN) <= mostN * (1 + ForceToleranceShare) + slack * inertiaKg))
            {
                string effort = forceN < 0 ? "braking" : "traction";
                return $"it needs {Math.Abs(forceN) / 1e3:F1} kN of {effort} at {fromM:F0} m, "
                    + $"where the train has {mostN / 1e3:F1}";
            }

            if (
                Math.Abs(acceleration)
                > (acceleration < 0 ? train.MaxDecelerationMps2 : train.MaxAccelerationMps2) * (1 + ForceToleranceShare)
                    + slack
            )
            {
                return $"its acceleration of {acceleration:F2} m/s² at {fromM:F0} m is more than the train allows";
            }

            double energyJ = lengthM * train.LineJoulesPerM(forceN, speedMps, powered);
            (forcesN[i], energiesJ[i + 1]) = (forceN, energiesJ[i] + energyJ);
            tractionJ += double.MaxNative(energyJ, 0);
        }

        return null;
    }

    private static string? CheckLimits(PlanningProblem problem, Trajectory run)
    {
        ReadOnlySpan<double> distances = run.DistancesM,
            speeds = run.SpeedsMps,
            fromM = problem.Route.LimitFromM,
            limits = problem.Route.LimitsMps;
        int zone = Sorted.IndexAtOrBefore(fromM, distances[0]),
            first = 0;

        // A train that starts too fast is over the limit through no fault of the plan, for as long as it brakes.
        while (
            problem.Rules.BestEffort
            && first + 1 < run.Count
            && run.Regimes[first] == Regime.Brake
            && speeds[first + 1] > 0
        )
        {
            first++;
        }

        for (int i = first; i + 1 < distances.Length; i++)
        {
            while (zone + 1 < fromM.Length && fromM[zone + 1] <= distances[i] + PlanningProblem.SamePlaceM)
            {
                zone++;
            }

            double limitMps = limits[zone];
            for (
                int next = zone + 1;
                next < fromM.Length && fromM[next] < distances[i + 1] - PlanningProblem.SamePlaceM;
                next++
            )
            {
                limitMps = Math.Min(limitMps, limits[next]);
            }

            double topMps = double.MaxNative(speeds[i], speeds[i + 1]);
            if (topMps > limitMps + SpeedToleranceMps)
            {
                return $"it runs at {Units.ToKmh(topMps):F1} km/h at {distances[i]:F0} m, "
                    + $"where the limit is {Units.ToKmh(limitMps):F0}";
            }
        }

        return null;
    }

    private static string? FindMiss(Waypoint point, double timeS, double speedMps)
    {
        if (timeS < point.EarliestS - TimeToleranceS)
        {
            return $"it reaches {point.Name} at {timeS:F1} s, before {point.EarliestS:F1} s";
        }

        if (timeS > point.LatestS + TimeToleranceS)
        {
            return $"it reaches {point.Name} at {timeS:F1} s, after {point.LatestS:F1} s";
        }

        bool isTooSlow = speedMps < point.MinSpeedMps - SpeedToleranceMps;
        bool isTooFast = speedMps > point.MaxSpeedMps + SpeedToleranceMps;
        return isTooSlow || isTooFast
            ? $"it passes {point.Name} at {Units.ToKmh(speedMps):F1} km/h, outside its speeds"
            : null;
    }

    private static string? CheckWaypoints(
        PlanningProblem problem,
        Trajectory run,
        double[] energiesJ,
        double[] timesS,
        Passage[] passages
    )
    {
        double offsetS = problem.Start.TimeS;
        timesS[0] = offsetS;
        for (int k = 0, row = 0; k < passages.Length; k++)
        {
            Waypoint point = problem.Waypoints[k];
            for (int last = run.RowAt(point.DistanceM); row < last; row++)
            {
                timesS[row + 1] = offsetS + run.RunningTimesS[row + 1];
            }

            double timeS = timesS[row];
            double speedMps = run.SpeedsMps[row];
            if (Math.Abs(run.DistancesM[row] - point.DistanceM) > 1e-6 || (point.IsStop && speedMps > 0))
            {
                return $"it does not {(point.IsStop ? "stop" : "have a row")} at {point.Name}";
            }

            if (!problem.Rules.BestEffort && FindMiss(point, timeS, speedMps) is { } miss)
            {
                return miss;
            }

            passages[k] = new Passage(point, timeS, speedMps, energiesJ[row]);
            offsetS += point.DwellS;
        }

        return null;
    }

    /// <summary>A coast that ends a hair under a limit leaves a push of no length, which joins the next phase.</summary>
    private static bool IsSliver(Trajectory run, int first, int last) =>
        last < run.Count - 1
        && run.SpeedsMps[last] > 0
        && run.RunningTimesS[last] - run.RunningTimesS[first] < ShortestPhaseS;

    private Phase[] FindPhases(Trajectory run, double[] timesS, double[] energiesJ)
    {
        _phases.Clear();
        ReadOnlySpan<double> distances = run.DistancesM,
            speeds = run.SpeedsMps;
        for (int first = 0, last; first < run.Count - 1; first = last)
        {
            last = run.PhaseEnd(first);
            while (IsSliver(run, first, last))
            {
                last = run.PhaseEnd(last);
            }

            Regime regime = run.Regimes[last - 1];
            double targetMps = speeds[last];
            for (int row = first; row < last && regime == Regime.Power; row++)
            {
                targetMps = double.MaxNative(targetMps, speeds[row]);
            }

            // Counted back from the end, so that a phase which leaves a stop starts after the dwell.
            double startS = timesS[last] - (run.RunningTimesS[last] - run.RunningTimesS[first]);
            TrainState start = new(distances[first], speeds[first], startS),
                end = new(distances[last], speeds[last], timesS[last]);
            _phases.Add(new Phase(regime, start, end, targetMps, energiesJ[last] - energiesJ[first]));
        }

        return [.. _phases];
    }
}
