namespace AtoAdvisor.Core.Planning;

/// <summary>
/// Finds where a monotone function crosses zero: secant steps out to a bracket, then regula falsi with the
/// Anderson-Björck correction. The caller evaluates, so nothing is allocated. Infinite values are allowed.
/// </summary>
internal struct RootSearch
{
    private readonly double _end;
    private readonly double _tolerance;
    private double _near;
    private double _nearValue;
    private double _far;
    private double _farValue;
    private bool _lastWasNear;
    private bool _exhausted;
    private int _triesLeft;

    /// <param name="firstTry">
    /// Between <paramref name="start"/> and <paramref name="end"/>, beyond which nothing is tried.
    /// </param>
    public RootSearch(
        double start,
        double startValue,
        double firstTry,
        double end,
        double tolerance,
        int mostTries = 40
    )
    {
        (_near, _nearValue, _far, _end, _tolerance, _triesLeft) = (
            start,
            startValue,
            double.NaN,
            end,
            tolerance,
            mostTries
        );
        (Next, Best, BestValue) = (firstTry, start, startValue);
    }

    public double Next { get; private set; }

    public double Best { get; private set; }

    public double BestValue { get; private set; }

    public readonly bool IsBracketed => !double.IsNaN(_far);

    public readonly bool IsFound => Math.Abs(BestValue) <= _tolerance;

    public readonly bool IsDone => IsFound || _exhausted || _triesLeft == 0;

    /// <summary>Takes the function's value at <see cref="Next"/>.</summary>
    public void Report(double value)
    {
        double at = Next;
        _triesLeft--;
        if (Math.Abs(value) < Math.Abs(BestValue))
        {
            (Best, BestValue) = (at, value);
        }

        bool isNear = value > 0 == _nearValue > 0;
        if (isNear && !IsBracketed)
        {
            double stretch = value / (_nearValue - value);
            double step = (at - _near) * (stretch > 0 ? Math.Min(stretch, 8) : 4);
            Next = Math.Abs(step) < Math.Abs(_end - at) ? at + step : _end;
            (_near, _nearValue, _exhausted) = (at, value, at == _end);
            return;
        }

        double shrink = 1 - value / (isNear ? _nearValue : _farValue);
        shrink =
            !IsBracketed || isNear != _lastWasNear ? 1
            : shrink > 0.1 ? shrink
            : 0.25;
        (_near, _nearValue, _far, _farValue) = isNear
            ? (at, value, _far, _farValue * shrink)
            : (_near, _nearValue * shrink, at, value);
        _lastWasNear = isNear;
        double share = _nearValue / (_nearValue - _farValue);
        Next = double.Lerp(_near, _far, share is > 0 and < 1 ? share : 0.5);
        _exhausted = Math.Abs(_far - _near) < 1e-10;
    }
}
