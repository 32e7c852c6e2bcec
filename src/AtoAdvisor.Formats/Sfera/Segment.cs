using System.Xml.Linq;
using AtoAdvisor.Formats.Lines;

namespace AtoAdvisor.Formats.Sfera;

/// <summary>A segment profile at its place in a journey.</summary>
/// <param name="Reference">The journey profile's element for it.</param>
internal sealed record Segment(XElement Reference, XElement Profile, double StartM)
{
    /// <summary>Locations are rounded to metres, and the length need not be.</summary>
    public const double RoundingM = 1;

    private const double LongestM = 1e6;

    public double LengthM { get; } = Profile.Required("SP_Length", 0, LongestM);

    public double EndM => StartM + LengthM;

    public bool IsReversed => Reverses(Reference);

    public IEnumerable<XElement> Areas => Profile.Elements("SP_Areas").Elements();

    public IEnumerable<XElement> Constraints => Reference.Elements("TemporaryConstraints");

    public static bool Reverses(XElement reference) => reference.Text("SP_Direction") == "Reverse";

    /// <summary>Along the journey.</summary>
    public double PositionM(XElement point) => PositionM(point.Required("location", 0, LengthM + RoundingM));

    /// <summary>A step function: one element whose name ends in Start, and then its changes.</summary>
    /// <param name="read">Null leaves a step open.</param>
    public IEnumerable<Stretch> Steps(XElement profile, Func<XElement, double?> read)
    {
        (double AtM, XElement Element)[] steps =
        [
            .. profile
                .Elements()
                .Where(step =>
                    step.Name.LocalName.EndsWith("Start", StringComparison.Ordinal)
                    || step.Name.LocalName.EndsWith("Change", StringComparison.Ordinal)
                )
                .Select(step => (AtM: step.Number("location", 0, LongestM) ?? 0, Element: step))
                .OrderBy(step => step.AtM),
        ];
        for (int i = 0; i < steps.Length; i++)
        {
            double toM = Math.Min(i + 1 < steps.Length ? steps[i + 1].AtM : LengthM, LengthM);
            if (toM > steps[i].AtM && read(steps[i].Element) is { } value)
            {
                yield return Between(steps[i].AtM, toM, value);
            }
        }
    }

    /// <summary>The part of an area or a constraint that lies in this segment.</summary>
    public Stretch Area(XElement area, double value)
    {
        string? qualifier = area.Text("startEndQualifier");
        double? fromM = qualifier is "Ends" or "WholeSP" ? null : area.Number("startLocation", 0, LongestM);
        double? toM = qualifier is "Starts" or "WholeSP" ? null : area.Number("endLocation", 0, LongestM);
        return Between(fromM ?? 0, toM ?? LengthM, value);
    }

    public IEnumerable<XElement> Characteristic(params string[] names) =>
        Profile.Elements("SP_Characteristics").Elements().Where(profile => names.Contains(profile.Name.LocalName));

    private double PositionM(double locationM)
    {
        double withinM = Math.Min(locationM, LengthM);
        return StartM + (IsReversed ? LengthM - withinM : withinM);
    }

    private Stretch Between(double oneM, double otherM, double value) =>
        new(Math.Min(PositionM(oneM), PositionM(otherM)), Math.Max(PositionM(oneM), PositionM(otherM)), value);
}
