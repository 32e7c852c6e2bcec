using System.Xml.Linq;
using AtoAdvisor.Formats.Input;

namespace AtoAdvisor.Formats.Sfera;

/// <summary>
/// Names what a journey holds and a track has no place for. It lists what is used or harmless, so that a part of a
/// later version of the standard is named too.
/// </summary>
internal static class SferaOmissions
{
    private static readonly HashSet<string> Settled =
    [
        "TimingPoint",
        "Signal",
        "Balise",
        "BaliseGroup",
        "VirtualBalise",
        "Tunnel",
        "AxleLoadSpeedProfile",
        "Platform",
        "TAF_TAP_Location",
        "TAP_TAF_Location",
        "DecisiveGradient",
        "DecisiveGradientArea",
        "StaticSpeedProfile",
        "Gradient",
        "GradientAverage",
        "GradientSteepest",
        "Curves",
        "SuperElevation",
        "RatedVoltage",
        "CurrentLimitation",
        "ATP_Systems",
    ];

    public static void Tell(IReadOnlyList<Segment> segments, Action<string> note)
    {
        foreach (
            IGrouping<string, double> omitted in segments
                .SelectMany(OmittedIn)
                .GroupBy(each => each.What, each => each.AtM)
        )
        {
            string more = omitted.Count() > 1 ? $", and at {omitted.Count() - 1} more places" : "";
            note($"{Spelling.Shorten(omitted.Key)} is left out, at {omitted.Min():F0} m{more}.");
        }
    }

    private static IEnumerable<(string What, double AtM)> OmittedIn(Segment segment)
    {
        IEnumerable<XElement> parts = segment
            .Profile.Elements()
            .Where(list => list.Name.LocalName is "SP_Points" or "SP_Areas" or "SP_Characteristics")
            .Elements()
            .Where(part => !Settled.Contains(part.Name.LocalName));
        IEnumerable<XElement> caps = segment
            .Characteristic("CurrentLimitation")
            .Where(profile => profile.Elements().Any(step => step.Number("maxCurValue", 0, double.MaxValue) > 0));
        return
        [
            .. parts.Select(part => (part.Name.LocalName, PlaceM(part))),
            .. caps.Select(profile => ("A CurrentLimitation above 0", segment.StartM)),
            .. from constraint in segment.Constraints
            where !SferaLimits.IsRestriction(constraint)
            select ($"The constraint {constraint.Text("temporaryConstraintType")}", PlaceM(constraint)),
        ];

        double PlaceM(XElement part) =>
            part.Attribute("location") is null ? segment.Area(part, value: 0).FromM : segment.PositionM(part);
    }
}
