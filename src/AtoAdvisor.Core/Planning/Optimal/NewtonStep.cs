using System.Numerics;
using static AtoAdvisor.Core.Planning.Optimal.LaneMath;
using Lanes = System.Numerics.Vector<double>;

namespace AtoAdvisor.Core.Planning.Optimal;

/// <summary>Extends the Newton equations' solution to the slacks and duals, and moves the iterate along it.</summary>
internal sealed class NewtonStep(NewtonSystem newton)
{
    private const double ToBoundaryShare = 0.995;

    // Time is far from linear in a kinetic energy that shrinks, so one step may take only part of it.
    private const double KineticCaution = 1.25;
    private const double Tiny = 1e-9;
    private MeshProblem _problem = null!;
    private int _rowCount;

    public void Begin(MeshProblem problem)
    {
        _problem = problem;
        _rowCount = problem.Constraints.RowCount;
    }

    /// <summary>
    /// Follows the step towards no complementarity as far as it can go, and returns the sum of what would be left. On
    /// the way it gathers the corrector's gradient, all but the aim.
    /// </summary>
    public double Predict()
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
            Lanes start = new(newton.Step, b * Lanes.Count);
            Lanes end = new(newton.Step, b * Lanes.Count + 1);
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
    public void Correct(double aim)
    {
        Span<CellBlock> blocks = _problem.Blocks;
        for (int b = 0; b < blocks.Length; b++)
        {
            ref CellBlock block = ref blocks[b];
            Lanes start = block.Gradient.Start + aim * block.GradientByAim.Start;
            Lanes end = block.Gradient.End + aim * block.GradientByAim.End;
            (block.LengthM * start).CopyTo(newton.GradientStart, b * Lanes.Count);
            (block.LengthM * end).CopyTo(newton.GradientEnd, b * Lanes.Count);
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
    public Shares Expand(double aim)
    {
        Span<CellBlock> blocks = _problem.Blocks;
        Lanes aims = Vector.Create(aim);
        Lanes primal = Lanes.Zero;
        Lanes dual = Lanes.Zero;
        for (int b = 0; b < blocks.Length; b++)
        {
            ref CellBlock block = ref blocks[b];
            Lanes start = new(newton.Step, b * Lanes.Count);
            Lanes end = new(newton.Step, b * Lanes.Count + 1);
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

    public void Move(Shares shares)
    {
        Span<CellBlock> blocks = _problem.Blocks;
        Lanes primal = Vector.Create(shares.Primal);
        Lanes dual = Vector.Create(shares.Dual);
        for (int b = 0; b < blocks.Length; b++)
        {
            ref CellBlock block = ref blocks[b];
            int end = b * Lanes.Count + 1;
            MulAdd(primal, new Lanes(newton.Step, end), new Lanes(_problem.Kinetic, end)).CopyTo(_problem.Kinetic, end);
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
}

/// <summary>How much of a step is taken.</summary>
internal readonly record struct Shares(double Primal, double Dual);
