using AtoAdvisor.HilSim.Scenarios;

namespace AtoAdvisor.HilSim.Judging;

/// <summary>
/// Advice may be missing only while the sensors give cause for doubt or the train is astray, and for a little after.
/// </summary>
internal sealed class AvailabilityCheck(Truth truth, Verdict verdict)
{
    // A sensor must agree with itself for some seconds before it is believed again.
    private const double RecoveryS = 10;

    // The planning budget, which each section may use up once.
    private const double MostMissingS = 2;

    // A wheel that is known to 3% is out by the 25 m at which advice is withdrawn after this far.
    private const double LongestReckoningM = 800;

    // At this many times the usual noise, a receiver alone is out by as much.
    private const double MostNoise = 10;
    private double _excusedUntilS = truth.ZeroS;
    private double _lastFixAtM;
    private double _missingS;

    // The train has moved with a dead wheel since its last fix, so nothing knows where it is.
    private bool _hasRunUncounted;

    // No fix has shown the train to be back from a diversion.
    private bool _hasLeftLine;

    /// <summary>There is no advice, and there need be none.</summary>
    public bool IsRightlyMissing { get; private set; }

    /// <param name="reason">What the advisor gives as its cause. It is only quoted.</param>
    public void Check(bool hasAdvice, string? reason, double stepS)
    {
        if (!truth.IsOnJourney)
        {
            return;
        }

        if (truth.HasSatellites && !truth.Lasts(Happening.GnssJump))
        {
            _lastFixAtM = truth.Train.TravelledM;
            _hasRunUncounted = false;
            _hasLeftLine = false;
        }

        _hasRunUncounted |= truth.Lasts(Happening.WheelDead) && truth.Train.SpeedMps > 0;
        _hasLeftLine |= truth.AsideM > 0;

        if (AreSensorsInDoubt() || truth.IsPastSignal || truth.IsRollingBack || _hasLeftLine)
        {
            _excusedUntilS = Math.Max(_excusedUntilS, truth.NowS + RecoveryS);
        }

        verdict.WasWithdrawn |= !hasAdvice && truth.Train.SpeedMps > 0;
        IsRightlyMissing = !hasAdvice && truth.NowS < _excusedUntilS;
        if (hasAdvice || IsRightlyMissing)
        {
            return;
        }

        _missingS += stepS;
        if (_missingS > MostMissingS + stepS / 2)
        {
            string said = reason is null ? "" : $" (\"{reason}\")";
            verdict.Breach(
                FailureCause.MissingAdvice,
                $"advice is missing without cause at {truth.Train.PositionM:F0} m{said}"
            );
        }
    }

    public void BeginSection() => _missingS = 0;

    private bool AreSensorsInDoubt()
    {
        if (truth.Lasts(Happening.Silence) || truth.Lasts(Happening.ClockGlitch) || truth.Scenario.Noise > MostNoise)
        {
            return true;
        }

        bool slips = truth.Lasts(Happening.Slip);
        bool hasFalseFixes = truth.Lasts(Happening.GnssJump);
        bool hasReckonedTooFar = truth.Train.TravelledM - _lastFixAtM > LongestReckoningM;
        return truth.Scenario.Sensors switch
        {
            SensorKind.Pato => slips,
            SensorKind.Nmea => hasFalseFixes || !truth.HasSatellites,
            _ => slips || hasFalseFixes || hasReckonedTooFar || _hasRunUncounted || truth.Lasts(Happening.WheelDead),
        };
    }
}
