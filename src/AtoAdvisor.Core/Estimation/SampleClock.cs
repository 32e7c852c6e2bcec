namespace AtoAdvisor.Core.Estimation;

internal enum ClockVerdict
{
    Next,

    /// <summary>Repeated or out of order.</summary>
    Stale,

    /// <summary>A jump ahead, which only the next sample can confirm.</summary>
    Doubtful,

    /// <summary>The clock was set, or there was a long gap. Nothing from before can be carried over.</summary>
    NewBase,
}

/// <summary>Keeps the samples' own time rising, so that one wrong timestamp can neither misplace the train nor block those after it.</summary>
internal sealed class SampleClock
{
    private const double LongestGapS = 60;
    private const double SettledBackS = 2;
    private Sample? _last;
    private double _usualStepS = 1;
    private double _doubtfulS = double.PositiveInfinity;
    private (double FirstS, double LastS, int Count) _back;

    public ClockVerdict Judge(in Sample sample)
    {
        double stepS = sample.TimeS - _last?.TimeS ?? 0,
            doubtfulS = _doubtfulS;
        if (_last is { } last && stepS <= 0)
        {
            _back =
                _back.Count > 0 && sample.TimeS > _back.LastS
                    ? (_back.FirstS, sample.TimeS, _back.Count + 1)
                    : (sample.TimeS, sample.TimeS, 1);
            return _back.Count >= 3 && _back.LastS - _back.FirstS >= SettledBackS && stepS < -SettledBackS
                ? Accept(sample, ClockVerdict.NewBase)
                : ClockVerdict.Stale;
        }

        if (_last is null || sample.TimeS > doubtfulS)
        {
            return Accept(sample, ClockVerdict.NewBase);
        }

        if (stepS > LongestGapS || (stepS > 2.5 * _usualStepS && !MovedToMatch(_last.Value, sample, stepS)))
        {
            _doubtfulS = sample.TimeS;
            return sample.TimeS == doubtfulS ? ClockVerdict.Stale : ClockVerdict.Doubtful;
        }

        _usualStepS = double.Lerp(_usualStepS, Math.Min(stepS, 3 * _usualStepS), 0.2);
        return Accept(sample, ClockVerdict.Next);
    }

    private static bool MovedToMatch(in Sample before, in Sample after, double stepS) =>
        before.PositionM - after.PositionM is not { } movedM
        || before.SpeedMps + after.SpeedMps is not { } sumMps
        || Math.Abs(Math.Abs(movedM) - stepS * sumMps / 2) <= 10 + 0.4 * stepS * stepS;

    private ClockVerdict Accept(in Sample sample, ClockVerdict verdict)
    {
        (_last, _doubtfulS, _back) = (sample, double.PositiveInfinity, default);
        return verdict;
    }
}
