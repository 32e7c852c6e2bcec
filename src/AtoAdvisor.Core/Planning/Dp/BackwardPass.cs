using System.Numerics;
using AtoAdvisor.Core.Model;
using AtoAdvisor.Core.Planning.Grids;
using Lanes = System.Numerics.Vector<double>;

namespace AtoAdvisor.Core.Planning.Dp;

/// <summary>
/// Backward dynamic programming over position and speed, for a group of prices at once. Each regime is integrated
/// exactly and the value function is interpolated, so the cost grows with the number of speeds and not with its square.
/// The moves are vectors across speeds, the values vectors across prices, and the groups run on threads.
/// </summary>
internal sealed class BackwardPass
{
    public const int PricesPerGroup = 8;
    private readonly Dynamics _dynamics;
    private readonly PolicyWriter _table;
    private readonly StageMoves _moves;
    private readonly double[] _prices;
    private readonly int _firstPrice;

    // By speed, then by price.
    private double[] _values;
    private double[] _nextValues;
    private double[] _timesS;
    private double[] _nextTimesS;

    private BackwardPass(Dynamics dynamics, PolicyWriter table, int firstPrice, int speeds)
    {
        (_dynamics, _table, _firstPrice, _moves) = (dynamics, table, firstPrice, new StageMoves(dynamics, speeds));
        _prices = [.. Enumerable.Range(firstPrice, PricesPerGroup).Select(price => table.Shape.PriceAt(price))];
        int length = speeds * PricesPerGroup;
        (_values, _nextValues, _timesS, _nextTimesS) = (
            new double[length],
            new double[length],
            new double[length],
            new double[length]
        );
    }

    /// <param name="anyState">
    /// Covers every speed under the ceiling, and not only those that the course's start can reach.
    /// </param>
    public static PolicyTable Solve(
        Course course,
        Grid mesh,
        int firstNode,
        int lastNode,
        TableShape shape,
        int speeds,
        bool anyState,
        CancellationToken cancellation
    )
    {
        PolicyWriter table = new(shape);
        var ranges = new SpeedRange[shape.Nodes];
        double slowest = new CellDriver(course).Slowest;
        for (int i = 0; i < ranges.Length; i++)
        {
            ref readonly Node node = ref mesh.Nodes[firstNode + i];
            double highMps = Dynamics.Speed(anyState ? node.Ceiling : Math.Min(node.Ceiling, 1.2 * node.Fastest + 2));
            double lowMps = Math.Min(i == 0 ? 0 : Dynamics.Speed(Math.Max(node.Floor, slowest)), highMps);
            ranges[i] = new SpeedRange(lowMps, (highMps - lowMps) / (speeds - 1), speeds);
            table.SetNode(i, mesh.Nodes[lastNode].DistanceM - node.DistanceM, ranges[i]);
        }

        Parallel.For(0, shape.Prices / PricesPerGroup, group =>
        {
            BackwardPass pass = new(course.Dynamics, table, group * PricesPerGroup, speeds);
            for (int i = ranges.Length - 2; i >= 0 && !cancellation.IsCancellationRequested; i--)
            {
                pass.StepBack(
                    i,
                    mesh.Nodes[firstNode + i].Terrain,
                    mesh.LengthM(firstNode + i),
                    ranges[i],
                    ranges[i + 1]
                );
            }
        });
        cancellation.ThrowIfCancellationRequested();
        return table.ToTable();
    }

    private void StepBack(int stage, in Terrain terrain, double lengthM, SpeedRange here, SpeedRange next)
    {
        (_values, _nextValues, _timesS, _nextTimesS) = (_nextValues, _values, _nextTimesS, _timesS);
        FindThresholds(stage + 1, terrain, lengthM, next);
        _moves.Compute(terrain, lengthM, here, next);
        for (int p = 0; p < PricesPerGroup; p += Lanes.Count)
        {
            Lanes price = new(_prices, p);
            for (int j = 0; j < here.Count; j++)
            {
                Lanes least = Vector.Create(double.PositiveInfinity),
                    timeS = Lanes.Zero;
                for (int regime = 0; regime < StageMoves.Regimes; regime++)
                {
                    int move = _moves.Move(regime, j),
                        below = (int)_moves.NextIndex[move];
                    double share = _moves.NextIndex[move] - below;
                    Lanes value =
                        Between(_nextValues, below * PricesPerGroup + p, share)
                        + price * _moves.TimeS[move]
                        + Vector.Create(_moves.Energy[move]);
                    timeS = Vector.ConditionalSelect(
                        Vector.LessThan(value, least),
                        Between(_nextTimesS, below * PricesPerGroup + p, share) + Vector.Create(_moves.TimeS[move]),
                        timeS
                    );
                    least = Vector.MinNative(least, value);
                }

                least.CopyTo(_values, j * PricesPerGroup + p);
                timeS.CopyTo(_timesS, j * PricesPerGroup + p);
            }
        }

        _table.SetTimes(stage, _firstPrice, _timesS, here.Count);
    }

    private static Lanes Between(double[] values, int at, double share) =>
        new Lanes(values, at) + share * (new Lanes(values, at + PricesPerGroup) - new Lanes(values, at));

    /// <summary>
    /// Power pays up to the speed where kinetic energy is worth what it costs, and braking down to where it is worth
    /// what it returns.
    /// </summary>
    private void FindThresholds(int node, in Terrain terrain, double lengthM, SpeedRange range)
    {
        double returned = terrain.Powered ? _dynamics.Train.ReturnedShare : 0;
        for (int p = 0; p < PricesPerGroup; p++)
        {
            double powerBelow = Cheapest(p, 1 / _dynamics.Train.TractionEfficiency, lengthM, range);
            _table.SetThresholds(
                node,
                _firstPrice + p,
                powerBelow,
                Math.Max(powerBelow, returned > 0 ? Cheapest(p, returned, lengthM, range) : Beyond(range))
            );
        }
    }

    private double Cheapest(int p, double worth, double lengthM, SpeedRange range)
    {
        double halfTime = _prices[p] * lengthM / 2,
            least = double.PositiveInfinity;
        int best = range.Count - 1;
        for (int j = range.Count - 1; j >= 0; j--)
        {
            double cost = Cost(j);
            (best, least) = cost < least ? (j, cost) : (best, least);
        }

        if (best == 0 || best == range.Count - 1)
        {
            return best == 0 ? 0 : Beyond(range);
        }

        double before = Cost(best - 1) - least,
            after = Cost(best + 1) - least;
        return Dynamics.Kinetic(range.SpeedAt(best + (before - after) / (2 * (before + after) + 1e-300)));

        double Cost(int j)
        {
            double speedMps = range.SpeedAt(j);
            return _nextValues[j * PricesPerGroup + p]
                + worth * Dynamics.Kinetic(speedMps)
                + halfTime / (speedMps + 1e-9);
        }
    }

    /// <summary>
    /// Stands for "as fast as allowed", and is near enough to the range to be interpolated with a true threshold.
    /// </summary>
    private static double Beyond(SpeedRange range) => 1.03 * Dynamics.Kinetic(range.HighMps) + 0.5;
}
