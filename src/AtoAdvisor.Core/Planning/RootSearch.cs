namespace AtoAdvisor.Core.Planning;

/// <summary>
/// Finds where a monotone function crosses zero: secant steps out to a bracket, then regula falsi with the
/// Anderson-Björck correction. The caller evaluates, so nothing is allocated. Infinite values are allowed.
/// </summary>
internal struct RootSearch
{
    // A step out is at most so many times the last, and the blind one is for where the function has not come nearer.
    private const double LongestStretch = 8;
    private const double BlindStretch = 4;
    private const double LeastShrink = 0.1;
    private const double BlindShrink = 0.25;
    private const double NarrowestBracket = 1e-10;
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
        _near = start;
        _nearValue = startValue;
        _far = double.NaN;
        _end = end;
        _tolerance = tolerance;
        _triesLeft = mostTries;
        Next = firstTry;
        Best = start;
        BestValue = startValue;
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
        _triesLeft--;
        if (Math.Abs(value) < Math.Abs(BestValue))
        {
            Best = Next;
            BestValue = value;
        }

        bool isNear = value > 0 == _nearValue > 0;
        if (isNear && !IsBracketed)
        {
            StepOut(Next, value);
        }
        else
        {
            Narrow(Next, value, isNear);
        }
    }

    private void StepOut(double at, double value)
    {
        double stretch = value / (_nearValue - value);
        double step = (at - _near) * (stretch > 0 ? Math.Min(stretch, LongestStretch) : BlindStretch);
        Next = Math.Abs(step) < Math.Abs(_end - at) ? at + step : _end;
        _near = at;
        _nearValue = value;
        _exhausted = at == _end;
    }

    private void Narrow(double at, double value, bool isNear)
    {
        // An end that stays twice in a row has its value shrunk, so that the next try falls closer to it.
        double shrink = 1;
        if (IsBracketed && isNear == _lastWasNear)
        {
            double gained = 1 - value / (isNear ? _nearValue : _farValue);
            shrink = gained > LeastShrink ? gained : BlindShrink;
        }

        if (isNear)
        {
            _near = at;
            _nearValue = value;
            _farValue *= shrink;
        }
        else
        {
            _far = at;
            _farValue = value;
            _nearValue *= shrink;
        }

        _lastWasNear = isNear;
        double share = _nearValue / (_nearValue - _farValue);
        Next = double.Lerp(_near, _far, share is > 0 and < 1 ? share : 0.5);
        _exhausted = Math.Abs(_far - _near) < NarrowestBracket;
    }
}
