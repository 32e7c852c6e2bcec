using AtoAdvisor.Core.Model;

namespace AtoAdvisor.Core.Braking;

/// <summary>
/// The highest target at each place where an instruction takes effect. It is the limit less its margin, in whole km/h.
/// A limit begins early by the doubt in the position, and ends late by that and by the driver's reaction, so that no
/// target is over the limit even where it is first shown.
/// </summary>
internal sealed class SpeedCeiling
{
    private const double DescentProbeM = 100;
    private const double CrawlMps = 1 / Units.KmhPerMps;
    private readonly Way _way;
    private readonly double[] _fromM;
    private readonly double[] _topsMps;

    public SpeedCeiling(Way way, Brakes full)
    {
        _way = way;
        List<Restriction> bounds = [.. Limits().Concat(way.Bounds).Concat(Descents(full)).Select(Widen)];
        bounds.RemoveAll(bound => bound.ToM <= way.FromM || bound.FromM > way.ToM);
        IEnumerable<double> changesM = bounds
            .SelectMany(bound => new[] { bound.FromM, bound.ToM })
            .Where(atM => atM > way.FromM && atM <= way.ToM)
            .Append(way.FromM)
            .Order();
        List<double> fromM = [];
        List<double> topsMps = [];
        foreach (double atM in changesM)
        {
            double topMps = LowestAt(bounds, atM);
            if (topsMps.Count == 0 || topMps != topsMps[^1])
            {
                fromM.Add(atM);
                topsMps.Add(topMps);
            }
        }

        _fromM = [.. fromM];
        _topsMps = [.. topsMps];
        HighestMps = topsMps.Max();
        double leastS = fromM.Select((atM, zone) => (Math.Min(NextChangeM(atM), way.ToM) - atM) / topsMps[zone]).Sum();
        MeanMps = leastS > 0 ? (way.ToM - way.FromM) / leastS : HighestMps;
    }

    public ReadOnlySpan<double> FromM => _fromM;

    public ReadOnlySpan<double> TopsMps => _topsMps;

    public double HighestMps { get; }

    /// <summary>Of a train that had the highest target all the way.</summary>
    public double MeanMps { get; }

    public double TopAt(double distanceM) => _topsMps[Sorted.IndexAtOrBefore(_fromM, distanceM)];

    /// <summary>The highest target that may be on the display while the train is here.</summary>
    public double ShownTopAt(double distanceM, double doubtM) =>
        Units.WholeKmhUnder(_way.Rules.SpeedUnder(_way.Route.LowestLimit(distanceM - doubtM, distanceM + doubtM)));

    public double NextChangeM(double distanceM)
    {
        int next = Sorted.IndexAtOrBefore(_fromM, distanceM) + 1;
        return next < _fromM.Length ? _fromM[next] : double.PositiveInfinity;
    }

    public double LowestTop(double fromM, double toM)
    {
        int zone = Sorted.IndexAtOrBefore(_fromM, fromM);
        double lowestMps = _topsMps[zone];
        while (++zone < _fromM.Length && _fromM[zone] <= toM)
        {
            lowestMps = Math.Min(lowestMps, _topsMps[zone]);
        }

        return lowestMps;
    }

    private static double LowestAt(List<Restriction> bounds, double atM)
    {
        double lowestMps = double.PositiveInfinity;
        foreach (Restriction bound in bounds)
        {
            if (bound.FromM <= atM && atM < bound.ToM)
            {
                lowestMps = Math.Min(lowestMps, bound.SpeedMps);
            }
        }

        return lowestMps;
    }

    private Restriction Widen(Restriction bound) =>
        new(
            bound.FromM - _way.Handling.DoubtM,
            bound.ToM + _way.Handling.DoubtM + _way.Handling.ReactionS * bound.SpeedMps,
            Math.Max(Units.WholeKmhUnder(bound.SpeedMps), CrawlMps)
        );

    private IEnumerable<Restriction> Limits()
    {
        Route route = _way.Route;
        int count = route.LimitFromM.Length;
        for (int i = 0; i < count; i++)
        {
            double fromM = i == 0 ? double.NegativeInfinity : route.LimitFromM[i];
            double toM = i + 1 < count ? route.LimitFromM[i + 1] : double.PositiveInfinity;
            yield return new Restriction(fromM, toM, _way.Rules.SpeedUnder(route.LimitsMps[i]));
        }
    }

    /// <summary>Where the brakes cannot hold the train at the limit, the highest speed at which they can.</summary>
    private IEnumerable<Restriction> Descents(Brakes brakes)
    {
        for (double fromM = _way.FromM; fromM < _way.ToM; fromM += DescentProbeM)
        {
            Terrain terrain = brakes.TerrainOver(fromM, fromM + DescentProbeM);
            double limitMps = _way.Route.LimitAt(fromM);
            double heldMps = limitMps;
            while (heldMps > 0 && brakes.Dynamics.Acceleration(Effort.FullBrake, heldMps, terrain) > 0)
            {
                heldMps -= CrawlMps;
            }

            if (heldMps < limitMps)
            {
                double topMps = Math.Max(_way.Rules.SpeedUnder(heldMps), _way.Rules.MinSpeedMps);
                yield return new Restriction(fromM, fromM + DescentProbeM, topMps);
            }
        }
    }
}
