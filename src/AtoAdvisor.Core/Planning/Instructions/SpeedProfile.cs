using System.Diagnostics.CodeAnalysis;
using AtoAdvisor.Core.Model;

namespace AtoAdvisor.Core.Planning.Instructions;

/// <summary>Where a train is and how fast, and where and how fast it will be if a braking begins late.</summary>
internal readonly record struct Prospect(double DistanceM, double SpeedMps, double LateM, double LateMps)
{
    /// <summary>
    /// The speed changes at one rate, but not past the speed at which the present instruction levels off.
    /// </summary>
    public static Prospect After(double seconds, TrainState state, double accelerationMps2, double levelsAtMps)
    {
        double speedMps = state.SpeedMps;
        double changingS = accelerationMps2 == 0 ? 0 : (levelsAtMps - speedMps) / accelerationMps2;
        changingS = Math.Clamp(changingS, 0, seconds);
        double lateMps = speedMps + accelerationMps2 * changingS;
        double runM = changingS * (speedMps + lateMps) / 2 + (seconds - changingS) * lateMps;
        return new Prospect(state.DistanceM, speedMps, state.DistanceM + runM, lateMps);
    }
}

/// <summary>
/// What bounds the speed from above in one section: its zones, and the brakings into them and to its end.
/// </summary>
internal sealed class SpeedProfile
{
    // Curves are drawn back to this much over the highest target, for a train that is too fast.
    private const double OverspeedShare = 1.2;
    private readonly Brakes _full;
    private readonly Handling _handling;
    private readonly Tuning _tuning;
    private BrakingTarget[] _targets;
    private double[] _targetsM;

    // For each target, where the first of its own and all later curves begins.
    private double[] _watchFromM;

    /// <param name="section">Up to one stop or, without one, to its last timing point.</param>
    /// <param name="cautious">The same route, for the heaviest train that this may be.</param>
    /// <param name="haltM">Where the train must stand if a signal does not clear.</param>
    public SpeedProfile(PlanningProblem section, Route cautious, Handling handling, Tuning tuning, double? haltM = null)
    {
        _handling = handling;
        _tuning = tuning;
        _full = new Brakes(cautious, share: 1, tuning);
        Service = new Brakes(section.Route, Math.Min(section.Rules.BrakeShare, handling.OwnBrakeShare), tuning);
        Zones = new SpeedZones(section, _full, handling);
        Waypoint last = section.Waypoints[^1];
        Aim(FindTargets(haltM ?? (last.IsStop ? last.DistanceM : null)));
    }

    public SpeedZones Zones { get; }

    public Brakes Service { get; }

    /// <summary>The stop or the signal at which the profile ends, if any.</summary>
    public BrakingTarget? Stop => _targets is [.., { SpeedMps: 0 } stop] ? stop : null;

    private double CurveTopMps => OverspeedShare * Zones.HighestMps;

    public ReadOnlySpan<BrakingTarget> TargetsFrom(double distanceM) => _targets.AsSpan(FirstFrom(distanceM));

    /// <summary>Adds targets within each braking that is quicker in stages.</summary>
    public void AddStages()
    {
        BrakingStages stages = new(this, _tuning);
        List<BrakingTarget> targets = [];
        foreach (BrakingTarget target in _targets)
        {
            double afterM = targets is [.., var before] ? before.AtM : double.NegativeInfinity;
            targets.AddRange(stages.Before(target, afterM));
            targets.Add(target);
        }

        Aim([.. targets]);
    }

    /// <summary>The target for which braking must begin now, if any.</summary>
    public BrakingTarget? FindDue(in Prospect prospect)
    {
        for (int i = FirstFrom(prospect.DistanceM); i < _targets.Length; i++)
        {
            if (prospect.LateM + _handling.DoubtM < _watchFromM[i])
            {
                break;
            }

            if (IsDue(_targets[i], prospect))
            {
                return Steepest(prospect.DistanceM, prospect.SpeedMps, _targets[i]);
            }
        }

        return null;
    }

    /// <summary>A stage that has been begun is seen through, though the train is now too slow to begin it.</summary>
    public BrakingTarget? StageUnderWay(BrakingTarget due, in Drive drive)
    {
        Instruction present = drive.Instruction;
        if (!present.BrakesAt(drive.DistanceM) || drive.SpeedMps <= present.TargetMps + _tuning.HeadroomMps)
        {
            return null;
        }

        foreach (BrakingTarget target in TargetsFrom(drive.DistanceM))
        {
            if (target.IsStageBefore(due) && target.SpeedMps == present.TargetMps)
            {
                return target;
            }
        }

        return null;
    }

    /// <summary>
    /// The target that needs the hardest braking. Even braking for it meets the others on the way too.
    /// </summary>
    public BrakingTarget Steepest(double distanceM, double speedMps, BrakingTarget furthest)
    {
        BrakingTarget steepest = furthest;
        foreach (BrakingTarget target in TargetsFrom(distanceM))
        {
            bool isLimit = target.StagedFromMps is null;
            bool isOnTheWay = isLimit && target.AtM < furthest.AtM && speedMps > target.SpeedMps + _tuning.MetMps;
            if (isOnTheWay && target.NeededMps2(distanceM, speedMps) > steepest.NeededMps2(distanceM, speedMps))
            {
                steepest = target;
            }
        }

        return steepest;
    }

    /// <summary>The share of the brakes that the most pressing target needs from here. Null if there is none.</summary>
    public double? ShareNeeded(TrainState state)
    {
        double? most = null;
        foreach (BrakingTarget target in TargetsFrom(state.DistanceM))
        {
            double endKinetic = Dynamics.Kinetic(target.SpeedMps);
            double served = target.Service.KineticAt(state.DistanceM) - endKinetic;
            if (target.StagedFromMps is null && served > 0 && state.SpeedMps > target.SpeedMps + _tuning.DistinctMps)
            {
                most = Math.Max(most ?? 0, Service.Share * (Dynamics.Kinetic(state.SpeedMps) - endKinetic) / served);
            }
        }

        return most;
    }

    /// <summary>How far before a target its braking is due, for a train that holds a speed.</summary>
    /// <param name="leastM">It is known to be no less.</param>
    public double ApproachM(BrakingTarget target, double speedMps, double leastM = 0)
    {
        const double StepM = 2;
        double atM = target.AtM - leastM;
        while (atM > target.StartM - _handling.SlackS * speedMps && IsDue(target, Holding(atM, speedMps)))
        {
            atM -= StepM;
        }

        return target.AtM - atM;
    }

    /// <summary>A stop stays ahead of a train that has overrun it.</summary>
    private int FirstFrom(double distanceM)
    {
        int first = Sorted.IndexAtOrBefore(_targetsM, distanceM);
        bool isPassed = first < _targets.Length && _targetsM[first] < distanceM && _targets[first].SpeedMps > 0;
        return isPassed ? first + 1 : first;
    }

    private bool IsDue(BrakingTarget target, in Prospect prospect)
    {
        // Limits have been moved by the doubt already, but a stop is aimed at where it is.
        double doubtM = target.EndsAtRest ? _handling.DoubtM : 0;
        double leadM = target.StagedFromMps is null ? 0 : _tuning.StageLeadS * prospect.LateMps;
        double metMps = target.SpeedMps == 0 ? 0 : target.StagedFromMps ?? target.SpeedMps + _tuning.MetMps;
        bool isOverService =
            prospect.SpeedMps > metMps
            && Dynamics.Kinetic(prospect.SpeedMps) > target.Service.KineticAt(prospect.DistanceM);
        return isOverService
            || (
                prospect.LateMps > metMps
                && Dynamics.Kinetic(prospect.LateMps) > target.Full.KineticAt(prospect.LateM + doubtM + leadM)
            );
    }

    private Prospect Holding(double distanceM, double speedMps) =>
        new(distanceM, speedMps, distanceM + _handling.SlackS * speedMps, speedMps);

    [MemberNotNull(nameof(_targets), nameof(_targetsM), nameof(_watchFromM))]
    private void Aim(BrakingTarget[] targets)
    {
        _targets = targets;
        _targetsM = [.. _targets.Select(target => target.AtM)];
        _watchFromM = new double[_targets.Length];
        double earliestM = double.PositiveInfinity;
        for (int i = _targets.Length - 1; i >= 0; i--)
        {
            earliestM = Math.Min(earliestM, _targets[i].StartM);
            _watchFromM[i] = earliestM;
        }
    }

    private BrakingTarget[] FindTargets(double? stopM)
    {
        List<BrakingTarget> targets = stopM is { } atM ? [Target(atM, 0)] : [];
        for (int zone = Zones.FromM.Length - 1; zone > 0; zone--)
        {
            double fromM = Zones.FromM[zone];
            double topMps = Zones.TopsMps[zone];
            bool isDrop = topMps < Zones.TopsMps[zone - 1] && !(fromM >= stopM);
            if (!isDrop)
            {
                continue;
            }

            // One braking serves for both where there would be no time between them.
            Prospect soonAfter = Holding(fromM + _tuning.BetweenBrakingsS * topMps, topMps);
            if (targets is [.., var next] && IsDue(next, soonAfter))
            {
                targets[^1] = next.Through(fromM, topMps, CurveTopMps);
            }
            else
            {
                targets.Add(Target(fromM, topMps));
            }
        }

        targets.Reverse();
        return [.. targets];
    }

    private BrakingTarget Target(double atM, double speedMps) =>
        new(
            atM,
            speedMps,
            new EvenBrakingCurve(Service, atM, speedMps, CurveTopMps),
            new EvenBrakingCurve(_full, atM, speedMps, CurveTopMps)
        );
}
