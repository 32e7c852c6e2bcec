using System.Xml.Linq;
using AtoAdvisor.Core.Journeys;
using AtoAdvisor.Core.Model;
using AtoAdvisor.Formats.Lines;

namespace AtoAdvisor.Formats.Sfera;

/// <summary>Adds what segment profiles say of the track to a line.</summary>
internal sealed class SferaTrack(LineDraft draft, Action<string> note)
{
    private const string HasTemporary =
        "The journey's temporary restrictions are part of the limits, so the track is for this journey alone.";

    private const double SteepestPermil = 150;

    /// <summary>The standard's largest. Senders write more for straight track.</summary>
    private const double WidestRadiusM = 65535;
    private const double TightestRadiusM = 10;

    /// <param name="trains">The limits hold for all of them, where the train changes on the way.</param>
    /// <param name="times">Those of the journey.</param>
    public void Add(IReadOnlyList<Segment> segments, IReadOnlyList<TrainCategory> trains, TimeWindow times)
    {
        SferaLimits[] limits = [.. trains.Select(train => new SferaLimits(draft, train, note))];
        SferaSignals signals = new(segments, times, note);

        foreach (Segment segment in segments)
        {
            AddProfiles(segment);
            Array.ForEach(limits, each => each.AddPermanent(segment));

            draft.TunnelsM2.AddRange(
                from area in segment.Areas
                where area.Name == "Tunnel"
                select segment.Area(area, CrossSectionM2(area))
            );
        }

        draft.RestrictionsMps.AddRange(trains.SelectMany(signals.SpeedsMps));
        draft.NeutralSections.AddRange(signals.PowerCuts());
        SferaOmissions.Tell(segments, note);
        if (signals.HasTemporary)
        {
            draft.Assumptions.Add(HasTemporary);
        }
    }

    /// <summary>Those that are in force at any time of the journey become limits.</summary>
    public void AddRestrictions(IReadOnlyList<Segment> segments, TimeWindow times)
    {
        foreach ((Stretch zone, XElement constraint) in SferaLimits.Temporary(segments, note))
        {
            if (!constraint.IsInForce(times))
            {
                note("A temporary restriction that is not in force during the journey is left out.");
                continue;
            }

            draft.RestrictionsMps.Add(zone);
            if (!draft.Assumptions.Contains(HasTemporary))
            {
                draft.Assumptions.Add(HasTemporary);
            }
        }
    }

    /// <summary>The direction carries the sign.</summary>
    private static double Slope(XElement step) =>
        step.Required("gradientValue", 0, SteepestPermil)
        / step.Text("gradientDirection") switch
        {
            "Uphill" => 1000,
            "Downhill" => -1000,
            _ => throw step.Fault("gradientDirection", "it should be Uphill or Downhill."),
        };

    private static double? Curvature(XElement step) =>
        step.Required("curveRadius", 0, double.MaxValue) is >= TightestRadiusM and <= WidestRadiusM and double radiusM
            ? (step.Text("curveDirection") == "Right" ? -1 : 1) / radiusM
            : null;

    private void AddProfiles(Segment segment)
    {
        int sign = segment.IsReversed ? -1 : 1;

        // Before version 3.00, the gradient had the second name.
        draft.Slopes.AddRange(Steps(step => sign * Slope(step), "Gradient", "GradientAverage"));
        draft.Curves.AddRange(
            Stretches
                .Lowest(Steps(step => sign * Curvature(step), "Curves"))
                .Select(curve => new Curve(curve.FromM, curve.ToM, curve.Value, curve.Value))
        );
        draft.NeutralSections.AddRange(
            Steps(step => step.Number("maxCurValue", 0, double.MaxValue) == 0 ? 0 : null, "CurrentLimitation")
                .Select(section => new Extent(section.FromM, section.ToM))
        );

        IEnumerable<Stretch> Steps(Func<XElement, double?> read, params string[] names) =>
            segment.Characteristic(names).SelectMany(profile => segment.Steps(profile, read));
    }

    private double CrossSectionM2(XElement tunnel)
    {
        if (tunnel.Number("tunnelFactor", 0, 1e4) is > 0 and double givenM2)
        {
            return givenM2;
        }

        note($"A tunnel without a cross section is taken to have {draft.Kind.TunnelM2} m² for each track.");
        return draft.Kind.TunnelM2 * (tunnel.Text("tunnelCategory") is "DoubleTrack" or "Wide-crossSection" ? 2 : 1);
    }
}
