using AtoAdvisor.Core.Model;
using AtoAdvisor.Core.Planning.Grids;
using AtoAdvisor.Core.Planning.Pricing;
using AtoAdvisor.Core.Planning.Strategies;

namespace AtoAdvisor.Core.Planning.Dp;

/// <summary>How finely dynamic programming divides distance and speed.</summary>
public sealed record DpPreset(string Name, double StageM, double SpeedStepMps)
{
    public static IReadOnlyList<DpPreset> All { get; } =
    [new("fast", 10, 0.2), new("balanced", 5, 0.1), new("accurate", 2, 0.05), new("finest", 1, 0.01)];
}

/// <summary>
/// Two backward passes: one over all prices of time, and one close about the price that keeps the time.
/// </summary>
/// <param name="preset">Null scales the stages and the speeds with the run.</param>
internal sealed class DpSearch(Course course, DpPreset? preset) : IStrategySearch, IPricedDriver
{
    private const int Prices = 2 * BackwardPass.PricesPerGroup;
    private const double StagesPerSection = 250;
    private const int DefaultSpeeds = 200;
    private const double SecondPassRatio = 2;
    private readonly Grid _mesh = new();
    private readonly PolicyFollower _follower = new(course);
    private PolicyTable _table = null!;

    public string Name => Planners.Dp;

    public double CellM => preset?.StageM ?? Grid.LongestCellM;

    public string? FindUnsupported(PlanningProblem problem) => TimedPart.FindTimingPoint(problem);

    public void Search(Strategy strategy, Span<double> aimsS, CancellationToken cancellation)
    {
        _mesh.Coarsen(course.Grid, preset is null ? Math.Min(course.MeanSectionS / StagesPerSection, 2) : 0);
        double top = 0;
        foreach (ref Node node in _mesh.Nodes)
        {
            top = Math.Max(top, node.Fastest);
        }

        int speeds = preset is null
            ? DefaultSpeeds
            : Math.Max((int)Math.Ceiling(Dynamics.Speed(top) / preset.SpeedStepMps) + 1, 8);
        foreach (TimedPart part in TimedPart.Split(course, aimsS))
        {
            double price = Pass(
                part,
                PriceSearch.Lowest,
                PriceSearch.Highest,
                Math.Min(speeds, DefaultSpeeds / 2),
                new Strategy()
            );
            Pass(part, price / SecondPassRatio, price * SecondPassRatio, speeds, strategy);
        }

        double Pass(in TimedPart part, double lowest, double highest, int speeds, Strategy into)
        {
            int first = _mesh.NodeBefore(part.FirstWaypoint),
                last = _mesh.WaypointNodes[part.LastWaypoint];
            _table = BackwardPass.Solve(
                course,
                _mesh,
                first,
                last,
                new TableShape(last - first + 1, Prices, 0, lowest, highest),
                speeds,
                anyState: false,
                cancellation
            );
            return PriceSearch.Fit(this, part, into, Math.Sqrt(lowest * highest), cancellation, lowest, highest);
        }
    }

    public double Drive(double price, in TimedPart part, Strategy strategy)
    {
        int first = course.Grid.NodeBefore(part.FirstWaypoint);
        int last = course.Grid.WaypointNodes[part.LastWaypoint];
        _follower.Begin(price, first, last, strategy);
        return _follower.Follow(_table, first, last, course.KineticLeaving(first), strategy);
    }
}
