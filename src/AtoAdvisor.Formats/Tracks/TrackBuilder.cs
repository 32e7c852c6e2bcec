using AtoAdvisor.Core.Model;
using AtoAdvisor.Formats.Input;

namespace AtoAdvisor.Formats.Tracks;

/// <summary>
/// Collects a track's rows from any kind of file, and refuses those that are out of order or implausible.
/// </summary>
internal sealed class TrackBuilder(string path)
{
    /// <summary>The length of a straight that is there only to keep a curve from holding beyond its end.</summary>
    public const double CurveEndM = 1;

    // Positions are often rounded, so neighbours may overlap by this much.
    private const double RoundingM = 0.011;
    private const string CheckUnit = "Check the value and its unit.";
    private readonly List<Stop> _stops = [];
    private readonly HashSet<string> _stopNames = [];
    private readonly List<Step> _limits = [];
    private readonly List<Step> _limitsAgainst = [];
    private readonly List<Step> _slopes = [];
    private readonly List<Curve> _curves = [];
    private readonly List<Tunnel> _tunnels = [];
    private readonly List<Extent> _neutralSections = [];
    private readonly List<TrackCoordinate> _coordinates = [];

    public double LastStopM => _stops.Count > 0 ? _stops[^1].PositionM : 0;

    public void AddStop(string place, string name, double positionM)
    {
        RequireAfter(place, positionM, _stops.Count > 0 ? _stops[^1].PositionM : null);
        Require(
            place,
            _stops.Count == 0 || positionM - LastStopM >= 1,
            $"the stop is only {positionM - LastStopM:0.###} m after the one before. Are the positions in km?"
        );
        name = Spelling.Printable(name).Trim();
        Require(
            place,
            name.Length is > 0 and <= Limits.NameChars,
            $"a stop's name should have from 1 to {Limits.NameChars} characters."
        );
        Require(
            place,
            _stopNames.Add(name),
            $"there are two stops named '{Spelling.Shorten(name)}'. Give each its own name."
        );
        _stops.Add(new Stop(name, positionM));
    }

    /// <summary>Those along the axis hold against it too, unless that direction gets some of its own.</summary>
    public void AddLimit(string place, Direction direction, double fromM, double speedMps)
    {
        List<Step> limits = direction == Direction.Along ? _limits : _limitsAgainst;
        RequireAfter(place, fromM, limits.Count > 0 ? limits[^1].FromM : null);
        Require(
            place,
            Units.ToKmh(speedMps) is >= 0.999 and <= Limits.SpeedKmh,
            $"a limit of {Units.ToKmh(speedMps):0.##} km/h is not plausible: it should be from 1 to {Limits.SpeedKmh}. "
                + CheckUnit
        );
        limits.Add(new Step(fromM, speedMps));
    }

    public void AddSlope(string place, double fromM, double risePerM)
    {
        RequireAfter(place, fromM, _slopes.Count > 0 ? _slopes[^1].FromM : null);
        Require(
            place,
            Math.Abs(risePerM) <= 0.15,
            $"a slope of {1000 * risePerM:0.##}‰ is not plausible: it should be within ±150‰. {CheckUnit}"
        );
        _slopes.Add(new Step(fromM, risePerM));
    }

    /// <summary>A radius of 0 or infinity is straight track.</summary>
    public void AddCurve(string place, double fromM, double toM, double startRadiusM, double endRadiusM)
    {
        RequireApart(place, fromM, toM, _curves.Count > 0 ? _curves[^1].ToM : null);
        _curves.Add(new Curve(fromM, toM, Curvature(startRadiusM), Curvature(endRadiusM)));

        double Curvature(double radiusM)
        {
            Require(
                place,
                radiusM == 0 || !(Math.Abs(radiusM) < 10),
                $"a radius of {radiusM:0.###} m is not plausible: it should be 10 m or more. {CheckUnit}"
            );
            return radiusM == 0 || !double.IsFinite(radiusM) ? 0 : 1 / radiusM;
        }
    }

    public void AddStraight(string place, double fromM, double toM) => AddCurve(place, fromM, toM, 0, 0);

    public void AddTunnel(string place, double fromM, double toM, double crossSectionM2)
    {
        RequireApart(place, fromM, toM, _tunnels.Count > 0 ? _tunnels[^1].ToM : null);
        Require(place, crossSectionM2 > 0, "the cross section should be above 0.");
        _tunnels.Add(new Tunnel(fromM, toM, crossSectionM2));
    }

    public void AddNeutralSection(string place, double fromM, double toM)
    {
        RequireApart(place, fromM, toM, _neutralSections.Count > 0 ? _neutralSections[^1].ToM : null);
        _neutralSections.Add(new Extent(fromM, toM));
    }

    public void AddCoordinate(string place, double positionM, double latitudeDeg, double longitudeDeg)
    {
        RequireAfter(place, positionM, _coordinates.Count > 0 ? _coordinates[^1].PositionM : null);
        Require(
            place,
            Math.Abs(latitudeDeg) <= 90 && Math.Abs(longitudeDeg) <= 180,
            "the latitude should be within ±90° and the longitude within ±180°."
        );
        _coordinates.Add(new TrackCoordinate(positionM, latitudeDeg, longitudeDeg));
    }

    public Track Build(string name, double altitudeM, Action<string>? warn)
    {
        Require(path, _stops.Count >= 2, "a track needs two stops or more.");
        Require(path, _limits.Count > 0, "a track needs a speed limit.");
        double lengthM = LastStopM - _stops[0].PositionM;
        Require(
            path,
            lengthM <= Limits.LineLengthM,
            $"the line is {lengthM / 1000:F0} km long; the limit is {Limits.LineLengthM / 1000:F0} km. "
                + "Check the unit of its positions."
        );
        double limitedFromM = _limitsAgainst.Take(1).Append(_limits[0]).Max(limit => limit.FromM);
        if (limitedFromM > _stops[0].PositionM + RoundingM)
        {
            warn?.Invoke(
                $"{path}: the speed limits begin at {limitedFromM:0.#} m, after the first stop. "
                    + "The first limit is taken to hold before that too."
            );
        }

        bool lacksFirstStraight =
            _curves is [{ StartCurvature: not 0 } first, ..] && first.FromM > _stops[0].PositionM + RoundingM;
        if (lacksFirstStraight)
        {
            warn?.Invoke(
                $"{path}: the curvatures begin at {_curves[0].FromM:0.#} m, after the first stop. "
                    + "The first radius is taken to hold before that too. If the track is straight there, "
                    + "add a first row with radii of 0, or import the line again."
            );
        }

        if (_slopes.Count > 2 && _slopes.Max(slope => Math.Abs(slope.Value)) is > 0 and < 1e-4)
        {
            warn?.Invoke($"{path}: no slope is steeper than 0.1‰. Check that they are in ‰, and not ratios.");
        }

        bool hasLimitsByDirection = _limitsAgainst.Count > 0 && !_limitsAgainst.SequenceEqual(_limits);
        return new Track
        {
            Name = name,
            Stops = _stops,
            SpeedLimitsMps = new StepProfile(_limits),
            SpeedLimitsAgainstMps = hasLimitsByDirection ? new StepProfile(_limitsAgainst) : null,
            Slopes = new StepProfile(_slopes),
            AltitudeM = altitudeM,
            Curves = _curves,
            Tunnels = _tunnels,
            NeutralSections = _neutralSections,
            Coordinates = _coordinates,
        };
    }

    private static void Require(string place, bool holds, string cause)
    {
        if (!holds)
        {
            throw new InputException(place, cause);
        }
    }

    private static void RequireAfter(string place, double positionM, double? beforeM)
    {
        Require(
            place,
            Math.Abs(positionM) <= Limits.PositionM,
            $"the position {positionM:G6} m is not plausible. {CheckUnit}"
        );
        Require(
            place,
            !(positionM <= beforeM),
            $"the position {positionM:0.###} m is not after the {beforeM:0.###} m of the row before. "
                + "Sort the rows, and give each position once."
        );
    }

    private static void RequireApart(string place, double fromM, double toM, double? beforeEndM)
    {
        RequireAfter(place, fromM, null);
        Require(
            place,
            toM > fromM && toM <= Limits.PositionM,
            $"it ends at {toM:0.###} m, which is not after its start at {fromM:0.###} m. "
                + "Sort the rows, and give each a length."
        );
        Require(
            place,
            !(fromM < beforeEndM - RoundingM),
            $"it starts at {fromM:0.###} m and overlaps the row before, which ends at {beforeEndM:0.###} m. "
                + "Sort the rows, and keep them apart."
        );
    }
}
