using AtoAdvisor.Core.Model;
using AtoAdvisor.Core.Planning;
using AtoAdvisor.Core.Planning.Grids;

namespace AtoAdvisor.Core.Supervision;

/// <summary>Checks a state against the braking curves up to the next stop, whatever any plan says.</summary>
internal sealed class Supervisor
{
    private readonly Grid _grid = new();
    private readonly Dynamics _dynamics = new();
    private readonly BrakingCurves _curves;
    private bool _holds;

    public Supervisor() => _curves = new BrakingCurves(_grid, _dynamics);

    public void Watch(PlanningProblem section)
    {
        _dynamics.Reset(section.Route.Train, section.Rules.BrakeShare);
        _grid.Lay(section, _dynamics, Grid.LongestCellM);
        _holds = _curves.ComputeHard() < 0;
    }

    /// <summary>
    /// Where the train must be down to which speed, if this state is over a curve or a limit; otherwise null.
    /// </summary>
    public (double DistanceM, double SpeedMps)? FindDanger(double distanceM, double speedMps)
    {
        ReadOnlySpan<Node> nodes = _grid.Nodes;
        int cell = _grid.CellAt(distanceM);
        if (!_holds)
        {
            return (nodes[^1].DistanceM, 0);
        }

        if (distanceM >= nodes[^1].DistanceM)
        {
            bool mayPass = !nodes[^1].IsStop && Dynamics.Kinetic(speedMps) <= nodes[^1].Cap;
            return mayPass ? null : (nodes[^1].DistanceM, Dynamics.Speed(nodes[^1].Cap));
        }

        double kinetic = Dynamics.Kinetic(speedMps),
            start = _curves.AtCellStart(cell);
        if (
            double.IsFinite(start)
            && kinetic
                > double.Lerp(
                    start,
                    _curves.AtNode(cell + 1),
                    Math.Max(distanceM - nodes[cell].DistanceM, 0) / _grid.LengthM(cell)
                )
        )
        {
            int end = cell + 1;
            while (_curves.AtNode(end) < nodes[end].Cap)
            {
                end++;
            }

            return (nodes[end].DistanceM, Dynamics.Speed(nodes[end].Cap));
        }

        return null;
    }

    public double CoastingMps2(double distanceM, double speedMps) =>
        _dynamics.Acceleration(Effort.Coast, speedMps, _grid.Nodes[_grid.CellAt(distanceM)].Terrain);

    public double BrakingMps2(double distanceM, double speedMps) =>
        -_dynamics.Acceleration(Effort.FullBrake, speedMps, _grid.Nodes[_grid.CellAt(distanceM)].Terrain);

    /// <summary>Whether even full braking leaves the train too fast for a limit between here and a waypoint.</summary>
    public static bool IsTooFast(Route route, TrainState state, Waypoint end)
    {
        Supervisor full = new();
        full.Watch(new PlanningProblem(route, state, [end]));
        return full.FindDanger(state.DistanceM, state.SpeedMps) is not null
            || state.SpeedMps > route.LimitAt(state.DistanceM);
    }
}
