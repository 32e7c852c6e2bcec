using AtoAdvisor.Core.Estimation;
using AtoAdvisor.Core.Ground;

namespace AtoAdvisor.Core.Duties;

/// <summary>Where a vehicle is on the ground, whatever line it is on.</summary>
/// <param name="Heading">The way that it moved last, if it has.</param>
/// <param name="IsUnderWay">It has shown that heading since it last stood.</param>
internal readonly record struct Sighting(double TimeS, Location Place, double SigmaM, Offset? Heading, bool IsUnderWay)
{
    /// <summary>It is no fix, but reckoned along one line, and so cannot tell that line from another.</summary>
    public bool IsReckoned { get; init; }
}

/// <summary>Makes sightings of the fixes.</summary>
internal sealed class Lookout(Tuning tuning)
{
    private (Location Place, double TimeS)? _anchor;

    /// <summary>Null before the first fix.</summary>
    public Sighting? Latest { get; private set; }

    public void Add(in Sample sample)
    {
        if (sample.Gnss is not { } fix)
        {
            return;
        }

        Location place = new(fix.LatitudeDeg, fix.LongitudeDeg);
        double? speedMps = sample.SpeedMps ?? sample.GnssSpeedMps;
        bool hasGap = !(sample.TimeS - Latest?.TimeS is > 0 and var stepS && stepS < tuning.MotionlessS);
        bool stands =
            speedMps < tuning.UnderWayMps || (speedMps is null && sample.TimeS - _anchor?.TimeS > tuning.MotionlessS);
        if (hasGap || stands)
        {
            _anchor = (place, sample.TimeS);
            Latest = new Sighting(sample.TimeS, place, fix.SigmaM, hasGap ? null : Latest?.Heading, IsUnderWay: false);
            return;
        }

        Sighting seen = Latest!.Value with { TimeS = sample.TimeS, Place = place, SigmaM = fix.SigmaM };
        Offset moved = _anchor!.Value.Place.To(place);
        if (moved.LengthM > tuning.HeadingM + tuning.GateSigmas * fix.SigmaM)
        {
            _anchor = (place, sample.TimeS);
            seen = seen with { Heading = moved, IsUnderWay = true };
        }

        Latest = seen;
    }
}
