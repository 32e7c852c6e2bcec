using AtoAdvisor.Core.Model;
using AtoAdvisor.Core.Planning;
using AtoAdvisor.Core.Planning.Grids;
using AtoAdvisor.Core.Planning.Instructions;

namespace AtoAdvisor.Core.Supervision;

/// <summary>
/// Checks the train against the limits, the next stop and the end of the authority, whatever any plan says. It counts
/// on the slowest reaction, the heaviest train, and nothing that has been learned of the line.
/// </summary>
internal sealed class Supervisor
{
    private readonly Tuning _tuning;
    private readonly Route _route;
    private readonly SpeedProfile _profile;
    private readonly double _leadS;

    /// <param name="section">On the cautious route.</param>
    /// <param name="haltM">Where the train must stand while a signal has not cleared.</param>
    public Supervisor(PlanningProblem section, double leadS, double doubtM, double? haltM, Tuning tuning)
    {
        _tuning = tuning;
        _route = section.Route;
        _leadS = leadS;

        // A bound at a timing point is the timetable's wish, and no matter of safety.
        PlanningProblem hardest = new(
            _route,
            section.Start,
            [section.Waypoints[^1]],
            section.Rules with
            {
                BrakeShare = 1,
            }
        );
        _profile = new SpeedProfile(hardest, _route, new Handling { DoubtM = doubtM }, tuning, haltM);
    }

    /// <summary>Whether even full braking leaves the train too fast for a limit between here and a waypoint.</summary>
    public static bool IsTooFast(Route route, TrainState state, Waypoint end)
    {
        Dynamics dynamics = new();
        dynamics.Reset(route.Train, brakeShare: 1);
        Grid grid = new();
        grid.Lay(new PlanningProblem(route, state, [end]), dynamics, Grid.LongestCellM);
        BrakingCurves curves = new(grid, dynamics);
        bool canBeHeld = curves.ComputeHard() < 0;
        return !canBeHeld
            || Dynamics.Kinetic(state.SpeedMps) > curves.AtCellStart(0)
            || state.SpeedMps > route.LimitAt(state.DistanceM);
    }

    /// <summary>The braking that must be shown now in place of an instruction, if any.</summary>
    /// <param name="accelerationMps2">What the train will do until the driver acts.</param>
    /// <param name="levelsAtMps">The speed at which that ends by itself.</param>
    public Instruction? Check(TrainState now, Instruction shown, double accelerationMps2, double levelsAtMps)
    {
        if (now.SpeedMps == 0)
        {
            return null;
        }

        if (_profile.FindDue(Prospect.After(_leadS, now, accelerationMps2, levelsAtMps)) is { } target)
        {
            return Meets(shown, now, target) ? null : target.Instruction;
        }

        bool isOverLimit = now.SpeedMps > _route.LimitAt(now.DistanceM) + _tuning.OverspeedMps;
        return isOverLimit && !shown.BrakesAt(now.DistanceM) ? BackUnderLimit(now, shown) : null;
    }

    /// <summary>Whether an instruction brings the train down to a target's speed by its place, or sooner.</summary>
    private bool Meets(Instruction shown, TrainState now, BrakingTarget target)
    {
        if (target.SpeedMps == 0)
        {
            bool isOnTheWay = shown.BrakesAt(now.DistanceM) && Needed(shown, now) >= Needed(target.Instruction, now);
            return shown.IsStop ? shown.ByM <= target.AtM + PlanningProblem.SamePlaceM : isOnTheWay;
        }

        if (!shown.BrakesAt(now.DistanceM))
        {
            // One who holds the target's speed already is only wandering about it.
            return !shown.IsCoast
                && shown.TargetMps <= target.SpeedMps
                && now.SpeedMps <= target.SpeedMps + _tuning.NearTargetMps;
        }

        double leftM = Math.Max(shown.ByM - target.AtM, 0);
        double kineticThere = Dynamics.Kinetic(shown.TargetMps) + Math.Max(Needed(shown, now), 0) * leftM;
        return kineticThere <= Dynamics.Kinetic(target.SpeedMps + _tuning.MetMps);
    }

    private static double Needed(Instruction braking, TrainState now) =>
        (Dynamics.Kinetic(now.SpeedMps) - Dynamics.Kinetic(braking.TargetMps))
        / Math.Max(braking.ByM - now.DistanceM, PlanningProblem.SamePlaceM);

    private Instruction BackUnderLimit(TrainState now, Instruction shown)
    {
        double topMps = _profile.Zones.TopAt(now.DistanceM);
        double targetMps = shown.IsCoast ? topMps : Math.Min(shown.TargetMps, topMps);
        Brakes brakes = _profile.Service;
        double rateMps2 = brakes.RateMps2(now.SpeedMps, brakes.TerrainOver(now.DistanceM, now.DistanceM + 1));
        double brakingM = (Dynamics.Kinetic(now.SpeedMps) - Dynamics.Kinetic(targetMps)) / rateMps2;
        return Instruction.Slow(targetMps, now.DistanceM + brakingM);
    }
}
