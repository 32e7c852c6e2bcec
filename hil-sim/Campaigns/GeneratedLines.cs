using AtoAdvisor.Core.Model;

namespace AtoAdvisor.HilSim.Campaigns;

/// <summary>The ranges that one kind of railway is drawn from.</summary>
/// <param name="ShortestStretchM">A limit or a gradient lasts from this far to five times as far.</param>
internal sealed record RailwayKind(
    string Name,
    Train Train,
    double ShortestSectionM,
    double LongestSectionM,
    double[] LimitsKmh,
    double SteepestPermil,
    double ShortestStretchM
);

/// <summary>Lines drawn from a seed, with limits, gradients, curves, tunnels and neutral sections.</summary>
internal static class GeneratedLines
{
    private const int FewestSections = 2;
    private const int MostSections = 5;
    private const double LongestStretchFactor = 5;
    private const double CurveChance = 0.5;
    private const double TunnelChance = 0.2;
    private const double NeutralChance = 0.15;
    private const double TunnelM2 = 46;

    public static IReadOnlyList<RailwayKind> Kinds { get; } =
    [
        new("metro", BundledLines.Train("metro-176t"), 700, 2200, [50, 60, 70, 80, 80], 30, 150),
        new("suburban", BundledLines.Train("demo-emu"), 1500, 5000, [60, 80, 100, 100, 120], 20, 300),
        new("main", BundledLines.Train("intercity-391t"), 5000, 14000, [80, 100, 120, 140, 140], 10, 700),
    ];

    public static Track Draw(RailwayKind kind, Dice dice)
    {
        List<Stop> stops = [new("S0", 0)];
        for (int sections = dice.Whole(FewestSections, MostSections); stops.Count <= sections; )
        {
            double sectionM = Math.Round(dice.Between(kind.ShortestSectionM, kind.LongestSectionM));
            stops.Add(new Stop($"S{stops.Count}", stops[^1].PositionM + sectionM));
        }

        double lengthM = stops[^1].PositionM;
        return new Track
        {
            Name = $"a generated {kind.Name} line",
            Stops = stops,
            SpeedLimitsMps = Steps(lengthM, 2 * kind.ShortestStretchM, dice, () => dice.OneOf(kind.LimitsKmh) / 3.6),
            Slopes = Steps(lengthM, kind.ShortestStretchM, dice, () =>
                dice.Between(-1, 1) * kind.SteepestPermil / 1000
            ),
            // The first and the last curve hold on beyond the line, so both are straight.
            Curves =
            [
                new Curve(0, 1, 0, 0),
                .. Stretches(stops, CurveChance, 100, 300, dice).Select(stretch => Curve(stretch, dice)),
                new Curve(lengthM - 1, lengthM, 0, 0),
            ],
            Tunnels =
            [
                .. Stretches(stops, TunnelChance, 100, 300, dice)
                    .Select(stretch => new Tunnel(stretch.FromM, stretch.ToM, TunnelM2)),
            ],
            NeutralSections = [.. Stretches(stops, NeutralChance, 20, 80, dice)],
        };
    }

    /// <summary>Lays a line that has no coordinates due north, so that it can be run with GNSS.</summary>
    public static Track WithCoordinates(Track track)
    {
        const double MetresPerDegree = 111_195;
        if (track.Coordinates.Count > 1)
        {
            return track;
        }

        double firstM = track.Stops[0].PositionM;
        double lastM = track.Stops[^1].PositionM;
        return track with { Coordinates = [new(firstM, 0, 0), new(lastM, (lastM - firstM) / MetresPerDegree, 0)] };
    }

    private static StepProfile Steps(double lengthM, double shortestM, Dice dice, Func<double> draw)
    {
        List<Step> steps = [];
        for (double fromM = 0; fromM < lengthM; fromM += Math.Round(shortestM * dice.Between(1, LongestStretchFactor)))
        {
            steps.Add(new Step(fromM, draw()));
        }

        return new StepProfile(steps);
    }

    /// <summary>At most one in each section, and clear of its stops.</summary>
    private static IEnumerable<Extent> Stretches(
        List<Stop> stops,
        double chance,
        double shortestM,
        double longestM,
        Dice dice
    )
    {
        foreach ((Stop from, Stop to) in stops.Zip(stops.Skip(1)).Where(_ => dice.Chance(chance)))
        {
            double startM = Math.Round(double.Lerp(from.PositionM, to.PositionM, dice.Between(0.3, 0.5)));
            yield return new Extent(startM, startM + Math.Round(dice.Between(shortestM, longestM)));
        }
    }

    private static Curve Curve(Extent stretch, Dice dice)
    {
        double radiusM = dice.Between(300, 2000);
        return new Curve(stretch.FromM, stretch.ToM, 1 / radiusM, 1 / radiusM);
    }
}
