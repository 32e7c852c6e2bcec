using System.Runtime.InteropServices;
using AtoAdvisor.Core.Model;
using AtoAdvisor.Core.Planning.Grids;
using AtoAdvisor.Core.Planning.Strategies;

namespace AtoAdvisor.Core.Planning.Optimal;

/// <summary>
/// Solves the whole run by an interior-point method: roughly on a coarse mesh, to learn where the regimes change, and
/// then exactly on one that is fine only there. The strategy is read from the result.
/// </summary>
internal sealed class OptimalSearch(Course course) : IStrategySearch
{
    private const double CellsPerSection = 50;
    private const double LongestCellS = 7;
    private const double RoughComplementarity = 2e-6;
    private const double FinalComplementarity = 1e-8;
    private readonly List<Extent> _switches = [];
    private readonly Grid _mesh = new();
    private readonly InteriorPoint _solver = new(course);
    private readonly ProfileReader _reader = new(course);

    public string Name => Planners.Optimal;

    public void Search(Strategy strategy, Span<double> aimsS, CancellationToken cancellation)
    {
        double cellS = Math.Min(course.MeanSectionS / CellsPerSection, LongestCellS);
        _mesh.Coarsen(course.Grid, cellS);
        _solver.Solve(_mesh, RoughComplementarity, cancellation);
        _reader.FindSwitches(_mesh, _solver.Kinetic, _switches);
        _mesh.Coarsen(course.Grid, cellS, CollectionsMarshal.AsSpan(_switches));
        _solver.Solve(_mesh, FinalComplementarity, cancellation);
        _reader.Read(_mesh, _solver.Kinetic, strategy);
        for (int k = 0; k < aimsS.Length - 1; k++)
        {
            Window window = course.Schedule.Windows[k];
            double timeS = _solver.RunningTimeS(k);
            bool isLoose = timeS > window.EarliestS + 1 && timeS < window.LatestS - 1;
            aimsS[k] =
                course.Problem.Waypoints[k].IsTimed && !isLoose
                    ? Math.Min(Math.Max(timeS, window.EarliestS), window.LatestS)
                    : double.NaN;
        }
    }
}
