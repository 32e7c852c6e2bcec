using AtoAdvisor.Core.Model;

namespace AtoAdvisor.Core.Planning.Instructions;

/// <summary>
/// The highest target at each place where an instruction takes effect. It is the limit less its margin, in whole km/h.
/// A limit begins early by the doubt in the position, and ends late by that and by the driver's reaction, so that no
/// target is over the limit even where it is first shown.
/// </summary>
internal sealed class SpeedZones
{
    private const double DescentProbeM = 100;
    private const double CrawlMps = 1 / Units.KmhPerMps;

    // A bound at a timing point holds over this length.
    private const double PointM = 1;
    private readonly double[] _fromM;
    private readonly double[] _topsMps;

    public SpeedZones(PlanningProblem section, Brakes brakes, Handling handling)
    {
        List<Restriction> bounds =
        [
            .. Limits(section).Concat(Descents(section, brakes)).Select(bound => Widen(bound, handling)),
        ];
        double startM = section.Start.DistanceM;
        double endM = section.Waypoints[^1].DistanceM;
        IEnumerable<double> changesM = bounds
            .SelectMany(bound => new[] { bound.FromM, bound.ToM })
            .Where(atM => atM > startM && atM <= endM)
            .Append(startM)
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
    }

    public ReadOnlySpan<double> FromM => _fromM;

    public ReadOnlySpan<double> TopsMps => _topsMps;

    public double HighestMps { get; }

    public double TopAt(double distanceM) => _topsMps[Sorted.IndexAtOrBefore(_fromM, distanceM)];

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

    private static Restriction Widen(Restriction bound, Handling handling) =>
        new(
            bound.FromM - handling.DoubtM,
            bound.ToM + handling.DoubtM + handling.ReactionS * bound.SpeedMps,
            Math.Max(Instruction.WholeKmhUnder(bound.SpeedMps), CrawlMps)
        );

    private static IEnumerable<Restriction> Limits(PlanningProblem section)
    {
        Route route = section.Route;
        int count = route.LimitFromM.Length;
        for (int i = 0; i < count; i++)
        {
            double fromM = i == 0 ? double.NegativeInfinity : route.LimitFromM[i];
            double toM = i + 1 < count ? route.LimitFromM[i + 1] : double.PositiveInfinity;
            yield return new Restriction(fromM, toM, section.Rules.SpeedUnder(route.LimitsMps[i]));
        }

        foreach (
            Waypoint point in section.Waypoints.Where(point => !point.IsStop && double.IsFinite(point.MaxSpeedMps))
        )
        {
            yield return new Restriction(point.DistanceM, point.DistanceM + PointM, point.MaxSpeedMps);
        }
    }

    /// <summary>Where the brakes cannot hold the train at the limit, the highest speed at which they can.</summary>
    private static IEnumerable<Restriction> Descents(PlanningProblem section, Brakes brakes)
    {
        double endM = section.Waypoints[^1].DistanceM;
        for (double fromM = section.Start.DistanceM; fromM < endM; fromM += DescentProbeM)
        {
            Terrain terrain = brakes.TerrainOver(fromM, fromM + DescentProbeM);
            double limitMps = section.Route.LimitAt(fromM);
            double heldMps = limitMps;
            while (heldMps > 0 && brakes.Dynamics.Acceleration(Effort.FullBrake, heldMps, terrain) > 0)
            {
                heldMps -= CrawlMps;
            }

            if (heldMps < limitMps)
            {
                double topMps = Math.Max(section.Rules.SpeedUnder(heldMps), section.Rules.MinSpeedMps);
                yield return new Restriction(fromM, fromM + DescentProbeM, topMps);
            }
        }
    }
}
