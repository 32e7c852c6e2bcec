using System.Xml.Linq;
using AtoAdvisor.Core.Journeys;
using AtoAdvisor.Core.Model;
using AtoAdvisor.Formats.Lines;

namespace AtoAdvisor.Formats.Sfera;

/// <summary>
/// The signals that face a journey, permanent and temporary, and the speeds and power cuts that they order.
/// </summary>
internal sealed class SferaSignals
{
    private static readonly string[] OrdersLeftOut =
    [
        "StopBeforePassingSignal",
        "MaxSpeedAnnouncement",
        "AvoidSpeedRange",
    ];
    private readonly IReadOnlyList<Segment> _segments;
    private readonly Action<string> _note;
    private readonly Signal[] _signals;

    /// <param name="times">Those of the journey.</param>
    public SferaSignals(IReadOnlyList<Segment> segments, TimeWindow times, Action<string> note)
    {
        _segments = segments;
        _note = note;
        _signals = [.. segments.SelectMany(segment => Facing(segment, times)).OrderBy(signal => signal.FromM)];
        foreach (Signal signal in _signals)
        {
            foreach (string order in OrdersLeftOut.Where(signal.Orders))
            {
                note($"The signal at {signal.FromM:F0} m has {order}, which is left out.");
            }
        }
    }

    public bool HasTemporary => _signals.Any(signal => signal.IsTemporary);

    /// <summary>
    /// A speed without an end holds up to the next signal that surely orders another. A temporary one only ever lowers
    /// what the permanent ones order.
    /// </summary>
    public IEnumerable<Stretch> SpeedsMps(TrainCategory train)
    {
        double nextM = _segments[^1].EndM;
        double nextPermanentM = nextM;
        foreach (IGrouping<double, Signal> atOnePlace in _signals.Reverse().GroupBy(signal => signal.FromM))
        {
            Signal[] ordering =
            [
                .. atOnePlace.Where(signal => signal.SpeedMps is not null && signal.IsFor(train) != false),
            ];
            foreach (Signal signal in ordering)
            {
                double toM = signal.ToM ?? (signal.IsTemporary ? nextM : nextPermanentM);
                yield return new Stretch(signal.FromM, toM, signal.SpeedMps!.Value);
            }

            Signal[] sure = [.. ordering.Where(signal => signal.IsFor(train) == true)];
            nextM = sure.Length > 0 ? atOnePlace.Key : nextM;
            nextPermanentM = sure.Any(signal => !signal.IsTemporary) ? atOnePlace.Key : nextPermanentM;
        }
    }

    public IEnumerable<Extent> PowerCuts()
    {
        double? offM = null;
        foreach (Signal signal in _signals.Where(signal => signal.CutsPower is not null))
        {
            bool cuts = signal.CutsPower!.Value;
            if (cuts && signal.ToM is { } toM)
            {
                yield return new Extent(signal.FromM, toM);
                continue;
            }

            if (!cuts && offM is { } fromM)
            {
                yield return new Extent(fromM, signal.FromM);
            }

            offM = cuts ? offM ?? signal.FromM : null;
        }

        if (offM is { } openM)
        {
            _note($"The power goes off at {openM:F0} m, and no signal brings it on again. That section is left out.");
        }
    }

    /// <summary>A segment's own signal faces its nominal direction unless it says otherwise.</summary>
    private static bool Faces(XElement signal, Segment segment, bool isTemporary) =>
        signal.Text("directionOfApplicationOnSP") switch
        {
            "Nominal" => !segment.IsReversed,
            "Reverse" => segment.IsReversed,
            null => isTemporary || !segment.IsReversed,
            _ => true,
        };

    private IEnumerable<Signal> Facing(Segment segment, TimeWindow times)
    {
        IEnumerable<XElement> permanent = segment.Profile.Elements("SP_Points").Elements("Signal");
        foreach (
            XElement signal in permanent.Where(each =>
                each.Element("SignalInformation") is not null && Faces(each, segment, isTemporary: false)
            )
        )
        {
            yield return Place(signal, segment, isTemporary: false);
        }

        foreach (XElement signal in segment.Reference.Elements("TemporarySignalConstraints"))
        {
            if (
                signal.Text("temporarySignalConstraintType")?.Contains("cancel", StringComparison.OrdinalIgnoreCase)
                == true
            )
            {
                _note("The journey profile cancels a signal. What that signal orders is kept all the same.");
            }
            else if (!signal.IsInForce(times))
            {
                _note("A temporary signal that is not in force during the journey is left out.");
            }
            else if (Faces(signal, segment, isTemporary: true))
            {
                yield return Place(signal, segment, isTemporary: true);
            }
        }
    }

    private Signal Place(XElement signal, Segment segment, bool isTemporary)
    {
        double atM = segment.PositionM(signal.Element("Signal_ID") ?? signal);
        double fromM = ApplicationM(signal, "StartSignalApplication", segment) ?? atM;
        double? toM = ApplicationM(signal, "EndSignalApplication", segment);
        Signal placed = new(signal, fromM, toM > fromM ? toM : null, isTemporary);
        if (placed.Orders("MaxSpeed") && placed.SpeedMps is null)
        {
            _note($"The signal at {atM:F0} m orders a stop or no speed, which is left out.");
        }

        return placed;
    }

    /// <returns>Null if it is not given, or lies in a segment that the journey does not go on to.</returns>
    private double? ApplicationM(XElement signal, string name, Segment own)
    {
        if (signal.Element("SignalApplication")?.Element(name) is not { } place || place.Attribute("location") is null)
        {
            return null;
        }

        Segment? segment = place.Text("SP_ID") is { } id
            ? _segments.FirstOrDefault(each => each.StartM >= own.StartM && each.Profile.Text("SP_ID") == id)
            : own;
        return segment?.PositionM(place);
    }

    /// <param name="FromM">Where its order begins to hold.</param>
    private sealed record Signal(XElement Element, double FromM, double? ToM, bool IsTemporary)
    {
        public double? SpeedMps { get; } = Element.Descendants("MaxSpeed").Min(order => order.SpeedMps("speed"));

        /// <summary>True where the power goes off, false where it comes on, and null for any other signal.</summary>
        public bool? CutsPower =>
            Element.Descendants("PowerConstraint").FirstOrDefault()?.Text("powerConstraintInstruction") switch
            {
                "Main_Switch_Off" or "Pantograph_Down" or "Traction_Off" => true,
                "Main_Switch_On" or "Pantograph_Up" or "Traction_On" => false,
                _ => Element.Descendants("TractionTypeTransition").FirstOrDefault()?.Descendants("Powerless").Any(),
            };

        public bool Orders(string name) => Element.Descendants(name).Any(order => order.Value != "false");

        /// <returns>Null if it has conditions that are not known to be met.</returns>
        public bool? IsFor(TrainCategory train)
        {
            ILookup<bool, XElement> conditions = Element
                .Elements("SignalApplication")
                .Elements()
                .Where(part => part.Name != "StartSignalApplication" && part.Name != "EndSignalApplication")
                .ToLookup(part => part.Name == "SignalTrainCategory");
            bool?[] categories = [.. conditions[true].Elements().Select(train.IsOf)];
            if (categories.Length > 0 && categories.All(isOf => isOf == false))
            {
                return false;
            }

            bool isSure = !conditions[false].Any() && (categories.Length == 0 || categories.Contains(true));
            return isSure ? true : null;
        }
    }
}
