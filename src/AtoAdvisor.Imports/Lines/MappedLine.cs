using AtoAdvisor.Core.Model;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.Formats.Lines;
using AtoAdvisor.Imports.Geometry;
using AtoAdvisor.Imports.Heights;
using AtoAdvisor.Imports.Osm;

namespace AtoAdvisor.Imports.Lines;

/// <summary>
/// A line whose course is known, so that its curves and gradients can be derived. It begins at its first stop.
/// </summary>
/// <param name="Known">Its stops and calls.</param>
internal sealed record MappedLine(LineDraft Known, Alignment Course)
{
    /// <summary>Well under what GNSS can tell.</summary>
    private const double CoordinateToleranceM = 0.5;

    /// <summary>The ways that it runs on. Null without a map, which leaves its tunnels unknown.</summary>
    public IReadOnlyList<WayStretch>? Ways { get; init; }

    /// <summary>Parts that are straight lines between stops, for want of a course.</summary>
    public IReadOnlyList<Extent> Guessed { get; init; } = [];

    /// <summary>A stop's position, to 0.1 m. It is rounded down, so that the last one stays on the course.</summary>
    public static double RoundedM(double positionM) => Math.Floor(10 * positionM) / 10;

    /// <summary>Before any work that grows with the length.</summary>
    public static void RequirePlausible(Alignment course)
    {
        if (course.LengthM > Limits.LineLengthM)
        {
            throw new InputException(
                $"The line would be {course.LengthM / 1000:F0} km long. Some of its coordinates must be wrong."
            );
        }
    }

    public LineDraft Draft(HeightMap heights, Action<string> note)
    {
        foreach (WayStretch stretch in Ways ?? [])
        {
            AddWay(stretch);
        }

        if (Known.TunnelsM2.Count > 0)
        {
            Known.Assumptions.Add($"Tunnels are taken to have {Known.Kind.TunnelM2} m² for each track.");
        }

        LimitRemarks.Tell(Ways ?? [], note);
        foreach ((Curve curve, Stretch? sharpestM) in CurveFinder.Of(Course, Known.Kind, Guessed))
        {
            Known.Curves.Add(curve);
            Known.SharpRadiiM.AddRange(sharpestM is { } part ? [part] : []);
        }

        if (Guessed.Count == 0)
        {
            Known.Coordinates.AddRange(Course.Thinned(CoordinateToleranceM));
        }
        else
        {
            note("The track gets no coordinates for GNSS, since part of its course is not known.");
        }

        if (!heights.IsEmpty)
        {
            AddGradients(heights);
        }

        return Known;
    }

    private void AddWay(WayStretch stretch)
    {
        OsmWay way = stretch.Way;
        Add(Known.LimitsMps, way.Limits.Mps(stretch.IsForward));
        Add(Known.LimitsAgainstMps, way.Limits.Mps(!stretch.IsForward));
        Add(Known.RestrictionsMps, stretch.RivalMps);
        Add(Known.TunnelsM2, way.IsTunnel ? way.Tracks * Known.Kind.TunnelM2 : null);

        void Add(List<Stretch> stretches, double? value)
        {
            if (value is { } known)
            {
                stretches.Add(new Stretch(stretch.FromM, stretch.ToM, known));
            }
        }
    }

    private void AddGradients(HeightMap heights)
    {
        Extent[] structures =
        [
            .. (Ways ?? [])
                .Where(stretch => stretch.Way.IsTunnel || stretch.Way.IsBridge)
                .Select(stretch => new Extent(stretch.FromM, stretch.ToM)),
        ];
        if (VerticalAlignment.Fit(Course, heights, structures, Known.Kind) is not { } profile)
        {
            Known.Assumptions.Add(
                "The heights are not used, since they cover no part of the line that is in the open."
            );
            return;
        }

        Known.AltitudeM = profile.StartHeightM;
        Known.Slopes.AddRange(profile.Slopes);
        Known.GuessedSlopes.AddRange([.. profile.Bridged, .. Guessed]);
        Known.Sources.AddRange(heights.Credits);
        Known.Assumptions.Add(
            $"Gradients come from the height of the ground, smoothed over {profile.SmoothedM:F0} m. "
                + (
                    Ways is null
                        ? "No source says where tunnels and viaducts are."
                        : "Tunnels and bridges run straight from end to end."
                )
                + (
                    profile.IsBounded
                        ? $" They were cut to {Known.Kind.SteepestPermil}‰, as is usual for a {Known.Kind.Name}."
                        : ""
                )
        );
    }
}
