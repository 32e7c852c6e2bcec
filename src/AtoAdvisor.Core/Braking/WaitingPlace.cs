using AtoAdvisor.Core.Model;
using AtoAdvisor.Core.Planning;

namespace AtoAdvisor.Core.Braking;

/// <summary>
/// Finds where a train waits for a signal. From there the heaviest likely train must be able to start, and to gather
/// the speed for any neutral section or climb that follows.
/// </summary>
internal sealed class WaitingPlace
{
    private const double CellM = 10;
    private readonly Route _route;
    private readonly Dynamics _heavy = new();
    private readonly double _crawlKinetic;
    private readonly Tuning _tuning;

    /// <param name="cautious">For the heaviest train that this may be.</param>
    public WaitingPlace(Route cautious, DrivingRules rules, Tuning tuning)
    {
        _route = cautious;
        _heavy.Reset(cautious.Train.WithAdhesion(tuning.ClimbingShare), brakeShare: 1);
        _crawlKinetic = Dynamics.Kinetic(Math.Max(rules.MinSpeedMps, tuning.StartingMps));
        _tuning = tuning;
    }

    /// <summary>The last such place between two distances. If there is none, it is the one that lacks least.</summary>
    /// <param name="stopM">The next stop, beyond which nothing needs a run-up.</param>
    /// <param name="doubtM">The train may come to rest this far to either side.</param>
    public double FindM(double nearestM, double furthestM, double stopM, double doubtM)
    {
        int sideCells = (int)Math.Ceiling(doubtM / CellM);
        int runUpCells = (int)(Math.Clamp(stopM - furthestM, 0, _tuning.LongestRunUpM) / CellM);
        Queue<double> around = [];
        double neededKinetic = 0;
        (double AtM, double LackingKinetic) best = (furthestM, double.PositiveInfinity);
        for (int cell = -Math.Max(runUpCells, sideCells); best.LackingKinetic > 0; cell++)
        {
            double toM = furthestM - cell * CellM;
            double leavingKinetic = neededKinetic;
            neededKinetic = toM - CellM < stopM ? NeededBefore(toM, leavingKinetic) : 0;
            around.Enqueue(Math.Max(neededKinetic, leavingKinetic));
            if (around.Count < 2 * sideCells)
            {
                continue;
            }

            double middleM = toM + (sideCells - 1) * CellM;
            if (middleM < Math.Min(nearestM, furthestM))
            {
                break;
            }

            double lackingKinetic = around.Sum();
            best = middleM <= furthestM && lackingKinetic < best.LackingKinetic ? (middleM, lackingKinetic) : best;
            around.Dequeue();
        }

        return best.AtM;
    }

    /// <summary>The kinetic energy with which a cell must be entered. It is 0 where a train may stand.</summary>
    private double NeededBefore(double toM, double leavingKinetic)
    {
        Span<double> forceN = stackalloc double[1];
        Span<double> tunnelR2 = stackalloc double[1];
        _route.MeanForces([toM - CellM, toM], forceN, tunnelR2);
        Terrain terrain = _heavy.TerrainOf(forceN[0], tunnelR2[0], IsPowered(toM - CellM, toM));
        bool canStart = terrain.Powered && _heavy.Acceleration(Effort.Power, 0, terrain) > _tuning.StartingMps2;
        double enteringKinetic = _heavy.Advance(Effort.Power, leavingKinetic, -CellM, terrain);
        return Math.Max(enteringKinetic, canStart ? 0 : _crawlKinetic);
    }

    private bool IsPowered(double fromM, double toM)
    {
        foreach (Extent neutral in _route.NeutralSections)
        {
            if (neutral.FromM < toM && neutral.ToM > fromM)
            {
                return false;
            }
        }

        return true;
    }
}
