using System.Numerics;
using static AtoAdvisor.Core.Planning.Optimal.CellConstraints;
using static AtoAdvisor.Core.Planning.Optimal.LaneMath;
using Lanes = System.Numerics.Vector<double>;

namespace AtoAdvisor.Core.Planning.Optimal;

/// <summary>
/// Turns an iterate into Newton equations. Each cell's cost is eliminated within the cell, and only the time's
/// curvature is kept in the Hessian.
/// </summary>
internal sealed class Linearisation(NewtonSystem newton)
{
    // A time that is missed by this many seconds counts like a residual of one in a cell's constraints.
    private const double TimeResidualS = 10;

    // A token drag, so that slower is always cheaper and all the time is used even where the run costs nothing.
    private const double TokenDragPerM = 1e-7;
    private MeshProblem _problem = null!;
    private double[] _cellTimesS = [];
    private double[] _prices = [];
    private int _rowCount;

    public void Begin(MeshProblem problem)
    {
        _problem = problem;
        _rowCount = problem.Constraints.RowCount;
        int padded = problem.Blocks.Length * Lanes.Count;
        newton.Reset(problem.Cells, padded);
        Buffers.Ensure(ref _cellTimesS, padded);
        Buffers.Ensure(ref _prices, padded);
        _prices.AsSpan(0, padded).Clear();
    }

    /// <summary>Builds the Newton equations of the predictor, and returns the sum of the complementarities.</summary>
    /// <param name="leastPrice">Time is curved as if it were worth at least this much.</param>
    public double Build(double leastPrice, out double residual)
    {
        SpreadPrices(leastPrice);
        Span<CellBlock> blocks = _problem.Blocks;
        Lanes sum = Lanes.Zero;
        Lanes worst = Lanes.Zero;
        for (int b = 0; b < blocks.Length; b++)
        {
            ref CellBlock block = ref blocks[b];
            int cell = b * Lanes.Count;
            Lanes start = new(_problem.Kinetic, cell);
            Lanes end = new(_problem.Kinetic, cell + 1);
            _problem.Constraints.Evaluate(ref block, start, end);
            EliminateCost(ref block);
            CellSums sums = SumRows(ref block);
            sum = MulAdd(sums.Complementarity, block.WeightM, sum);
            worst = Vector.MaxNative(worst, sums.Residual);
            AddTime(block, sums, cell, start, end);
        }

        residual = Math.Max(Largest(worst), LineariseBounds() / TimeResidualS);
        return Vector.Sum(sum);
    }

    /// <summary>A cell's time is worth the prices of all the bounds after it.</summary>
    private void SpreadPrices(double leastPrice)
    {
        ReadOnlySpan<TimeBound> bounds = _problem.Bounds;
        double price = 0;
        for (int k = bounds.Length - 1; k >= 0; k--)
        {
            price += bounds[k].Price;
            int first = k > 0 ? bounds[k - 1].Node : 0;
            _prices.AsSpan(first..bounds[k].Node).Fill(Math.Max(Math.Abs(price), leastPrice));
        }
    }

    /// <summary>Centring the cost rows on their weighted mean eliminates the cost without cancellation.</summary>
    private void EliminateCost(ref CellBlock block)
    {
        Span<Row> costRows = block.Rows[FirstCostRow.._rowCount];
        Lanes stiffness = Lanes.Zero;
        Lanes byStart = Lanes.Zero;
        Lanes byEnd = Lanes.Zero;
        foreach (ref Row row in costRows)
        {
            Lanes weight = row.Dual * row.InverseSlack;
            stiffness += weight;
            byStart = MulAdd(weight, row.ByStart, byStart);
            byEnd = MulAdd(weight, row.ByEnd, byEnd);
        }

        block.CostStiffnessInverse = Lanes.One / stiffness;
        block.CostByStart = byStart * block.CostStiffnessInverse;
        block.CostByEnd = byEnd * block.CostStiffnessInverse;
        foreach (ref Row row in costRows)
        {
            row.ByStart -= block.CostByStart;
            row.ByEnd -= block.CostByEnd;
        }
    }

    private CellSums SumRows(ref CellBlock block)
    {
        CellSums sums = default;
        Gradient gradient = new(
            Vector.Create(TokenDragPerM) - block.CostByStart,
            Vector.Create(TokenDragPerM) - block.CostByEnd,
            -Lanes.One
        );
        Span<Row> rows = block.Rows[.._rowCount];
        for (int r = 0; r < rows.Length; r++)
        {
            ref Row row = ref rows[r];
            Lanes weight = row.Dual * row.InverseSlack;
            Lanes residual = row.Value - row.Slack;
            Lanes weighted = weight * row.ByStart;
            sums.StartStart = MulAdd(weighted, row.ByStart, sums.StartStart);
            sums.StartEnd = MulAdd(weighted, row.ByEnd, sums.StartEnd);
            sums.EndEnd = MulAdd(weight * row.ByEnd, row.ByEnd, sums.EndEnd);
            sums.Complementarity = MulAdd(row.Slack, row.Dual, sums.Complementarity);
            sums.Residual = Vector.MaxNative(sums.Residual, Vector.Abs(residual));
            gradient = gradient.Pulled(row, r, weight * residual);
        }

        block.Gradient = gradient;
        return sums;
    }

    /// <summary>Adds the time's slope and curvature to a block's sums, and hands them to the Newton system.</summary>
    private void AddTime(in CellBlock block, in CellSums sums, int cell, Lanes start, Lanes end)
    {
        Lanes startSpeed = Vector.SquareRoot(start + start);
        Lanes endSpeed = Vector.SquareRoot(end + end);
        Lanes perStart = InverseOrZero(startSpeed);
        Lanes perEnd = InverseOrZero(endSpeed);
        Lanes perMean = Vector.Create(2.0) / (startSpeed + endSpeed);
        Lanes timeS = block.LengthM * perMean;
        Lanes slope = 0.5 * timeS * perMean;
        Lanes priced = new Lanes(_prices, cell) * slope;
        Lanes startStart = priced * perStart * perStart * (perMean + perStart);
        Lanes startEnd = priced * perStart * perEnd * perMean;
        Lanes endEnd = priced * perEnd * perEnd * (perMean + perEnd) + Lanes.One - block.EndIsFree;
        timeS.CopyTo(_cellTimesS, cell);
        (-slope * perStart).CopyTo(newton.TimeByStart, cell);
        (-slope * perEnd).CopyTo(newton.TimeByEnd, cell);
        MulAdd(block.LengthM, sums.StartStart, startStart).CopyTo(newton.StartStart, cell);
        MulAdd(block.LengthM, sums.StartEnd, startEnd).CopyTo(newton.StartEnd, cell);
        MulAdd(block.LengthM, sums.EndEnd, endEnd).CopyTo(newton.EndEnd, cell);
        block.EndIsFree.CopyTo(newton.EndIsFree, cell);
        (block.LengthM * block.Gradient.Start).CopyTo(newton.GradientStart, cell);
        (block.LengthM * block.Gradient.End).CopyTo(newton.GradientEnd, cell);
    }

    /// <returns>The largest residual, in seconds.</returns>
    private double LineariseBounds()
    {
        double timeS = 0;
        double residualS = 0;
        int cell = 0;
        foreach (ref TimeBound bound in _problem.Bounds)
        {
            for (; cell + Lanes.Count <= bound.Node; cell += Lanes.Count)
            {
                timeS += Vector.Sum(new Lanes(_cellTimesS, cell));
            }

            for (; cell < bound.Node; cell++)
            {
                timeS += _cellTimesS[cell];
            }

            bound.Evaluate(timeS);
            bound.Aim(0, correct: false);
            residualS = Math.Max(residualS, bound.ResidualS);
        }

        return residualS;
    }

    /// <summary>What the rows of a block add up to.</summary>
    private struct CellSums
    {
        public Lanes StartStart;
        public Lanes StartEnd;
        public Lanes EndEnd;
        public Lanes Complementarity;
        public Lanes Residual;
    }
}
