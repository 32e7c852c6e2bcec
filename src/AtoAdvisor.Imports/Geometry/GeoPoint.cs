namespace AtoAdvisor.Imports.Geometry;

/// <summary>So many metres east and north.</summary>
internal readonly record struct Offset(double EastM, double NorthM)
{
    public double LengthM => Math.Sqrt(Dot(this));

    public double Dot(Offset other) => EastM * other.EastM + NorthM * other.NorthM;

    /// <summary>In radians, positive to the left.</summary>
    public double TurnTo(Offset other) => Math.Atan2(EastM * other.NorthM - NorthM * other.EastM, Dot(other));
}

/// <summary>A place on the WGS 84 ellipsoid.</summary>
internal readonly record struct GeoPoint(double LatitudeDeg, double LongitudeDeg)
{
    private const double EquatorRadiusM = 6_378_137;
    private const double EccentricitySquared = 0.00669438;

    /// <summary>Feeds write 0, 0 for a place that is not known.</summary>
    public bool IsValid => Math.Abs(LatitudeDeg) <= 90 && Math.Abs(LongitudeDeg) <= 180 && this != default;

    /// <summary>In the plane that touches the earth halfway, which is good for some hundred km.</summary>
    public Offset To(GeoPoint other)
    {
        (double sine, double cosine) = Math.SinCos(double.DegreesToRadians((LatitudeDeg + other.LatitudeDeg) / 2));
        double flattening = 1 - EccentricitySquared * sine * sine;
        double eastRadiusM = EquatorRadiusM / Math.Sqrt(flattening);
        double northRadiusM = eastRadiusM * (1 - EccentricitySquared) / flattening;
        return new Offset(
            eastRadiusM * cosine * double.DegreesToRadians(Wrapped(other.LongitudeDeg - LongitudeDeg)),
            northRadiusM * double.DegreesToRadians(other.LatitudeDeg - LatitudeDeg)
        );
    }

    public GeoPoint Towards(GeoPoint other, double share) =>
        new(
            double.Lerp(LatitudeDeg, other.LatitudeDeg, share),
            Wrapped(LongitudeDeg + share * Wrapped(other.LongitudeDeg - LongitudeDeg))
        );

    /// <summary>How much longer the way between two places is by this one.</summary>
    public double DetourM(GeoPoint from, GeoPoint to) => from.To(this).LengthM + To(to).LengthM - from.To(to).LengthM;

    /// <summary>The share of a straight piece at which it is nearest, and how far off it is there.</summary>
    public (double Share, double AwayM) Onto(GeoPoint from, GeoPoint to)
    {
        Offset piece = from.To(to);
        Offset here = from.To(this);
        double share = piece.LengthM > 0 ? Math.Clamp(here.Dot(piece) / piece.Dot(piece), 0, 1) : 0;
        return (share, new Offset(here.EastM - share * piece.EastM, here.NorthM - share * piece.NorthM).LengthM);
    }

    private static double Wrapped(double longitudeDeg) => longitudeDeg - 360 * Math.Round(longitudeDeg / 360);
}
