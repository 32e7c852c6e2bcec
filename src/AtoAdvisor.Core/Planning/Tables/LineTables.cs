using System.Collections.Immutable;
using AtoAdvisor.Core.Model;
using AtoAdvisor.Core.Planning.Dp;
using AtoAdvisor.Core.Planning.Grids;
using AtoAdvisor.Core.Planning.Pricing;

namespace AtoAdvisor.Core.Planning.Tables;

/// <summary>A run from one position to a stop at another.</summary>
public readonly partial record struct TableKey(double FromM, double ToM)
{
    /// <summary>Every run between neighbouring stops, in both directions.</summary>
    public static IEnumerable<TableKey> AllOn(Track track) =>
        track
            .Stops.Zip(track.Stops.Skip(1), (a, b) =>
                new TableKey[] { new(a.PositionM, b.PositionM), new(b.PositionM, a.PositionM) }
            )
            .SelectMany(pair => pair);

    public bool EndsLike(TableKey other) =>
        Math.Abs(ToM - other.ToM) < 0.5 && Directions.Between(FromM, ToM) == Directions.Between(other.FromM, other.ToM);

    /// <summary>The runs to each of a problem's stops.</summary>
    public static IEnumerable<TableKey> AllIn(PlanningProblem problem)
    {
        double fromM = problem.Start.DistanceM;
        foreach (Waypoint stop in problem.Waypoints.Where(point => point.IsStop))
        {
            RouteLeg leg = problem.Route.LegAt(stop.DistanceM - PlanningProblem.SamePlaceM / 2);
            yield return new TableKey(leg.PositionAt(fromM), leg.PositionAt(fromM = stop.DistanceM));
        }
    }
}

/// <summary>The policy tables of one train on one track. Any thread may add one while others read.</summary>
public sealed class LineTables
{
    private const int Prices = 4 * BackwardPass.PricesPerGroup;
    private const int SolvedSpeeds = 161;
    private const int StoredSpeeds = 33;
    private const double MostStages = 600;

    // A train that stopped short of the last stop starts this far before its table does.
    private const double ReachM = 200;
    private ImmutableDictionary<TableKey, PolicyTable> _tables = ImmutableDictionary<TableKey, PolicyTable>.Empty;

    public IReadOnlyDictionary<TableKey, PolicyTable> All => _tables;

    /// <summary>
    /// Builds a run's table and adds it. It has no reserves: the rollout applies them, so one table serves any rules.
    /// </summary>
    /// <returns>Why the train cannot make the run, or null.</returns>
    public Refusal? Build(Track track, Train train, TableKey key, CancellationToken cancellation = default)
    {
        Route route = new(track, train, [key.FromM, key.ToM]);
        (Course course, Grid mesh) = (new Course(), new Grid());
        if (
            course.Prepare(
                new PlanningProblem(route, default, [new Waypoint("the stop", route.LengthM, IsStop: true)])
            ) is
            { } refusal
        )
        {
            return refusal;
        }

        mesh.Coarsen(course.Grid, course.MeanSectionS / MostStages);
        TableShape shape = new(mesh.Cells + 1, Prices, StoredSpeeds, PriceSearch.Lowest, PriceSearch.Highest);
        Add(key, BackwardPass.Solve(course, mesh, 0, mesh.Cells, shape, SolvedSpeeds, anyState: true, cancellation));
        return null;
    }

    public void Remove(TableKey key) => ImmutableInterlocked.TryRemove(ref _tables, key, out _);

    public void Add(TableKey key, PolicyTable table) =>
        ImmutableInterlocked.AddOrUpdate(ref _tables, key, table, (_, _) => table);

    /// <summary>
    /// A policy looks only ahead, so any table that ends at the stop and reaches back far enough serves.
    /// </summary>
    public PolicyTable? Find(TableKey run) =>
        _tables.GetValueOrDefault(run)
        ?? _tables
            .Where(entry =>
                entry.Key.EndsLike(run)
                && Math.Abs(entry.Key.ToM - entry.Key.FromM) + ReachM >= Math.Abs(run.ToM - run.FromM)
            )
            .OrderBy(entry =>
                Math.Abs(entry.Key.ToM - entry.Key.FromM) is double lengthM
                && lengthM + 1 >= Math.Abs(run.ToM - run.FromM)
                    ? lengthM
                    : 1e9 - lengthM
            )
            .Select(entry => entry.Value)
            .FirstOrDefault();
}
