using System.Xml.Linq;
using AtoAdvisor.Core.Advising;
using AtoAdvisor.Core.Estimation;
using AtoAdvisor.Core.Model;

namespace AtoAdvisor.Formats.Sfera.Live;

/// <summary>What the train tells the ground of itself. What it does not know is left out.</summary>
internal static class StatusReport
{
    private const double MarginSigmas = 3;

    /// <param name="route">The one that the advice is for.</param>
    public static XElement Of(XElement train, SferaRoute? route, Advice? advice)
    {
        Motion? motion = route is { HasJourney: true } ? advice?.Motion : null;
        return new XElement(
            "B2G_StatusReport",
            motion is { } known ? new XAttribute("trainMoving", !known.IsAtRest) : null,
            train,
            motion is { } placed ? PositionOf(placed, route!) : null,
            motion is { } from && advice!.Guidance is { } guidance
                ? Forecast(from.PositionM, guidance.Stop, route!)
                : null,
            route is { HasJourney: true, Version: { } version }
                ? new XElement("JP_InUse", new XAttribute("JP_Version", version))
                : null
        );
    }

    private static XElement PositionOf(Motion motion, SferaRoute route)
    {
        // A train at a terminus may stand a little beyond the last segment.
        Segment segment = route.Segments.LastOrDefault(each => each.StartM <= motion.PositionM) ?? route.Segments[0];
        double alongM = Math.Clamp(motion.PositionM - segment.StartM, 0, segment.LengthM);
        double marginM = Math.Ceiling(
            MarginSigmas * motion.PositionSigmaM + Math.Abs(motion.PositionM - segment.StartM - alongM)
        );
        return new XElement(
            "PositionSpeed",
            segment.Reference.Attribute("SP_ID"),
            new XAttribute("location", Math.Round(segment.IsReversed ? segment.LengthM - alongM : alongM)),
            new XAttribute("speed", Math.Round(Units.ToKmh(motion.SpeedMps))),
            new XAttribute("location_PositiveErrorMargin", marginM),
            new XAttribute("location_NegativeErrorMargin", marginM),
            segment.Reference.Element("SP_Zone")
        );
    }

    private static XElement? Forecast(double positionM, NextStop stop, SferaRoute route)
    {
        IEnumerable<XElement> nearestFirst =
            from segment in route.Segments
            let cited = segment
                .Reference.Descendants("TP_ID_Reference")
                .Select(reference => reference.Text("TP_ID"))
                .ToHashSet()
            from point in segment.Profile.Elements("SP_Points").Elements("TimingPoint")
            where cited.Contains(point.Text("TP_ID"))
            orderby Math.Abs(segment.PositionM(point) - positionM - stop.InM)
            select new XElement(
                "TimingPointEstimation",
                point.Attribute("TP_ID"),
                new XAttribute("forecastedArrival", SferaMessage.Time(stop.ExpectedS)),
                segment.Reference.Element("SP_Zone")
            );

        return double.IsFinite(stop.ExpectedS) ? nearestFirst.FirstOrDefault() : null;
    }
}
