namespace AtoAdvisor.Studies.Analysis.Learning;

/// <summary>
/// Weighted least squares whose rows each touch a few of many unknowns, solved by conjugate gradients.
/// </summary>
internal sealed class SparseLeastSquares(int unknowns)
{
    private const int MostIterations = 600;
    private const double Tolerance = 1e-10;
    private readonly List<((int Unknown, double Factor)[] Terms, double Weight)> _rows = [];
    private readonly double[] _diagonal = new double[unknowns];
    private readonly double[] _rightSide = new double[unknowns];

    public void Add((int Unknown, double Factor)[] terms, double value, double variance)
    {
        _rows.Add((terms, 1 / variance));
        foreach ((int unknown, double factor) in terms)
        {
            _diagonal[unknown] += factor * factor / variance;
            _rightSide[unknown] += factor * value / variance;
        }
    }

    public double[] Solve() => Solve(_rightSide);

    /// <summary>That of a weighted sum of the unknowns, with all the others free.</summary>
    public double VarianceOf(params IEnumerable<(int Unknown, double Factor)> terms)
    {
        double[] weights = new double[unknowns];
        foreach ((int unknown, double factor) in terms)
        {
            weights[unknown] = factor;
        }

        return Dot(weights, Solve(weights));
    }

    private static double Dot(double[] a, double[] b)
    {
        double sum = 0;
        for (int i = 0; i < a.Length; i++)
        {
            sum += a[i] * b[i];
        }

        return sum;
    }

    private double[] Solve(double[] rightSide)
    {
        double[] solution = new double[unknowns];
        double[] residual = [.. rightSide];
        double[] direction = Scaled(residual);
        double size = Dot(residual, direction);
        double smallEnough = Tolerance * size;
        for (int iteration = 0; iteration < MostIterations && size > smallEnough; iteration++)
        {
            double[] change = Multiply(direction);
            double step = size / Dot(direction, change);
            for (int i = 0; i < unknowns; i++)
            {
                solution[i] += step * direction[i];
                residual[i] -= step * change[i];
            }

            double[] scaled = Scaled(residual);
            double nextSize = Dot(residual, scaled);
            for (int i = 0; i < unknowns; i++)
            {
                direction[i] = scaled[i] + nextSize / size * direction[i];
            }

            size = nextSize;
        }

        return solution;
    }

    /// <summary>The unknowns have very different units, which their diagonal takes out.</summary>
    private double[] Scaled(double[] residual) => [.. residual.Select((value, i) => value / _diagonal[i])];

    private double[] Multiply(double[] vector)
    {
        double[] product = new double[unknowns];
        foreach (((int Unknown, double Factor)[] terms, double weight) in _rows)
        {
            double sum = 0;
            foreach ((int unknown, double factor) in terms)
            {
                sum += factor * vector[unknown];
            }

            foreach ((int unknown, double factor) in terms)
            {
                product[unknown] += weight * factor * sum;
            }
        }

        return product;
    }
}
