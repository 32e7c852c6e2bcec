using System.Numerics;
using static AtoAdvisor.Core.Planning.Optimal.CellConstraints;
using Lanes = System.Numerics.Vector<double>;

namespace AtoAdvisor.Core.Planning.Optimal;

/// <summary>
/// Mehrotra's predictor-corrector method for the least energy on a mesh. The unknowns are the kinetic energies at the
/// nodes and each cell's cost, which is eliminated within the cell. Only the time's curvature is kept in the Hessian.
/// Duals are per metre, so that the tolerances do not depend on the mesh.
/// </summary>
internal sealed class InteriorPoint
{
    private const double FastestShrinking = 1e-3;
    private const double ToBoundaryShare = 0.995;

    // A time that is missed by this many seconds counts like a residual of one in a cell's constraints.
    private const double TimeResidualS = 10;

    // Time is far from linear in a kinetic energy that shrinks, so one step may take only part of it.
    private const double KineticCaution = 1.25;

    // A token drag, so that slower is always cheaper and all the time is used even where the run costs nothing.
    private const double TokenDragPerM = 1e-7;

    // Time is curved even where it is free. Without that a step would overshoot the time by far.
    private const double LeastPrice = 1e-2;

    // Where time is free, many runs cost the same, and steps wander among them without ever settling on the time. So
    // a solve that drags on takes ever shorter steps.
    private const double DampingGrowth = 1.2;
    private const int UndampedIterations = 25;
    private const double Tiny = 1e-9;
    private double _leastPrice;
    private readonly NewtonSystem _newton = new();
    private MeshProblem _problem = null!;
    private double[] _cellTimesS = [];
    private double[] _prices = [];
    private int _rowCount;

    /// <summary>
    /// Moves the problem's iterate towards its solution. It always ends with its best, and the rollout and the
    /// validator decide what that is worth.
    /// </summary>
    /// <returns>Whether it has reached the accuracy.</returns>
    public bool Solve(MeshProblem problem, Accuracy accuracy, CancellationToken cancellation)
    {
        Begin(problem);
        double perPair = 1 / (_rowCount * problem.Course.Problem.LengthM);
        bool isSolved = false;
        for (int iteration = 0; iteration < accuracy.MostIterations; iteration++)
        {
            cancellation.ThrowIfCancellationRequested();
            _leastPrice = LeastPrice * Math.Pow(DampingGrowth, Math.Max(iteration - UndampedIterations, 0));
            double complementarity = perPair * Linearise(out double residual);
            isSolved = complementarity < accuracy.Complementarity && residual < accuracy.Residual;
            if (isSolved)
            {
                break;
            }

            _newton.Factor(problem.Bounds);
            _newton.Solve(problem.Bounds);
            double left = perPair * Predict() / complementarity;
            double shrinking = Math.Clamp(left * left * left, FastestShrinking, 1);
            double aim = Math.Max(shrinking * complementarity, accuracy.Complementarity / 4);
            Correct(aim);
            _newton.Solve(problem.Bounds);
            Shares shares = ExpandStep(aim);
            if (!(shares.Primal > 0 && shares.Dual > 0 && double.IsFinite(aim)))
            {
                break;
            }

            Move(shares);
        }

        problem.MeasureTimes();
        return isSolved;
    }

    private static Lanes MulAdd(Lanes a, Lanes b, Lanes addend) => Vector.MultiplyAddEstimate(a, b, addend);

    private static Lanes InverseOrZero(Lanes value) =>
        Vector.ConditionalSelect(Vector.GreaterThan(value, Lanes.Zero), Lanes.One / value, Lanes.Zero);

    private static double Largest(Lanes lanes)
    {
        double largest = lanes[0];
        for (int lane = 1; lane < Lanes.Count; lane++)
        {
            largest = Math.Max(largest, lanes[lane]);
        }

        return largest;
    }

    private void Begin(MeshProblem problem)
    {
        _problem = problem;
        _rowCount = problem.Constraints.RowCount;
        int padded = problem.Blocks.Length * Lanes.Count;
        _newton.Reset(problem.Cells, padded);
        Buffers.Ensure(ref _cellTimesS, padded);
        Buffers.Ensure(ref _prices, padded);
        _prices.AsSpan(0, padded).Clear();
    }

    /// <summary>Builds the Newton equations of the predictor, and returns the sum of the complementarities.</summary>
    private double Linearise(out double residual)
    {
        SpreadPrices();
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
    private void SpreadPrices()
    {
        ReadOnlySpan<TimeBound> bounds = _problem.Bounds;
        double price = 0;
        for (int k = bounds.Length - 1; k >= 0; k--)
        {
            price += bounds[k].Price;
            int first = k > 0 ? bounds[k - 1].Node : 0;
            _prices.AsSpan(first..bounds[k].Node).Fill(Math.Max(Math.Abs(price), _leastPrice));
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
        (-slope * perStart).CopyTo(_newton.TimeByStart, cell);
        (-slope * perEnd).CopyTo(_newton.TimeByEnd, cell);
        MulAdd(block.LengthM, sums.StartStart, startStart).CopyTo(_newton.StartStart, cell);
        MulAdd(block.LengthM, sums.StartEnd, startEnd).CopyTo(_newton.StartEnd, cell);
        MulAdd(block.LengthM, sums.EndEnd, endEnd).CopyTo(_newton.EndEnd, cell);
        block.EndIsFree.CopyTo(_newton.EndIsFree, cell);
        (block.LengthM * block.Gradient.Start).CopyTo(_newton.GradientStart, cell);
        (block.LengthM * block.Gradient.End).CopyTo(_newton.GradientEnd, cell);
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

    /// <summary>
    /// Follows the step towards no complementarity as far as it can go, and returns the sum of what would be left. On
    /// the way it gathers the corrector's gradient, all but the aim.
    /// </summary>
    private double Predict()
    {
        Span<CellBlock> blocks = _problem.Blocks;
        Lanes shrink = Lanes.Zero;
        Lanes growth = -Lanes.One;
        Lanes now = Lanes.Zero;
        Lanes bySlacks = Lanes.Zero;
        Lanes byBoth = Lanes.Zero;
        for (int b = 0; b < blocks.Length; b++)
        {
            ref CellBlock block = ref blocks[b];
            Lanes start = new(_newton.Step, b * Lanes.Count);
            Lanes end = new(_newton.Step, b * Lanes.Count + 1);
            Lanes costStep = block.Gradient.Cost * block.CostStiffnessInverse;
            Gradient gradient = block.Gradient;
            Gradient byAim = default;
            Span<Row> rows = block.Rows[.._rowCount];
            for (int r = 0; r < rows.Length; r++)
            {
                // On this step, a dual shrinks by one more than the share by which its slack grows.
                ref Row row = ref rows[r];
                Lanes slackStep = row.SlackStepFor(r, start, end, costStep);
                Lanes share = slackStep * row.InverseSlack;
                Lanes dualStep = -MulAdd(row.Dual, share, row.Dual);
                shrink = Vector.MaxNative(shrink, -share);
                growth = Vector.MaxNative(growth, share);
                now = MulAdd(block.WeightM * row.Dual, row.Slack, now);
                bySlacks = MulAdd(block.WeightM * row.Dual, slackStep, bySlacks);
                byBoth = MulAdd(block.WeightM * dualStep, slackStep, byBoth);
                row.Correction = share * dualStep;
                gradient = gradient.Pulled(row, r, row.Correction);
                byAim = byAim.Pulled(row, r, -row.InverseSlack);
            }

            block.Gradient = gradient;
            block.GradientByAim = byAim;
            shrink = Vector.MaxNative(shrink, KineticShrink(b, end));
        }

        Shares shares = SharesFor(Largest(shrink), 1 + Largest(growth), 1);
        Lanes byDuals = -now - bySlacks;
        return Vector.Sum(now + shares.Primal * (bySlacks + shares.Dual * byBoth) + shares.Dual * byDuals);
    }

    /// <summary>Gives the Newton system the corrector's gradient, for a complementarity to aim at.</summary>
    private void Correct(double aim)
    {
        Span<CellBlock> blocks = _problem.Blocks;
        for (int b = 0; b < blocks.Length; b++)
        {
            ref CellBlock block = ref blocks[b];
            Lanes start = block.Gradient.Start + aim * block.GradientByAim.Start;
            Lanes end = block.Gradient.End + aim * block.GradientByAim.End;
            (block.LengthM * start).CopyTo(_newton.GradientStart, b * Lanes.Count);
            (block.LengthM * end).CopyTo(_newton.GradientEnd, b * Lanes.Count);
            block.CostStep = (block.Gradient.Cost + aim * block.GradientByAim.Cost) * block.CostStiffnessInverse;
        }

        foreach (ref TimeBound bound in _problem.Bounds)
        {
            bound.Aim(aim, correct: true);
        }
    }

    /// <summary>
    /// Works out every slack's and dual's step, and returns the shares of them that keep all positive.
    /// </summary>
    private Shares ExpandStep(double aim)
    {
        Span<CellBlock> blocks = _problem.Blocks;
        Lanes aims = Vector.Create(aim);
        Lanes primal = Lanes.Zero;
        Lanes dual = Lanes.Zero;
        for (int b = 0; b < blocks.Length; b++)
        {
            ref CellBlock block = ref blocks[b];
            Lanes start = new(_newton.Step, b * Lanes.Count);
            Lanes end = new(_newton.Step, b * Lanes.Count + 1);
            Lanes costStep = block.CostStep;
            Span<Row> rows = block.Rows[.._rowCount];
            for (int r = 0; r < rows.Length; r++)
            {
                ref Row row = ref rows[r];
                Lanes slackStep = row.SlackStepFor(r, start, end, costStep);
                Lanes share = slackStep * row.InverseSlack;
                Lanes dualStep = MulAdd(aims, row.InverseSlack, -row.Correction) - MulAdd(row.Dual, share, row.Dual);
                row.SlackStep = slackStep;
                row.DualStep = dualStep;
                primal = Vector.MaxNative(primal, -share);
                dual = Vector.MaxNative(dual, -dualStep / row.Dual);
            }

            block.CostStep = costStep - block.CostByStart * start - block.CostByEnd * end;
            primal = Vector.MaxNative(primal, KineticShrink(b, end));
        }

        return SharesFor(Largest(primal), Largest(dual), ToBoundaryShare);
    }

    private Lanes KineticShrink(int block, Lanes endStep) =>
        -KineticCaution * endStep / (new Lanes(_problem.Kinetic, block * Lanes.Count + 1) + Vector.Create(Tiny));

    /// <summary>From the largest shares by which the cells' variables shrink on a whole step.</summary>
    private Shares SharesFor(double primalShrink, double dualShrink, double toBoundaryShare)
    {
        foreach (ref TimeBound bound in _problem.Bounds)
        {
            primalShrink = Math.Max(primalShrink, bound.PrimalShrink);
            dualShrink = Math.Max(dualShrink, bound.DualShrink);
        }

        return new Shares(
            toBoundaryShare / Math.Max(primalShrink, toBoundaryShare),
            toBoundaryShare / Math.Max(dualShrink, toBoundaryShare)
        );
    }

    private void Move(Shares shares)
    {
        Span<CellBlock> blocks = _problem.Blocks;
        Lanes primal = Vector.Create(shares.Primal);
        Lanes dual = Vector.Create(shares.Dual);
        for (int b = 0; b < blocks.Length; b++)
        {
            ref CellBlock block = ref blocks[b];
            int end = b * Lanes.Count + 1;
            MulAdd(primal, new Lanes(_newton.Step, end), new Lanes(_problem.Kinetic, end))
                .CopyTo(_problem.Kinetic, end);
            block.Cost = MulAdd(primal, block.CostStep, block.Cost);
            foreach (ref Row row in block.Rows[.._rowCount])
            {
                row.SetSlack(MulAdd(primal, row.SlackStep, row.Slack));
                row.Dual = MulAdd(dual, row.DualStep, row.Dual);
            }
        }

        foreach (ref TimeBound bound in _problem.Bounds)
        {
            bound.Move(shares.Primal, shares.Dual);
        }
    }

    /// <summary>How much of a step is taken.</summary>
    private readonly record struct Shares(double Primal, double Dual);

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

/// <summary>When a solve is done.</summary>
internal readonly record struct Accuracy(double Complementarity, double Residual, int MostIterations = 60);
