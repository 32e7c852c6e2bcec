using System.Xml;
using System.Xml.Linq;
using AtoAdvisor.Core.Journeys;
using AtoAdvisor.Core.Model;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.Formats.Sfera.Live;
using AtoAdvisor.HilSim.Scenarios;

namespace AtoAdvisor.HilSim.Sfera;

/// <summary>
/// Writes a scenario's line, times and train as SFERA profiles. Positions are kept, so the first segment begins at
/// 0.
/// </summary>
internal sealed class ProfileWriter
{
    private const double SegmentM = 4000;
    private const string Zone = "0099";

    private static readonly Step Nothing = new(double.NegativeInfinity, 0);

    private readonly Scenario _scenario;
    private readonly IReadOnlyList<Call> _calls;
    private readonly int _segments;

    /// <exception cref="InputException">SFERA's journeys cannot say what this one does.</exception>
    public ProfileWriter(Scenario scenario)
    {
        _scenario = scenario;
        _calls = scenario.Timetable.Near(Timetable.AnyDayS).Calls;
        if (
            _calls[0].PositionM < 0
            || _calls.Zip(_calls.Skip(1)).Any(pair => pair.Second.PositionM <= pair.First.PositionM)
        )
        {
            throw new InputException(
                $"For a SFERA session, '{scenario.Name}' must run along its track's axis without turning back, and from 0 or beyond."
            );
        }

        _segments = SegmentOf(_calls[^1].PositionM) + 1;
    }

    public XElement Train =>
        new(
            "TrainCharacteristics",
            TrainKey,
            new XElement(
                "TC_Features",
                new XAttribute("trainWeight", Math.Round(_scenario.Train.MassKg / 1e3)),
                new XAttribute("trainLength", Math.Round(_scenario.Train.LengthM))
            )
        );

    private static object[] TrainKey =>
        [new XAttribute("TC_ID", "set"), new XAttribute("TC_VersionMajor", 1), new XElement("TC_RU_ID", Zone)];

    private Track Track => _scenario.Track;

    /// <param name="calls">Those of the scenario, with the times that hold now.</param>
    public XElement Journey(
        XElement train,
        int version,
        IReadOnlyList<Call> calls,
        IEnumerable<ImposedRestriction> restrictions
    ) =>
        new(
            "JourneyProfile",
            new XAttribute("JP_Status", "Overwrite"),
            new XAttribute("JP_Version", version),
            train,
            Enumerable
                .Range(0, _segments)
                .Select(segment => new XElement(
                    "SegmentProfileReference",
                    Key(segment),
                    PointsIn(segment).Select(call => Timing(call, calls[call])),
                    restrictions.Select(restriction => Constraint(restriction, segment)),
                    segment == 0
                        ? new XElement("TrainCharacteristicsRef", new XAttribute("location", 0), TrainKey)
                        : null
                ))
        );

    /// <returns>Null for an id that is none of its segments'.</returns>
    public XElement? Segment(string? id)
    {
        if (!int.TryParse(id, out int segment) || segment < 0 || segment >= _segments)
        {
            return null;
        }

        return new XElement(
            "SegmentProfile",
            new XAttribute("SP_Length", SegmentM),
            Key(segment),
            new XElement("SP_Points", PointsIn(segment).Select(call => Point(call, segment))),
            new XElement(
                "SP_Areas",
                Track.Tunnels.Select(tunnel =>
                    Area(
                        "Tunnel",
                        tunnel.FromM,
                        tunnel.ToM,
                        segment,
                        new XAttribute("tunnelFactor", tunnel.CrossSectionM2)
                    )
                )
            ),
            new XElement(
                "SP_Characteristics",
                Steps("StaticSpeedProfile", "StaticSpeedProfile", segment, Track.SpeedLimitsMps.Steps, limitMps =>
                    [new("SSP_Speed", Kmh(limitMps))]
                ),
                Steps("Gradient", "Gradient", segment, Track.Slopes.Steps, Gradient),
                Steps("Curves", "Curve", segment, Track.Curves.SelectMany(RadiusSteps).Prepend(Nothing), radiusM =>
                    [new("curveRadius", radiusM)]
                ),
                Steps(
                    "CurrentLimitation",
                    "CurrentLimitation",
                    segment,
                    Track.NeutralSections.SelectMany(PowerSteps).Prepend(Nothing),
                    isOff => isOff > 0 ? [new("maxCurValue", 0)] : []
                )
            )
        );
    }

    private static int SegmentOf(double positionM) => (int)(positionM / SegmentM);

    private static double Kmh(double speedMps) => Math.Floor(Math.Round(Units.ToKmh(speedMps), 3));

    private static object[] Key(int segment) =>
        [
            new XAttribute("SP_ID", segment),
            new XAttribute("SP_VersionMajor", 1),
            new XElement("SP_Zone", new XElement("IM_ID", Zone)),
        ];

    private static XAttribute? Time(string name, double timeS) =>
        double.IsFinite(timeS) ? new XAttribute(name, SferaMessage.Time(timeS)) : null;

    private static XAttribute? Duration(string name, double seconds) =>
        double.IsFinite(seconds)
            ? new XAttribute(name, XmlConvert.ToString(TimeSpan.FromSeconds(Math.Round(seconds))))
            : null;

    private static XAttribute[] Gradient(double slope) =>
        [
            new("gradientValue", Math.Round(1000 * Math.Abs(slope), 3)),
            new("gradientDirection", slope < 0 ? "Downhill" : "Uphill"),
        ];

    /// <summary>A radius of 0 is straight track.</summary>
    private static Step[] RadiusSteps(Curve curve)
    {
        double radiusM = Math.Round(2 / (Math.Abs(curve.StartCurvature) + Math.Abs(curve.EndCurvature)));
        return [new(curve.FromM, double.IsFinite(radiusM) ? radiusM : 0), new(curve.ToM, 0)];
    }

    private static Step[] PowerSteps(Extent section) => [new(section.FromM, 1), new(section.ToM, 0)];

    private static XElement Timing(int index, Call call) =>
        new(
            "TimingPointConstraints",
            new XAttribute("TP_StopSkipPass", call.IsStop ? "Stopping_Point" : "Passing_Point"),
            Time("TP_latestArrivalTime", call.Arrival.LatestS),
            Duration("arrivalWindow", call.Arrival.LatestS - call.Arrival.EarliestS),
            new XElement("TimingPointReference", new XElement("TP_ID_Reference", new XAttribute("TP_ID", index))),
            call.IsStop && Time("departureTime", call.Departure.EarliestS) is { } departure
                ? new XElement("StoppingPointDepartureDetails", departure, Duration("minimumDwellTime", call.MinDwellS))
                : null
        );

    private static XElement? Constraint(ImposedRestriction restriction, int segment) =>
        restriction.Zone is { } zone && zone.Binds(Direction.Along)
            ? Area(
                "TemporaryConstraints",
                zone.FromM,
                zone.ToM,
                segment,
                new XAttribute("temporaryConstraintType", "ASR"),
                Time("startTime", restriction.Valid.EarliestS),
                Time("endTime", restriction.Valid.LatestS),
                new XElement(
                    "AdditionalSpeedRestriction",
                    new XAttribute("ASR_Speed", Kmh(zone.SpeedMps)),
                    new XAttribute("ASR_Front", false)
                )
            )
            : null;

    /// <returns>The part of it in a segment, if there is one.</returns>
    private static XElement? Area(string name, double fromM, double toM, int segment, params object?[] content)
    {
        double startM = Math.Max(fromM - segment * SegmentM, 0);
        double endM = Math.Min(toM - segment * SegmentM, SegmentM);
        return endM > startM
            ? new XElement(
                name,
                new XAttribute("startEndQualifier", "StartsEnds"),
                new XAttribute("startLocation", startM),
                new XAttribute("endLocation", endM),
                content
            )
            : null;
    }

    /// <param name="steps">In rising order. The first one's value also holds before it.</param>
    private static XElement Steps(
        string profile,
        string step,
        int segment,
        IEnumerable<Step> steps,
        Func<double, XAttribute[]> write
    )
    {
        double startM = segment * SegmentM;
        Step[] all = [.. steps];
        double first = all.LastOrDefault(each => each.FromM <= startM, all.FirstOrDefault()).Value;
        IEnumerable<XElement> changes =
            from each in all
            where each.FromM > startM && each.FromM < startM + SegmentM
            select new XElement($"{step}Change", new XAttribute("location", each.FromM - startM), write(each.Value));

        return new XElement(profile, new XElement($"{step}Start", write(first)), changes);
    }

    private IEnumerable<int> PointsIn(int segment) =>
        Enumerable.Range(0, _calls.Count).Where(call => SegmentOf(_calls[call].PositionM) == segment);

    private XElement Point(int call, int segment) =>
        new(
            "TimingPoint",
            new XAttribute("TP_ID", call),
            new XAttribute("location", _calls[call].PositionM - segment * SegmentM),
            new XElement("TP_Name", new XAttribute("name", _calls[call].Name))
        );
}
