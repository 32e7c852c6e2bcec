using AtoAdvisor.Core.Model;

namespace AtoAdvisor.Core.Advising.Cab;

/// <summary>
/// Rounds a speed to whole km/h for the display. The speed at which a coast will end is a forecast, and plain rounding
/// would make one that lies near a half flicker.
/// </summary>
internal sealed class SteadyKmh
{
    // Under a whole step, so that a target which is whole already is always shown as it is.
    private const double FollowsKmh = 0.9;
    private double _shownMps;

    public double Round(double speedMps)
    {
        if (Math.Abs(speedMps - _shownMps) > Units.FromKmh(FollowsKmh) || speedMps == 0)
        {
            _shownMps = Units.NearestWholeKmh(speedMps);
        }

        return _shownMps;
    }
}
