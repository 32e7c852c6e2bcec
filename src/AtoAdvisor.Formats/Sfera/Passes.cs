using System.Xml.Linq;

namespace AtoAdvisor.Formats.Sfera;

/// <summary>A journey that reverses or loops passes a segment more than once. This tells its passes apart.</summary>
internal static class Passes
{
    private static readonly string[] TimeNames =
    [
        "TP_latestArrivalTime",
        "TP_PlannedLatestArrivalTime",
        "departureTime",
    ];

    /// <summary>Where a reference of a later issue lies among the known ones. Of several, the nearest in time is meant.</summary>
    public static int? Find(XElement[] known, XElement[] issue, int index)
    {
        int[] alike = [.. Enumerable.Range(0, known.Length).Where(each => AreAlike(known[each], issue[index]))];
        return alike switch
        {
            [] => null,
            [int only] => only,
            _ => alike.MinBy(each => Math.Abs(TimeNear(known, each) - TimeNear(issue, index))),
        };
    }

    private static bool AreAlike(XElement one, XElement other) =>
        SferaProfiles.IsSameSegment(one, other) && Segment.Reverses(one) == Segment.Reverses(other);

    /// <summary>The first that is given from that segment on, or else the last before it.</summary>
    private static double TimeNear(XElement[] references, int index) =>
        Times(references[index..]).Concat(Times(references[..index]).Reverse()).FirstOrDefault();

    private static IEnumerable<double> Times(XElement[] references) =>
        references
            .Elements("TimingPointConstraints")
            .DescendantsAndSelf()
            .SelectMany(timing => TimeNames.Select(timing.TimeS))
            .OfType<double>();
}
