using System.Numerics;
using AtoAdvisor.Core.Planning.Grids;
using static AtoAdvisor.Core.Planning.Optimal.CellConstraints;
using Lanes = System.Numerics.Vector<double>;

namespace AtoAdvisor.Core.Planning.Optimal;

/// <summary>
/// Mehrotra's predictor-corrector method for the least energy on a mesh. The unknowns are the kinetic energies at the
/// nodes and each cell's cost, which is eliminated within the cell. Only the time's curvature is kept in the Hessian.
/// Duals are per metre, so that the tolerances do not depend on the mesh.
/// </summary>
internal sealed class InteriorPoint(Course course)
{
    private const int MostIterations = 60;
    private const double FinalResidual = 1e-3;

    // A token drag, so that slower is always cheaper and all the time is used even where the run costs nothing.
    private const double TokenDragPerM = 1e-7;
    private readonly MeshProblem _problem = new(course);
    private readonly NewtonSystem _newton = new();
    private double[] _cellTimesS = [];
    private double[] _prices = [];
    private int _rowCount;

    public ReadOnlySpan<double> Kinetic => _problem.Kinetic.AsSpan(0, _problem.Cells + 1);

    public int Iterations { get; private set; }

    /// <summary>The solution's running time at a waypoint, corrected for the mesh's error.</summary>
    public double RunningTimeS(int waypoint) => _problem.RunningTimeS(waypoint);

    /// <summary>Always ends with its best iterate. The rollout and the validator decide what that is worth.</summary>
    public void Solve(Grid mesh, double finalComplementarity, CancellationToken cancellation)
    {
        _problem.Reset(mesh);
        int padded = _problem.Blocks.Length * Lanes.Count;
        _rowCount = _problem.Constraints.RowCount;
        _newton.Reset(mesh.Cells, padded);
        Buffers.Ensure(ref _cellTimesS, padded);
        Buffers.Ensure(ref _prices, padded);
        double perPair = 1 / (_rowCount * (mesh.Nodes[^1].DistanceM - mesh.Nodes[0].DistanceM));
        for (Iterations = 0; Iterations < MostIterations; Iterations++)
        {
            cancellation.ThrowIfCancellationRequested();
            double complementarity = perPair * Linearise(out double residual);
            if (complementarity < finalComplementarity && residual < FinalResidual)
            {
                break;
            }

            _newton.Factor(_problem.Bounds);
            (double primal, double dual) = FindStep(0, correct: false);
            double predicted = perPair * ComplementarityAfter(Math.Min(primal, 1), Math.Min(dual, 1)) / complementarity;
            double aim = Math.Max(
                complementarity * Math.Clamp(predicted * predicted * predicted, 1e-3, 1),
                finalComplementarity / 4
            );
            (primal, dual) = FindStep(aim, correct: true);
            if (!(primal > 0 && dual > 0 && double.IsFinite(aim)))
            {
                break;
            }

            Move(Math.Min(0.995 * primal, 1), Math.Min(0.995 * dual, 1));
        }

        _problem.MeasureTimes();
    }

    /// <summary>
    /// Evaluates every constraint and builds the Newton matrix. Returns the sum of the complementarities.
    /// </summary>
    private double Linearise(out double residual)
    {
        SpreadPrices();
        Span<CellBlock> blocks = _problem.Blocks;
        Lanes sum = Lanes.Zero,
            worst = Lanes.Zero;
        for (int b = 0, i = 0; b < blocks.Length; b++, i += Lanes.Count)
        {
            ref CellBlock block = ref blocks[b];
            Lanes start = new(_problem.Kinetic, i),
                end = new(_problem.Kinetic, i + 1);
            _problem.Constraints.Evaluate(ref block, start, end);
            Lanes products = Lanes.Zero,
                stiffness = Lanes.Zero,
                byStart = Lanes.Zero,
                byEnd = Lanes.Zero;
            for (int r = 0; r < _rowCount; r++)
            {
                ref Row row = ref block.Rows[r];
                row.InverseSlack = Lanes.One / row.Slack;
                products += row.Slack * row.Dual;
                worst = Vector.MaxNative(worst, Vector.Abs(row.Value - row.Slack));
                if (r >= FirstCostRow)
                {
                    Lanes weight = row.Dual * row.InverseSlack;
                    (stiffness, byStart, byEnd) = (
                        stiffness + weight,
                        byStart + weight * row.ByStart,
                        byEnd + weight * row.ByEnd
                    );
                }
            }

            sum += products * block.WeightM;
            block.CostStiffnessInverse = Lanes.One / stiffness;
            (block.CostByStart, block.CostByEnd) = (
                byStart * block.CostStiffnessInverse,
                byEnd * block.CostStiffnessInverse
            );
            Assemble(ref block, i, start, end);
        }

        residual = Largest(worst);
        double timeS = 0;
        int cell = 0;
        foreach (ref TimeBound bound in _problem.Bounds)
        {
            for (; cell < bound.Node; cell++)
            {
                timeS += _cellTimesS[cell];
            }

            bound.Evaluate(timeS);
            residual = Math.Max(residual, bound.ResidualS / 10);
        }

        return Vector.Sum(sum);
    }

    /// <summary>A cell's time is worth the prices of all the bounds after it.</summary>
    private void SpreadPrices()
    {
        ReadOnlySpan<TimeBound> bounds = _problem.Bounds;
        double price = 0;
        _prices.AsSpan(_problem.Cells, _problem.Blocks.Length * Lanes.Count - _problem.Cells).Clear();
        for (int k = bounds.Length - 1; k >= 0; k--)
        {
            price += bounds[k].Sign * bounds[k].Price;
            _prices.AsSpan((k > 0 ? bounds[k - 1].Node : 0)..bounds[k].Node).Fill(Math.Max(Math.Abs(price), 1e-8));
        }
    }

    private void Assemble(ref CellBlock block, int i, Lanes start, Lanes end)
    {
        Lanes startStart = Lanes.Zero,
            startEnd = Lanes.Zero,
            endEnd = Lanes.Zero;
        for (int r = 0; r < _rowCount; r++)
        {
            // Centring the cost rows on their weighted mean eliminates the cost without cancellation.
            ref Row row = ref block.Rows[r];
            if (r >= FirstCostRow)
            {
                (row.ByStart, row.ByEnd) = (row.ByStart - block.CostByStart, row.ByEnd - block.CostByEnd);
            }

            Lanes weight = row.Dual * row.InverseSlack,
                weighted = weight * row.ByStart;
            (startStart, startEnd, endEnd) = (
                startStart + weighted * row.ByStart,
                startEnd + weighted * row.ByEnd,
                endEnd + weight * row.ByEnd * row.ByEnd
            );
        }

        Lanes startSpeed = Vector.SquareRoot(start + start),
            endSpeed = Vector.SquareRoot(end + end),
            perSum = Lanes.One / (startSpeed + endSpeed);
        Lanes perStart = Vector.ConditionalSelect(
            Vector.GreaterThan(start, Lanes.Zero),
            Lanes.One / startSpeed,
            Lanes.Zero
        );
        Lanes perEnd = Vector.ConditionalSelect(Vector.GreaterThan(end, Lanes.Zero), Lanes.One / endSpeed, Lanes.Zero);
        Lanes time = 2 * block.LengthM * perSum,
            slope = time * perSum,
            priced = new Lanes(_prices, i) * slope,
            twicePerSum = perSum + perSum;
        time.CopyTo(_cellTimesS, i);
        (-slope * perStart).CopyTo(_newton.TimeByStart, i);
        (-slope * perEnd).CopyTo(_newton.TimeByEnd, i);
        (block.LengthM * startStart + priced * perStart * perStart * (twicePerSum + perStart)).CopyTo(
            _newton.StartStart,
            i
        );
        (block.LengthM * startEnd + priced * perStart * perEnd * twicePerSum).CopyTo(_newton.StartEnd, i);
        (
            block.LengthM * endEnd + priced * perEnd * perEnd * (twicePerSum + perEnd) + Lanes.One - block.EndIsFree
        ).CopyTo(_newton.EndEnd, i);
        block.EndIsFree.CopyTo(_newton.EndIsFree, i);
    }

    /// <summary>
    /// Solves for a step towards a complementarity, and returns the shares of it that keep slacks and duals positive.
    /// </summary>
    private (double Primal, double Dual) FindStep(double complementarity, bool correct)
    {
        Span<CellBlock> blocks = _problem.Blocks;
        for (int b = 0, i = 0; b < blocks.Length; b++, i += Lanes.Count)
        {
            ref CellBlock block = ref blocks[b];
            Lanes start = Vector.Create(TokenDragPerM) - block.CostByStart,
                end = Vector.Create(TokenDragPerM) - block.CostByEnd,
                cost = -Lanes.One;
            for (int r = 0; r < _rowCount; r++)
            {
                ref Row row = ref block.Rows[r];
                row.Aim = correct ? Vector.Create(complementarity) - row.SlackStep * row.DualStep : Lanes.Zero;
                Lanes push = (row.Aim - row.Dual * (row.Value - row.Slack)) * row.InverseSlack;
                (start, end) = (start - push * row.ByStart, end - push * row.ByEnd);
                cost += r >= FirstCostRow ? push : Lanes.Zero;
            }

            block.CostStep = cost * block.CostStiffnessInverse;
            (block.LengthM * start).CopyTo(_newton.GradientStart, i);
            (block.LengthM * end).CopyTo(_newton.GradientEnd, i);
        }

        foreach (ref TimeBound bound in _problem.Bounds)
        {
            bound.Aim(complementarity, correct);
        }

        _newton.Solve(_problem.Bounds);
        return ExpandStep();
    }

    private (double Primal, double Dual) ExpandStep()
    {
        // Time is far from linear in a kinetic energy that shrinks, so one step may take only part of it.
        const double KineticCaution = 1.25;
        Span<CellBlock> blocks = _problem.Blocks;
        Lanes primal = Lanes.Zero,
            dual = Lanes.Zero;
        for (int b = 0, i = 0; b < blocks.Length; b++, i += Lanes.Count)
        {
            ref CellBlock block = ref blocks[b];
            Lanes start = new(_newton.Step, i),
                end = new(_newton.Step, i + 1);
            for (int r = 0; r < _rowCount; r++)
            {
                ref Row row = ref block.Rows[r];
                row.SlackStep =
                    row.ByStart * start
                    + row.ByEnd * end
                    + row.Value
                    - row.Slack
                    + (r >= FirstCostRow ? block.CostStep : Lanes.Zero);
                row.DualStep = (row.Aim - row.Dual * row.SlackStep) * row.InverseSlack - row.Dual;
                primal = Vector.MaxNative(primal, -row.SlackStep * row.InverseSlack);
                dual = Vector.MaxNative(dual, -row.DualStep / row.Dual);
            }

            block.CostStep -= block.CostByStart * start + block.CostByEnd * end;
            primal = Vector.MaxNative(
                primal,
                -KineticCaution * end / (new Lanes(_problem.Kinetic, i + 1) + Vector.Create(1e-9))
            );
        }

        (double primalShrink, double dualShrink) = (Largest(primal), Largest(dual));
        foreach (ref TimeBound bound in _problem.Bounds)
        {
            (primalShrink, dualShrink) = (
                Math.Max(primalShrink, bound.PrimalShrink),
                Math.Max(dualShrink, bound.DualShrink)
            );
        }

        return (1 / Math.Max(primalShrink, 1e-9), 1 / Math.Max(dualShrink, 1e-9));
    }

    private double ComplementarityAfter(double primal, double dual)
    {
        Lanes sum = Lanes.Zero;
        foreach (ref CellBlock block in _problem.Blocks)
        {
            Lanes products = Lanes.Zero;
            for (int r = 0; r < _rowCount; r++)
            {
                ref Row row = ref block.Rows[r];
                products += (row.Slack + primal * row.SlackStep) * (row.Dual + dual * row.DualStep);
            }

            sum += products * block.WeightM;
        }

        return Vector.Sum(sum);
    }

    private void Move(double primal, double dual)
    {
        Span<CellBlock> blocks = _problem.Blocks;
        for (int b = 0, i = 1; b < blocks.Length; b++, i += Lanes.Count)
        {
            ref CellBlock block = ref blocks[b];
            (new Lanes(_problem.Kinetic, i) + primal * new Lanes(_newton.Step, i)).CopyTo(_problem.Kinetic, i);
            block.Cost += primal * block.CostStep;
            for (int r = 0; r < _rowCount; r++)
            {
                ref Row row = ref block.Rows[r];
                (row.Slack, row.Dual) = (row.Slack + primal * row.SlackStep, row.Dual + dual * row.DualStep);
            }
        }

        foreach (ref TimeBound bound in _problem.Bounds)
        {
            bound.Move(primal, dual);
        }
    }

    private static double Largest(Lanes lanes)
    {
        double largest = lanes[0];
        for (int lane = 1; lane < Lanes.Count; lane++)
        {
            largest = Math.Max(largest, lanes[lane]);
        }

        return largest;
    }
}
