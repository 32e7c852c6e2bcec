namespace AtoAdvisor.Core.Planning.Optimal;

/// <summary>
/// Mehrotra's predictor-corrector method for the least energy on a mesh. The unknowns are the kinetic energies at the
/// nodes and each cell's cost. Duals are per metre, so that the tolerances do not depend on the mesh.
/// </summary>
internal sealed class InteriorPoint
{
    private const double FastestShrinking = 1e-3;

    // Time is curved even where it is free. Without that a step would overshoot the time by far.
    private const double LeastPrice = 1e-2;

    // Where time is free, many runs cost the same, and steps wander among them without ever settling on the time. So
    // a solve that drags on takes ever shorter steps.
    private const double DampingGrowth = 1.2;
    private const int UndampedIterations = 25;
    private readonly NewtonSystem _newton = new();
    private readonly Linearisation _equations;
    private readonly NewtonStep _step;

    public InteriorPoint()
    {
        _equations = new Linearisation(_newton);
        _step = new NewtonStep(_newton);
    }

    /// <summary>
    /// Moves the problem's iterate towards its solution. It always ends with its best, and the rollout and the
    /// validator decide what that is worth.
    /// </summary>
    /// <returns>Whether it has reached the accuracy.</returns>
    public bool Solve(MeshProblem problem, Accuracy accuracy, CancellationToken cancellation)
    {
        _equations.Begin(problem);
        _step.Begin(problem);
        double perPair = 1 / (problem.Constraints.RowCount * problem.Course.Problem.LengthM);
        double leastPrice = LeastPrice;
        bool isSolved = false;
        for (int iteration = 0; iteration < accuracy.MostIterations; iteration++)
        {
            cancellation.ThrowIfCancellationRequested();
            double complementarity = perPair * _equations.Build(leastPrice, out double residual);
            isSolved = complementarity < accuracy.Complementarity && residual < accuracy.Residual;
            if (isSolved)
            {
                break;
            }

            _newton.Factor(problem.Bounds);
            _newton.Solve(problem.Bounds);
            double left = perPair * _step.Predict() / complementarity;
            double shrinking = Math.Clamp(left * left * left, FastestShrinking, 1);
            double aim = Math.Max(shrinking * complementarity, accuracy.Complementarity / 4);
            _step.Correct(aim);
            _newton.Solve(problem.Bounds);
            Shares shares = _step.Expand(aim);
            if (!(shares.Primal > 0 && shares.Dual > 0 && double.IsFinite(aim)))
            {
                break;
            }

            _step.Move(shares);
            leastPrice *= iteration < UndampedIterations ? 1 : DampingGrowth;
        }

        problem.MeasureTimes();
        return isSolved;
    }
}

/// <summary>When a solve is done.</summary>
internal readonly record struct Accuracy(double Complementarity, double Residual, int MostIterations = 60);
