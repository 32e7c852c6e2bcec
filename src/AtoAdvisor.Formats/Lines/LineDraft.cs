using AtoAdvisor.Core.Journeys;
using AtoAdvisor.Core.Model;

namespace AtoAdvisor.Formats.Lines;

/// <summary>A line as far as its sources know it. Its stretches may overlap, and leave parts open.</summary>
internal sealed record LineDraft(string Name, RailwayKind Kind)
{
    /// <summary>Rising. Their names need not differ yet.</summary>
    public List<Stop> Stops { get; init; } = [];

    public List<Stretch> LimitsMps { get; } = [];

    /// <summary>Empty where the source does not tell the directions apart.</summary>
    public List<Stretch> LimitsAgainstMps { get; } = [];

    /// <summary>They lower a limit, but do not make it known.</summary>
    public List<Stretch> RestrictionsMps { get; init; } = [];

    public List<Stretch> Slopes { get; } = [];

    /// <summary>Where slopes are given that the source does not bear out, as in a tunnel.</summary>
    public List<Extent> GuessedSlopes { get; } = [];

    public double AltitudeM { get; set; }

    /// <summary>Rising and apart.</summary>
    public List<Curve> Curves { get; } = [];

    /// <summary>The radii of the parts of curves that are much sharper than the whole.</summary>
    public List<Stretch> SharpRadiiM { get; } = [];

    public List<Stretch> TunnelsM2 { get; } = [];

    public List<Extent> NeutralSections { get; } = [];

    public List<TrackCoordinate> Coordinates { get; } = [];

    public List<string> Sources { get; init; } = [];

    /// <summary>For the track's metadata, and so for every report on it.</summary>
    public List<string> Assumptions { get; init; } = [];

    /// <summary>Its stops are matched with <see cref="Stops"/> by their positions.</summary>
    public List<TimetableRow> Calls { get; init; } = [];

    /// <summary>Stops that may be misplaced, so that the times to and from them show nothing of the limits.</summary>
    public List<double> DoubtfulStopsM { get; init; } = [];

    public string? TimeZone { get; init; }
}
