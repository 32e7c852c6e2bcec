namespace AtoAdvisor.Core.Model;

public sealed record Stop(string Name, double PositionM)
{
    /// <summary>On a network: what the feed calls it and its station. A line that calls twice has them twice.</summary>
    public IReadOnlyList<string> FeedIds { get; init; } = [];
}

/// <summary>A stretch of track, with <paramref name="FromM"/> below <paramref name="ToM"/>.</summary>
public readonly record struct Extent(double FromM, double ToM);

public readonly record struct Tunnel(double FromM, double ToM, double CrossSectionM2);

/// <summary>A curve whose signed curvature, in 1/m, changes linearly from its start to its end.</summary>
public readonly record struct Curve(double FromM, double ToM, double StartCurvature, double EndCurvature);

public readonly record struct TrackCoordinate(double PositionM, double LatitudeDeg, double LongitudeDeg);

/// <summary>A railway line. All positions are on its own axis, and every list is in rising order.</summary>
public sealed record Track
{
    private const int StepsPerTransition = 16;

    public string Name { get; init; } = "track";

    public Provenance Provenance { get; init; } = Provenance.None;

    public required IReadOnlyList<Stop> Stops { get; init; }

    /// <summary>For both directions, unless <see cref="SpeedLimitsAgainstMps"/> is set.</summary>
    public required StepProfile SpeedLimitsMps { get; init; }

    /// <summary>
    /// For trains that run against the axis. Here too, each step holds up to the next higher position.
    /// </summary>
    public StepProfile? SpeedLimitsAgainstMps { get; init; }

    /// <summary>Rise per metre along the axis.</summary>
    public StepProfile Slopes { get; init; } = StepProfile.Zero;

    /// <summary>The height at the first slope's position.</summary>
    public double AltitudeM { get; init; }

    /// <summary>Gaps are straight. The first and the last hold beyond their ends, so give straight ones there.</summary>
    public IReadOnlyList<Curve> Curves
    {
        get;
        init
        {
            field = value;
            AbsoluteCurvature = new StepProfile(CurvatureSteps(value));
        }
    } = [];

    public IReadOnlyList<Tunnel> Tunnels { get; init; } = [];

    public IReadOnlyList<Extent> NeutralSections { get; init; } = [];

    public IReadOnlyList<TrackCoordinate> Coordinates { get; init; } = [];

    internal StepProfile AbsoluteCurvature { get; private init; } = StepProfile.Zero;

    public StepProfile SpeedLimitsFor(Direction direction) =>
        direction == Direction.Against ? SpeedLimitsAgainstMps ?? SpeedLimitsMps : SpeedLimitsMps;

    /// <summary>What the tunnels add to this train's r2.</summary>
    internal StepProfile TunnelR2(Train train)
    {
        if (Tunnels.Count == 0 || train.TunnelDrags.Count == 0)
        {
            return StepProfile.Zero;
        }

        List<Step> steps = [new(Tunnels[0].FromM - 1, 0)];
        foreach (Tunnel tunnel in Tunnels)
        {
            Append(steps, new Step(tunnel.FromM, train.TunnelR2(tunnel.CrossSectionM2)));
            Append(steps, new Step(tunnel.ToM, 0));
        }

        return new StepProfile(steps);
    }

    private static List<Step> CurvatureSteps(IReadOnlyList<Curve> curves)
    {
        List<Step> steps = [];
        for (int i = 0; i < curves.Count; i++)
        {
            Curve curve = curves[i];
            int count = curve.StartCurvature == curve.EndCurvature ? 1 : StepsPerTransition;
            for (int j = 0; j < count; j++)
            {
                double curvature = double.Lerp(curve.StartCurvature, curve.EndCurvature, (j + 0.5) / count);
                Append(steps, new Step(double.Lerp(curve.FromM, curve.ToM, (double)j / count), Math.Abs(curvature)));
            }

            if (i + 1 < curves.Count)
            {
                Append(steps, new Step(curve.ToM, 0));
            }
        }

        return steps;
    }

    private static void Append(List<Step> steps, Step step)
    {
        while (steps.Count > 0 && steps[^1].FromM >= step.FromM)
        {
            steps.RemoveAt(steps.Count - 1);
        }

        steps.Add(step);
    }
}
