using System.Numerics;
using System.Runtime.CompilerServices;
using Lanes = System.Numerics.Vector<double>;

namespace AtoAdvisor.Core.Planning.Optimal;

/// <summary>One inequality "value ≥ 0" for as many neighbouring cells as a vector has lanes.</summary>
internal struct Row
{
    public Lanes Value;
    public Lanes ByStart;
    public Lanes ByEnd;
    public Lanes Slack;
    public Lanes Dual;
    public Lanes InverseSlack;

    /// <summary>Mehrotra's second-order term, over the slack.</summary>
    public Lanes Correction;
    public Lanes SlackStep;
    public Lanes DualStep;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void SetSlack(Lanes slack)
    {
        Slack = slack;
        InverseSlack = Lanes.One / slack;
    }

    /// <summary>
    /// What steps of the kinetic energies and of the cost do to the slack of the row with this index.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly Lanes SlackStepFor(int index, Lanes start, Lanes end, Lanes cost)
    {
        Lanes step = Vector.MultiplyAddEstimate(ByStart, start, Vector.MultiplyAddEstimate(ByEnd, end, Value - Slack));
        return index >= CellConstraints.FirstCostRow ? step + cost : step;
    }
}

[InlineArray(CellConstraints.MostRows)]
internal struct Rows
{
    private Row _first;
}

/// <summary>The data and the unknowns of as many neighbouring cells as a vector has lanes.</summary>
internal struct CellBlock
{
    public Lanes LengthM;

    /// <summary>The length again, but 0 in the lanes that only fill the last block.</summary>
    public Lanes WeightM;
    public Lanes InverseLength;
    public Lanes Fixed;
    public Lanes Drag;
    public Lanes Powered;
    public Lanes EndIsFree;
    public Lanes EndLow;
    public Lanes EndHigh;
    public Lanes TractionAllowance;
    public Lanes BrakeAllowance;

    /// <summary>Energy per metre. It is an unknown of its own, bounded below by the cost rows.</summary>
    public Lanes Cost;
    public Lanes CostStep;
    public Lanes CostStiffnessInverse;
    public Lanes CostByStart;
    public Lanes CostByEnd;
    public Gradient Gradient;

    /// <summary>What the gradient gains for each unit of complementarity that a step aims at.</summary>
    public Gradient GradientByAim;
    public Rows Rows;
}

/// <summary>The right-hand side of a cell's Newton equations, per metre.</summary>
internal readonly record struct Gradient(Lanes Start, Lanes End, Lanes Cost)
{
    /// <summary>With the pull of the row that has this index.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Gradient Pulled(in Row row, int index, Lanes pull) =>
        new(
            Vector.MultiplyAddEstimate(pull, row.ByStart, Start),
            Vector.MultiplyAddEstimate(pull, row.ByEnd, End),
            index >= CellConstraints.FirstCostRow ? Cost - pull : Cost
        );
}
