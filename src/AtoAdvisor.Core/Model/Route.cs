namespace AtoAdvisor.Core.Model;

/// <summary>A temporary speed limit between two positions, for both directions.</summary>
public readonly record struct Restriction(double FromM, double ToM, double SpeedMps)
{
    /// <summary>It binds only trains that run this way. Null binds all.</summary>
    public Direction? Direction { get; init; }

    public bool Binds(Direction running) => (Direction ?? running) == running;
}

/// <summary>Force against the train that its file does not explain, in N by the front's position.</summary>
public sealed record ExtraResistance(StepProfile AlongN, StepProfile AgainstN)
{
    public static ExtraResistance None { get; } = new(StepProfile.Zero, StepProfile.Zero);

    public StepProfile For(Direction direction) => direction == Direction.Along ? AlongN : AgainstN;
}

/// <summary>
/// A track as one train meets it, unfolded into the distance that its front has travelled. A route may turn back.
/// Immutable.
/// </summary>
public sealed class Route
{
    // Limits are known this far beyond the ends, for a train that overruns its stop.
    private const double OverrunM = 500;
    private readonly RouteLeg[] _legs;
    private readonly StepProfile _tunnelR2;
    private readonly double[] _limitFromM;
    private readonly double[] _limitsMps;
    private readonly Extent[] _neutralSections;

    /// <param name="positionsM">Where the route starts, then every position that it runs to in turn.</param>
    public Route(
        Track track,
        Train train,
        IReadOnlyList<double> positionsM,
        IReadOnlyList<Restriction>? restrictions = null,
        ExtraResistance? extra = null
    )
        : this(FindLegs(positionsM), track, train, restrictions, extra) { }

    internal Route(
        RouteLeg[] legs,
        Track track,
        Train train,
        IReadOnlyList<Restriction>? restrictions,
        ExtraResistance? extra
    )
    {
        if (legs.Length == 0 || !double.IsFinite(legs[^1].EndM) || legs[^1].EndM <= 0)
        {
            throw new ArgumentException("A route needs two different, finite positions.");
        }

        Track = track;
        Train = train;
        Restrictions = restrictions ?? [];
        Extra = extra ?? ExtraResistance.None;
        _legs = legs;
        _tunnelR2 = track.TunnelR2(train);
        (_limitFromM, _limitsMps) = FindLimits();
        _neutralSections = FindNeutralSections();
    }

    public Track Track { get; }

    public Train Train { get; }

    public IReadOnlyList<Restriction> Restrictions { get; }

    public ExtraResistance Extra { get; }

    public IReadOnlyList<RouteLeg> Legs => _legs;

    public double LengthM => _legs[^1].EndM;

    /// <summary>By distance, in rising order.</summary>
    public ReadOnlySpan<Extent> NeutralSections => _neutralSections;

    /// <summary>The distance from which each of <see cref="LimitsMps"/> holds.</summary>
    public ReadOnlySpan<double> LimitFromM => _limitFromM;

    public ReadOnlySpan<double> LimitsMps => _limitsMps;

    /// <summary>The whole track from end to end, by <see cref="Direction"/>.</summary>
    internal static Route[] BothWays(Track track, Train train, ExtraResistance? extra = null)
    {
        double firstM = track.Stops[0].PositionM;
        double lastM = track.Stops[^1].PositionM;
        return [new(track, train, [firstM, lastM], null, extra), new(track, train, [lastM, firstM], null, extra)];
    }

    public RouteLeg LegAt(double distanceM)
    {
        int i = 0;
        while (i + 1 < _legs.Length && distanceM >= _legs[i].EndM)
        {
            i++;
        }

        return _legs[i];
    }

    public double PositionAt(double distanceM) => LegAt(distanceM).PositionAt(distanceM);

    /// <summary>The lowest limit under the train when its front is at this distance.</summary>
    public double LimitAt(double distanceM) => _limitsMps[Sorted.IndexAtOrBefore(_limitFromM, distanceM)];

    /// <summary>The lowest limit that holds anywhere while the front moves between two distances.</summary>
    public double LowestLimit(double fromM, double toM)
    {
        int i = Sorted.IndexAtOrBefore(_limitFromM, fromM);
        double lowestMps = _limitsMps[i];
        while (++i < _limitFromM.Length && _limitFromM[i] < toM)
        {
            lowestMps = Math.Min(lowestMps, _limitsMps[i]);
        }

        return lowestMps;
    }

    public Extent? NeutralSectionAt(double distanceM)
    {
        foreach (Extent section in _neutralSections)
        {
            if (section.FromM <= distanceM && distanceM < section.ToM)
            {
                return section;
            }
        }

        return null;
    }

    /// <summary>
    /// Every force against the train at one speed, averaged while the front moves between two distances.
    /// </summary>
    public double ResistanceN(double fromM, double toM, double speedMps)
    {
        Span<double> forceN = stackalloc double[1],
            tunnelR2 = stackalloc double[1];
        MeanForces([fromM, toM], forceN, tunnelR2);
        return Train.Resistance.NewtonsAt(speedMps) + tunnelR2[0] * speedMps * speedMps + forceN[0];
    }

    /// <summary>
    /// For each stretch between rising distances: the slope, curve and extra force, and what tunnels add to r2.
    /// </summary>
    internal void MeanForces(ReadOnlySpan<double> distancesM, Span<double> forcesN, Span<double> tunnelR2)
    {
        forcesN[..(distancesM.Length - 1)].Clear();
        tunnelR2[..(distancesM.Length - 1)].Clear();
        double weightN = Train.MassKg * Units.GravityMps2;
        for (int first = 0, last; first < distancesM.Length - 1; first = last)
        {
            RouteLeg leg = LegAt((distancesM[first] + distancesM[first + 1]) / 2);
            last =
                leg.EndM == LengthM
                    ? distancesM.Length - 1
                    : Math.Max(Sorted.IndexAtOrBefore(distancesM, leg.EndM + 1e-6), first + 1);
            ReadOnlySpan<double> part = distancesM[first..(last + 1)];
            Track.Slopes.AddMeans(leg, Train.LengthM, part, weightN * leg.Direction.Sign(), forcesN[first..]);
            Track.AbsoluteCurvature.AddMeans(
                leg,
                Train.LengthM,
                part,
                weightN * Train.CurveResistance / 1000,
                forcesN[first..]
            );
            Extra.For(leg.Direction).AddMeans(leg, 0, part, 1, forcesN[first..]);
            _tunnelR2.AddMeans(leg, Train.LengthM, part, 1, tunnelR2[first..]);
        }
    }

    /// <summary>Adds the distances, in no order, at which the front meets a new slope or tunnel.</summary>
    internal void AddForceChanges(double fromM, double toM, List<double> distancesM)
    {
        foreach (RouteLeg leg in _legs)
        {
            double startM = Math.Max(fromM, leg.StartM),
                endM = Math.Min(toM, leg.EndM);
            if (startM >= endM)
            {
                continue;
            }

            double lowM = Math.Min(leg.PositionAt(startM), leg.PositionAt(endM)),
                highM = lowM + endM - startM;
            foreach (StepProfile profile in (ReadOnlySpan<StepProfile>)[Track.Slopes, _tunnelR2])
            {
                ReadOnlySpan<double> changesM = profile.FromM;
                for (int i = profile.IndexAt(lowM) + 1; i < changesM.Length && changesM[i] < highM; i++)
                {
                    distancesM.Add(leg.DistanceAt(changesM[i]));
                }
            }
        }
    }

    private static RouteLeg[] FindLegs(IReadOnlyList<double> positionsM)
    {
        List<RouteLeg> legs = [];
        for (int i = 1; i < positionsM.Count; i++)
        {
            double fromM = positionsM[i - 1],
                toM = positionsM[i];
            Direction direction = Directions.Between(fromM, toM);
            if (toM == fromM)
            {
                continue;
            }

            if (legs.Count == 0 || legs[^1].Direction != direction)
            {
                legs.Add(new RouteLeg(legs.Count == 0 ? 0 : legs[^1].EndM, 0, fromM, direction));
            }

            legs[^1] = legs[^1] with { EndM = legs[^1].DistanceAt(toM) };
        }

        return [.. legs];
    }

    private Extent Reach(in RouteLeg leg) =>
        new(leg.StartM == 0 ? -OverrunM : leg.StartM, leg.EndM == LengthM ? leg.EndM + OverrunM : leg.EndM);

    private (double[] FromM, double[] LimitsMps) FindLimits()
    {
        List<Restriction> zones = [];
        foreach (RouteLeg leg in _legs)
        {
            StepProfile limits = Track.SpeedLimitsFor(leg.Direction);
            Extent reach = Reach(leg);
            double rearM = leg.PositionAt(reach.FromM - Train.LengthM),
                frontM = leg.PositionAt(reach.ToM);
            for (
                int i = limits.IndexAt(Math.Min(rearM, frontM)), last = limits.IndexAt(Math.Max(rearM, frontM));
                i <= last;
                i++
            )
            {
                double fromM = i == 0 ? double.NegativeInfinity : limits.FromM[i];
                Add(
                    new Restriction(
                        fromM,
                        i + 1 < limits.FromM.Length ? limits.FromM[i + 1] : double.PositiveInfinity,
                        limits.ValueOf(i)
                    )
                );
            }

            for (int i = 0; i < Restrictions.Count; i++)
            {
                if (Restrictions[i].Binds(leg.Direction))
                {
                    Add(Restrictions[i]);
                }
            }

            void Add(Restriction limit)
            {
                // A limit holds until the rear has left it.
                Extent front = leg.Unfold(limit.FromM, limit.ToM);
                Restriction zone = new(
                    Math.Max(front.FromM, reach.FromM),
                    Math.Min(front.ToM + Train.LengthM, reach.ToM),
                    limit.SpeedMps
                );
                if (zone.FromM < zone.ToM)
                {
                    zones.Add(zone);
                }
            }
        }

        return LowestOf(zones, Train.MaxSpeedMps);
    }

    private static (double[] FromM, double[] LimitsMps) LowestOf(List<Restriction> zones, double maxSpeedMps)
    {
        double[] fromM = new double[2 * zones.Count],
            limitsMps = new double[fromM.Length];
        for (int i = 0; i < zones.Count; i++)
        {
            (fromM[2 * i], fromM[2 * i + 1]) = (zones[i].FromM, zones[i].ToM);
        }

        Array.Sort(fromM);
        Array.Fill(limitsMps, maxSpeedMps);
        foreach (Restriction zone in zones)
        {
            for (int i = Sorted.IndexAtOrBefore(fromM, zone.FromM); fromM[i] < zone.ToM; i++)
            {
                limitsMps[i] = Math.Min(limitsMps[i], zone.SpeedMps);
            }
        }

        int count = 0;
        for (int i = 0; i + 1 < fromM.Length; i++)
        {
            if (fromM[i] < fromM[i + 1] && (count == 0 || limitsMps[i] != limitsMps[count - 1]))
            {
                (fromM[count], limitsMps[count]) = (fromM[i], limitsMps[i]);
                count++;
            }
        }

        return (fromM[..count], limitsMps[..count]);
    }

    private Extent[] FindNeutralSections()
    {
        if (Track.NeutralSections.Count == 0)
        {
            return [];
        }

        List<Extent> found = [];
        foreach (RouteLeg leg in _legs)
        {
            Extent reach = Reach(leg);
            foreach (Extent section in Track.NeutralSections)
            {
                Extent unfolded = leg.Unfold(section.FromM, section.ToM);
                if (unfolded.FromM < reach.ToM && unfolded.ToM > reach.FromM)
                {
                    found.Add(new Extent(Math.Max(unfolded.FromM, reach.FromM), Math.Min(unfolded.ToM, reach.ToM)));
                }
            }
        }

        found.Sort((a, b) => a.FromM.CompareTo(b.FromM));
        return [.. found];
    }
}
