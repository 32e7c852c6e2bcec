namespace AtoAdvisor.Core.Ground;

/// <summary>A place on the earth, in WGS 84.</summary>
public readonly record struct Location(double LatitudeDeg, double LongitudeDeg)
{
    private const double MetresPerDegree = 111_195;

    /// <summary>In the plane that touches the earth here, which is good for some tens of km.</summary>
    internal Offset To(Location other) =>
        new(
            Math.IEEERemainder(other.LongitudeDeg - LongitudeDeg, 360) * EastPerDegreeM,
            (other.LatitudeDeg - LatitudeDeg) * MetresPerDegree
        );

    /// <summary>A share of the way to another place. Outside 0 to 1 it runs straight on.</summary>
    internal Location Towards(Location other, double share) =>
        new(
            double.Lerp(LatitudeDeg, other.LatitudeDeg, share),
            LongitudeDeg + share * Math.IEEERemainder(other.LongitudeDeg - LongitudeDeg, 360)
        );

    private double EastPerDegreeM => MetresPerDegree * Math.Cos(double.DegreesToRadians(LatitudeDeg));
}

/// <summary>So many metres east and north. It also serves as a heading.</summary>
internal readonly record struct Offset(double EastM, double NorthM)
{
    public double LengthM => double.Hypot(EastM, NorthM);

    public double Dot(Offset other) => EastM * other.EastM + NorthM * other.NorthM;

    /// <summary>1 for the same heading, -1 for the opposite one, and 0 at right angles or without a length.</summary>
    public double CosineTo(Offset other) => Dot(other) / Math.Max(LengthM * other.LengthM, double.Epsilon);

    public Offset Times(double factor) => new(EastM * factor, NorthM * factor);
}
