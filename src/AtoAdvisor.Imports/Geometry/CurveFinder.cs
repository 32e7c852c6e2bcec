using AtoAdvisor.Core.Model;
using AtoAdvisor.Formats.Lines;

namespace AtoAdvisor.Imports.Geometry;

/// <summary>
/// Finds curves from the angle between long chords, which the scatter of single points hardly moves. Each keeps its
/// whole angle, and that is what its resistance costs.
/// </summary>
internal static class CurveFinder
{
    /// <summary>No curve turns so far between two chords. The train reverses there.</summary>
    public const double CuspRadians = 2.2;

    private const int StepsOfChord = 5;

    /// <summary>A part of a curve that is this much sharper than the whole has a radius of its own.</summary>
    private const double Sharper = 1.3;

    /// <summary>Less of a turn than this, 3°, is a kink in the map.</summary>
    private const double LeastRadians = 0.05;

    /// <param name="guessed">Parts whose course is not known. They get no curves.</param>
    /// <returns>Each curve with its mean radius, and the radius of its sharpest part if that is much less.</returns>
    public static IEnumerable<(Curve Curve, Stretch? SharpestM)> Of(
        Alignment line,
        RailwayKind kind,
        IReadOnlyList<Extent> guessed
    )
    {
        double stepM = kind.ChordM / StepsOfChord;
        List<Stretch> felt = [];
        for (double atM = kind.ChordM; atM < line.LengthM + stepM; atM += stepM)
        {
            double curvature = CurvatureAt(atM);
            if (felt is [var first, ..] && Math.Sign(curvature) != Math.Sign(first.Value))
            {
                double turned = felt.Sum(step => step.Value * stepM);
                if (Math.Abs(turned) > LeastRadians)
                {
                    Curve curve = Between(first.FromM, felt[^1].ToM, turned, kind);
                    yield return (curve, SharpestPart(felt, curve, kind));
                }

                felt.Clear();
            }

            if (curvature != 0)
            {
                felt.Add(new Stretch(atM - stepM / 2, atM + stepM / 2, curvature));
            }
        }

        double CurvatureAt(double atM)
        {
            double fromM = atM - kind.ChordM;
            double toM = atM + kind.ChordM;
            if (toM > line.LengthM || guessed.Any(part => part.FromM < toM && part.ToM > fromM))
            {
                return 0;
            }

            double radians = line.TurnAt(atM, kind.ChordM);
            bool isStraight = Math.Abs(radians) < kind.ChordM / kind.WidestRadiusM;
            return isStraight || Math.Abs(radians) > CuspRadians ? 0 : radians / kind.ChordM;
        }
    }

    /// <summary>The chords blur where it is by their own length.</summary>
    private static Stretch? SharpestPart(List<Stretch> felt, Curve curve, RailwayKind kind)
    {
        Stretch[] sharp = [.. felt.Where(step => step.Value / curve.StartCurvature > Sharper)];
        if (sharp.Length == 0)
        {
            return null;
        }

        double radiusM = Math.Max(1 / sharp.Max(step => Math.Abs(step.Value)), kind.TightestRadiusM);
        double fromM = Math.Max(sharp[0].FromM - kind.ChordM, curve.FromM);
        return new Stretch(fromM, Math.Min(sharp[^1].ToM + kind.ChordM, curve.ToM), radiusM);
    }

    /// <summary>The chords feel a curve about half their length before it begins and after it ends.</summary>
    private static Curve Between(double feltFromM, double feltToM, double radians, RailwayKind kind)
    {
        double feltM = feltToM - feltFromM;
        double shortestM = Math.Max(feltM / 2, kind.TightestRadiusM * Math.Abs(radians));
        double lengthM = Math.Min(Math.Max(feltM - kind.ChordM, shortestM), feltM);
        double radiusM = Math.Max(Math.Round(lengthM / Math.Abs(radians)), kind.TightestRadiusM);
        double fromM = Math.Round(feltFromM + (feltM - lengthM) / 2, 2);
        double curvature = Math.Sign(radians) / radiusM;
        return new Curve(fromM, Math.Round(fromM + lengthM, 2), curvature, curvature);
    }
}
