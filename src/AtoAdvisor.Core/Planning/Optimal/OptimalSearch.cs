using System.Runtime.InteropServices;
using AtoAdvisor.Core.Model;
using AtoAdvisor.Core.Planning.Grids;
using AtoAdvisor.Core.Planning.Strategies;

namespace AtoAdvisor.Core.Planning.Optimal;

/// <summary>
/// Solves the whole run by an interior-point method: roughly on a coarse mesh, to learn where the regimes change, and
/// from there exactly on one that is fine only about those places. In a re-plan the last solution stands in for the
/// rough one. The strategy is read from the result, and its plan goes to a <see cref="PlanReview"/>.
/// </summary>
internal sealed class OptimalSearch(Course course) : IStrategySearch
{
    private const double CellsPerSection = 30;
    private const double LongestCellS = 14;

    // The mesh is fine this far about each switch, as a share of a coarse cell.
    private const double SwitchMarginCells = 0.3;

    // A time that the solution keeps by more than this is left to the run.
    private const double LooseS = 1;

    // To arrive early by the tolerance costs this share of the energy.
    private const double EarlyShare = 5e-4;
    private static readonly Accuracy Rough = new(Complementarity: 2e-6, Residual: 1e-3);
    private static readonly Accuracy Final = new(Complementarity: 1e-7, Residual: 1e-3);

    // A start that takes longer than this was worse than none.
    private static readonly Accuracy Resumed = Final with { MostIterations = 14 };
    private readonly List<Extent> _switches = [];
    private readonly List<Extent> _newSwitches = [];
    private readonly InteriorPoint _solver = new();
    private readonly ProfileCells _cells = new(course.Dynamics);
    private readonly PlanReview _review = new(course);
    private MeshProblem _rough = new(course);
    private MeshProblem _fine = new(course);
    private bool _hasSolution;

    private enum Step
    {
        SolveRoughly,
        Refine,
        Read,
    }

    public string Name => Planners.Optimal;

    public double ToleranceS
    {
        get
        {
            double energy = Math.Max(_fine.Energy, Plan.SlightResistanceMps2 * course.Problem.LengthM);
            return EarlyShare * energy / Math.Abs(_fine.Bounds[^1].Price);
        }
    }

    public void Search(Strategy strategy, Span<double> aimsS, CancellationToken cancellation)
    {
        double cellS = Math.Min(course.MeanSectionS / CellsPerSection, LongestCellS);
        bool hasLast = _hasSolution;
        _hasSolution = false;
        Step step = hasLast ? ResumeLast(cellS, cancellation) : Step.SolveRoughly;
        if (step == Step.SolveRoughly)
        {
            _fine.Lay(cellS, []);
            FirstIterate.Guess(_fine);
            _solver.Solve(_fine, Rough, cancellation);
        }

        if (step != Step.Read)
        {
            _cells.FindSwitches(_fine.Mesh, _fine.Profile, SwitchMarginCells * cellS, _switches);
            LayAboutSwitches(cellS);
            FirstIterate.Resume(_fine, _rough);
            _solver.Solve(_fine, Final, cancellation);
        }

        _hasSolution = true;
        _fine.MeasureEnergy();
        ProfileReader.Read(_fine, _cells.Classify(_fine.Mesh, _fine.Profile), strategy);
        for (int k = 0; k < aimsS.Length - 1; k++)
        {
            aimsS[k] = AimS(k);
        }
    }

    public void Forget() => _hasSolution = false;

    public PlanResult Review(PlanResult result, CancellationToken cancellation)
    {
        PlanResult best = _review.Improve(result, _fine, cancellation);
        double price = 0;
        foreach (TimeBound bound in _fine.Bounds)
        {
            price += bound.Price;
        }

        best.Plan?.PricePerS = price;
        return best;
    }

    /// <summary>
    /// Solves on a mesh that is fine about the last solution's switches, starting from that solution.
    /// </summary>
    /// <returns>What is left to do.</returns>
    private Step ResumeLast(double cellS, CancellationToken cancellation)
    {
        double marginS = SwitchMarginCells * cellS;
        _cells.FindSwitches(_fine.Mesh, _fine.Profile, marginS, _switches);

        // A train that has left its plan has a switch more, just ahead.
        Node start = course.Grid.Nodes[0];
        _switches.Insert(0, new Extent(start.DistanceM, start.DistanceM + marginS * Dynamics.Speed(start.Fastest)));
        LayAboutSwitches(cellS);
        if (!_fine.IsRestOf(_rough))
        {
            return Step.SolveRoughly;
        }

        FirstIterate.Resume(_fine, _rough);
        if (!_solver.Solve(_fine, Resumed, cancellation))
        {
            return Step.SolveRoughly;
        }

        _cells.FindSwitches(_fine.Mesh, _fine.Profile, 0, _newSwitches);
        return _newSwitches.TrueForAll(IsFinelyMeshed) ? Step.Read : Step.Refine;
    }

    /// <summary>The present solution becomes the rough one.</summary>
    private void LayAboutSwitches(double cellS)
    {
        (_rough, _fine) = (_fine, _rough);
        _fine.Lay(cellS, CollectionsMarshal.AsSpan(_switches));
    }

    private bool IsFinelyMeshed(Extent span)
    {
        foreach (Extent fine in _switches)
        {
            if (span.FromM >= fine.FromM - Grid.LongestCellM && span.ToM <= fine.ToM + Grid.LongestCellM)
            {
                return true;
            }
        }

        return false;
    }

    private double AimS(int waypoint)
    {
        Window window = course.Schedule.Windows[waypoint];
        double timeS = _fine.RunningTimeS(waypoint);
        bool isLoose = timeS > window.EarliestS + LooseS && timeS < window.LatestS - LooseS;
        bool binds = course.Problem.Waypoints[waypoint].IsTimed && !isLoose;
        return binds ? Math.Min(Math.Max(timeS, window.EarliestS), window.LatestS) : double.NaN;
    }
}
