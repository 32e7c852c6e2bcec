using System.Text;
using System.Xml.Linq;
using AtoAdvisor.Core.Advising;
using AtoAdvisor.Core.Journeys;
using AtoAdvisor.Core.Model;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.Formats.Journals;
using AtoAdvisor.Formats.Lines;
using AtoAdvisor.Formats.Tracks;
using AtoAdvisor.Formats.Trains;

namespace AtoAdvisor.Formats.Sfera.Live;

/// <summary>
/// One issue of a train's journey, checked and ready to be driven. It is read from the form in which it is stored.
/// </summary>
public sealed class SferaRoute
{
    private const string Format = "ato-sfera";
    private const int FormatVersion = 1;
    private const string Place = "The ground's journey";

    private readonly XElement _stored;
    private readonly Laid? _laid;

    private SferaRoute(XElement stored)
    {
        _stored = stored;
        Holdings = new Holdings(SferaTrainId.Read(stored.Text("train") ?? "", stored.Place()))
        {
            Journey = stored.Element("JourneyProfile"),
            Profiles = [.. stored.Elements().Where(profile => profile.Name != "JourneyProfile")],
        };

        Axis = stored.Text("axis") ?? "";
        double startM = stored.Required("start_m", -Limits.PositionM, Limits.PositionM);
        Segments = Lay(Holdings, startM);
        _laid = Holdings.IsValid ? Build(new SferaJourney([stored], Note) { StartM = startM }) : null;
    }

    public SferaTrainId Train => Holdings.Train;

    /// <summary>Null without a journey, and for one whose sender gives none.</summary>
    public double? Version => Holdings.Version;

    /// <summary>Issues that have the same one mean the same place by a position.</summary>
    public string Axis { get; }

    /// <summary>The ground has sent one, and not taken it back.</summary>
    public bool HasJourney => _laid is not null;

    /// <summary>What was assumed or left out.</summary>
    public List<string> Notes { get; } = [];

    /// <summary>Restrictions that cannot be kept to, which the operator must hear of.</summary>
    public List<string> Faults { get; } = [];

    internal Holdings Holdings { get; }

    internal IReadOnlyList<Segment> Segments { get; } = [];

    public static SferaRoute None(SferaTrainId train) => Of(new Holdings(train), NewAxis(), startM: 0);

    /// <exception cref="InputException">The file is damaged.</exception>
    public static SferaRoute Read(string path)
    {
        XElement stored = SafeXml.Load(path, PackedFile.Read(path));
        bool isKnown = stored.Text("format") == Format && stored.Required("version", 1, int.MaxValue) <= FormatVersion;
        return isKnown
            ? new SferaRoute(stored)
            : throw new InputException(path, $"is not of the format '{Format}' up to version {FormatVersion}.");
    }

    public void Write(string path) => PackedFile.Write(path, Encoding.UTF8.GetBytes(_stored.ToString()));

    /// <summary>The vehicle's own setup, with this journey and with what it says of the train.</summary>
    public AdvisorSetup SetUp(AdvisorSetup vehicle) =>
        _laid is not { } laid
            ? vehicle
            : vehicle with
            {
                Track = laid.Line.Track,
                Timetable = laid.Line.Timetable,
                Train = TrainOver(laid.Journey, vehicle.Train),
                Restrictions = laid.Restrictions,
                Route = $"{laid.Line.Track.Stops[0].Name} to {laid.Line.Track.Stops[^1].Name}",
            };

    /// <summary>
    /// The next issue. Of the segments that it shares with this one, the last that the train has reached stays where it
    /// is, or else the first.
    /// </summary>
    /// <param name="own">The vehicle's file, with which it must make a train.</param>
    /// <exception cref="InputException">It makes no journey.</exception>
    internal SferaRoute Next(Holdings holdings, Train own, double? trainM)
    {
        List<Segment> laidFromZero = Lay(holdings, startM: 0);
        XElement[] before = [.. Segments.Select(segment => segment.Reference)];
        XElement[] after = [.. laidFromZero.Select(segment => segment.Reference)];
        (double KnownM, double ShiftM)[] shared =
        [
            .. from index in Enumerable.Range(0, after.Length)
            let known = Passes.Find(before, after, index)
            where known is not null
            select (Segments[known.Value].StartM, Segments[known.Value].StartM - laidFromZero[index].StartM),
        ];

        double startM = shared.LastOrDefault(each => each.KnownM <= trainM, shared.FirstOrDefault()).ShiftM;
        SferaRoute next = Of(holdings, shared.Length > 0 ? Axis : NewAxis(), startM);
        if (shared.Any(each => Math.Abs(each.ShiftM - startM) > Segment.RoundingM))
        {
            next.Note(
                "The new route moves some known segments on the axis. Commanded positions stay as they were given."
            );
        }

        if (next._laid is { } laid)
        {
            TrainOver(laid.Journey, own);
        }

        return next;
    }

    private static string NewAxis() => Guid.NewGuid().ToString("N");

    private static SferaRoute Of(Holdings holdings, string axis, double startM)
    {
        XElement stored = new(
            "SFERA_Holdings",
            new XAttribute("format", Format),
            new XAttribute("version", FormatVersion),
            new XAttribute("train", holdings.Train),
            new XAttribute("axis", axis),
            new XAttribute("start_m", startM),
            holdings.Journey is { } journey ? new XElement(journey) : null,
            holdings.Profiles
        );

        return new SferaRoute(SafeXml.Load(Place, Encoding.UTF8.GetBytes(stored.ToString())));
    }

    /// <summary>A journey that was taken back before its segments had come has none.</summary>
    private static List<Segment> Lay(Holdings holdings, double startM)
    {
        SferaProfiles profiles = new(holdings.Profiles, note: _ => { });
        return holdings.References.All(reference => profiles.FindSegment(reference) is not null)
            ? profiles.Lay(holdings.References, startM)
            : [];
    }

    /// <summary>Like the track, it goes through its file's form. That checks it, and a journal's copy is then exact.</summary>
    private static Train TrainOver(SferaJourney journey, Train own)
    {
        Train train = journey.Train(own)!.Value.Train;
        return TrainFile.Read(JsonInput.Parse(TrainOutput.Json(train, source: null), Place), Place);
    }

    private static WrittenTime? Written(double? timeS) => timeS is { } known ? WrittenTime.FromUnix(known) : null;

    private void Note(string note)
    {
        if (!Notes.Contains(note))
        {
            Notes.Add(note);
        }
    }

    private Laid Build(SferaJourney journey)
    {
        AssembledLine line = new LineAssembler(journey.LineWithoutRestrictions(), givenLimitMps: null, Note).Build();
        line = line with { Track = TrackFile.Read(JsonInput.Parse(TrackOutput.Json(line.Track), Place), Place) };
        RestrictCommand[] restrictions =
        [
            .. SferaLimits
                .Temporary(Segments, Faults.Add)
                .Select(
                    (each, index) =>
                        new RestrictCommand(
                            $"sfera-{index + 1}",
                            new Restriction(each.Zone.FromM, each.Zone.ToM, each.Zone.Value),
                            Written(each.Constraint.TimeS("startTime")),
                            Written(each.Constraint.TimeS("endTime"))
                        )
                ),
        ];

        return restrictions.Length <= Limits.ListedRestrictions
            ? new Laid(journey, line, restrictions)
            : throw new InputException(
                $"The journey has more restrictions than the limit of {Limits.ListedRestrictions}."
            );
    }

    private sealed record Laid(SferaJourney Journey, AssembledLine Line, RestrictCommand[] Restrictions);
}
