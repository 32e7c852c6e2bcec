using AtoAdvisor.Core.Model;
using AtoAdvisor.Core.Planning.Grids;

namespace AtoAdvisor.Core.Planning.Optimal;

/// <summary>
/// Solves a problem on every cell of a finer grid, and takes the speeds as they are. It is slower than reading a
/// strategy and may use part of the power or the brakes at a switch, but it cannot misread an unusual run.
/// </summary>
internal sealed class DirectRun
{
    private const double CellM = 3;
    private const double MostCells = 20_000;
    private const double CoastingMps2 = 1e-3;
    private const double HeldMps2 = 1e-5;
    private const double SteadyMps2 = 0.01;
    private static readonly Accuracy Accuracy = new(Complementarity: 1e-9, Residual: 1e-5, MostIterations: 150);
    private readonly Course _course = new();
    private readonly InteriorPoint _solver = new();
    private readonly PlanValidator _validator = new();
    private readonly MeshProblem _mesh;

    public DirectRun() => _mesh = new MeshProblem(_course);

    /// <returns>Null if it finds no valid plan.</returns>
    public Plan? Find(PlanningProblem problem, CancellationToken cancellation)
    {
        double cellM = Math.Clamp(problem.LengthM / MostCells, CellM, Grid.LongestCellM);
        if (_course.Prepare(problem, cellM) is not null)
        {
            return null;
        }

        _mesh.Lay(cellS: 0, finer: []);
        FirstIterate.Guess(_mesh);
        _solver.Solve(_mesh, Accuracy, cancellation);
        Trajectory run = _course.Trajectory;
        run.Begin(problem.Start.DistanceM, problem.Start.SpeedMps);
        for (int cell = 0; cell < _mesh.Cells; cell++)
        {
            run.Extend(RegimeIn(cell), _mesh.Mesh.Nodes[cell + 1].DistanceM, Dynamics.Speed(_mesh.Kinetic[cell + 1]));
        }

        return _validator.Validate(problem, run, Planners.Optimal, _course.Schedule.FastestArrivalS).Plan;
    }

    private Regime RegimeIn(int cell)
    {
        double start = _mesh.Kinetic[cell];
        double end = _mesh.Kinetic[cell + 1];
        double accelerationMps2 = (end - start) / _mesh.Mesh.LengthM(cell);
        double resistanceMps2 = _course.Dynamics.Resistance(Math.Sqrt(start + end), _mesh.Mesh.Nodes[cell].Terrain);
        return (accelerationMps2 + resistanceMps2) switch
        {
            _ when Math.Abs(accelerationMps2) < HeldMps2 => Regime.Cruise,
            > -CoastingMps2 and < CoastingMps2 => Regime.Coast,
            _ when Math.Abs(accelerationMps2) < SteadyMps2 => Regime.Cruise,
            > 0 => Regime.Power,
            _ => Regime.Brake,
        };
    }
}
