using AtoAdvisor.Core.Planning.Grids;
using AtoAdvisor.Core.Planning.Strategies;

namespace AtoAdvisor.Core.Planning.Optimal;

/// <summary>Solves the whole run on a coarse mesh by an interior-point method, and reads the strategy from the result.</summary>
internal sealed class OptimalSearch(Course course) : IStrategySearch
{
    private const double CellsPerSection = 90;
    private const double LongestCellS = 6;
    private readonly Grid _mesh = new();
    private readonly InteriorPoint _solver = new(course);
    private readonly ProfileReader _reader = new(course);

    public string Name => Planners.Optimal;

    public void Search(Strategy strategy, Span<double> aimsS, CancellationToken cancellation)
    {
        _mesh.Coarsen(course.Grid, Math.Min(course.MeanSectionS / CellsPerSection, LongestCellS), double.PositiveInfinity);
        _solver.Solve(_mesh, cancellation);
        _reader.Read(_mesh, _solver.Kinetic, strategy);
        for (int k = 0; k < aimsS.Length - 1; k++)
        {
            Window window = course.Schedule.Windows[k];
            double timeS = _solver.RunningTimeS(k);
            bool isLoose = timeS > window.EarliestS + 1 && timeS < window.LatestS - 1;
            Waypoint point = course.Problem.Waypoints[k];
            aimsS[k] = point.IsStop || (point.IsTimed && !isLoose) ? Math.Min(Math.Max(timeS, window.EarliestS), window.LatestS) : double.NaN;
        }
    }
}
