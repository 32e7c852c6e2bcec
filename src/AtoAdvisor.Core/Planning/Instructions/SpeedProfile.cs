using System.Diagnostics.CodeAnalysis;
using AtoAdvisor.Core.Model;
using AtoAdvisor.Core.Planning.Grids;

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
    private readonly double? _haltM;
    private readonly double? _stopM;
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
        _haltM = haltM;
        _stopM = haltM ?? (last.IsStop ? last.DistanceM : null);
        Aim(LimitDrops());
    }

    public SpeedZones Zones { get; }

    public Brakes Service { get; }

    /// <summary>The stop or the signal at which the profile ends, if any.</summary>
    public BrakingTarget? Stop => _targets is [.., { SpeedMps: 0 } stop] ? stop : null;

    private double CurveTopMps => OverspeedShare * Zones.HighestMps;

    public ReadOnlySpan<BrakingTarget> TargetsFrom(double distanceM) => _targets.AsSpan(FirstFrom(distanceM));

    /// <summary>Adds a target within each braking that is quicker in stages. One for a signal need not be.</summary>
    public void AddStages()
    {
        BrakingStages stages = new(this, _tuning);
        List<SpeedDrop> found = [];
        double afterM = double.NegativeInfinity;
        foreach (BrakingTarget target in _targets.Where(target => target.AtM != _haltM))
        {
            BrakingTarget next = target;
            while (stages.Before(next, afterM) is { } stage)
            {
                found.Add(stage);
                next = Target(stage.AtM, stage.SpeedMps);
            }

            afterM = target.AtM;
        }

        if (found.Count > 0)
        {
            Aim(LimitDrops().Concat(found));
        }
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

    /// <summary>
    /// The target that needs the hardest braking. Even braking for it meets the others on the way too.
    /// </summary>
    public BrakingTarget Steepest(double distanceM, double speedMps, BrakingTarget furthest)
    {
        BrakingTarget steepest = furthest;
        foreach (BrakingTarget target in TargetsFrom(distanceM))
        {
            bool isOnTheWay = target.AtM < furthest.AtM && speedMps > target.SpeedMps + _tuning.MetMps;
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
            if (served > 0 && state.SpeedMps > target.SpeedMps + _tuning.DistinctMps)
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
        double doubtM = target.SpeedMps == 0 ? _handling.DoubtM : 0;
        double metMps = target.SpeedMps == 0 ? 0 : target.SpeedMps + _tuning.MetMps;
        bool isOverService =
            prospect.SpeedMps > metMps
            && Dynamics.Kinetic(prospect.SpeedMps) > target.Service.KineticAt(prospect.DistanceM);
        return isOverService
            || (
                prospect.LateMps > metMps
                && Dynamics.Kinetic(prospect.LateMps) > target.Full.KineticAt(prospect.LateM + doubtM)
            );
    }

    private Prospect Holding(double distanceM, double speedMps) =>
        new(distanceM, speedMps, distanceM + _handling.SlackS * speedMps, speedMps);

    private IEnumerable<SpeedDrop> LimitDrops()
    {
        for (int zone = 1; zone < Zones.FromM.Length; zone++)
        {
            if (Zones.TopsMps[zone] < Zones.TopsMps[zone - 1] && !(Zones.FromM[zone] >= _stopM))
            {
                yield return new SpeedDrop(Zones.FromM[zone], Zones.TopsMps[zone]);
            }
        }
    }

    [MemberNotNull(nameof(_targets), nameof(_targetsM), nameof(_watchFromM))]
    private void Aim(IEnumerable<SpeedDrop> drops)
    {
        _targets = FindTargets(drops);
        _targetsM = [.. _targets.Select(target => target.AtM)];
        _watchFromM = new double[_targets.Length];
        double earliestM = double.PositiveInfinity;
        for (int i = _targets.Length - 1; i >= 0; i--)
        {
            earliestM = Math.Min(earliestM, _targets[i].StartM);
            _watchFromM[i] = earliestM;
        }
    }

    private BrakingTarget[] FindTargets(IEnumerable<SpeedDrop> drops)
    {
        List<BrakingTarget> targets = _stopM is { } stopM ? [Target(stopM, 0)] : [];
        foreach ((double atM, double speedMps) in drops.OrderByDescending(drop => drop.AtM))
        {
            // One braking serves for both where there would be no time between them.
            Prospect soonAfter = Holding(atM + _tuning.BetweenBrakingsS * speedMps, speedMps);
            if (targets is [.., var next] && IsDue(next, soonAfter))
            {
                targets[^1] = next.Through(atM, speedMps, CurveTopMps);
            }
            else
            {
                targets.Add(Target(atM, speedMps));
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
