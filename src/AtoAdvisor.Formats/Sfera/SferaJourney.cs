using System.Xml.Linq;
using AtoAdvisor.Core.Journeys;
using AtoAdvisor.Core.Model;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.Formats.Lines;

namespace AtoAdvisor.Formats.Sfera;

/// <summary>A journey profile with the profiles that it cites, which may be in any of the files.</summary>
internal sealed class SferaJourney
{
    private readonly SferaProfiles _profiles;
    private readonly CurrentJourney _journey;
    private readonly XElement[] _trains;
    private readonly Action<string> _note;

    public SferaJourney(IEnumerable<string> paths, Action<string> note)
        : this([.. paths.Select(SafeXml.Load)], note) { }

    public SferaJourney(XElement[] roots, Action<string> note)
    {
        _profiles = new SferaProfiles(roots, note);
        _journey = _profiles.Journey();
        _trains =
        [
            .. _journey
                .References.Descendants("TrainCharacteristicsRef")
                .DistinctBy(train =>
                    (train.Text("TC_ID"), train.Text("TC_VersionMajor"), train.Text("TC_VersionMinor"))
                ),
        ];
        _note = note;
    }

    /// <summary>The position at which the first segment begins.</summary>
    public double StartM { get; init; }

    private string Name =>
        $"Train {Spelling.Shorten(_journey.Profile.Descendants("teltsi_OperationalTrainNumber").FirstOrDefault()?.Value ?? "")}".Trim();

    private string Credit
    {
        get
        {
            string? sender = _profiles
                .All("MessageHeader")
                .Select(header => header.Text("sourceDevice"))
                .FirstOrDefault();
            return $"The SFERA journey profile of {Name}{(sender is null ? "" : $", from {Spelling.Shorten(sender)}")}";
        }
    }

    /// <summary>With the temporary restrictions of the journey's times among its limits.</summary>
    public LineDraft Line() => Line(keepsRestrictionsApart: false);

    /// <summary>For a train that may run at any time, and so takes each restriction with its own times.</summary>
    public LineDraft LineWithoutRestrictions() => Line(keepsRestrictionsApart: true);

    private LineDraft Line(bool keepsRestrictionsApart)
    {
        List<Segment> segments = Segments();
        SferaCalls calls = new(segments, _note);
        LineDraft draft = new(Name, RailwayKind.Rail)
        {
            Stops = calls.Stops,
            Calls = calls.Rows,
            Sources = [Credit],
        };
        TrainCategory[] trains =
        [
            .. _trains.DefaultIfEmpty().Select(train => new TrainCategory(_profiles.TrainFeatures(train))),
        ];
        SferaTrack track = new(draft, _note);
        track.Add(
            segments,
            trains,
            keepsRestrictionsApart ? calls.Times with { LatestS = double.PositiveInfinity } : calls.Times
        );
        if (!keepsRestrictionsApart)
        {
            track.AddRestrictions(segments, calls.Times);
        }

        AssumeEntrySpeed(draft);
        return draft;
    }

    /// <param name="own">The vehicle's file, where there is one. It gives whatever the profiles do not.</param>
    public (Train Train, string Source)? Train(Train? own = null)
    {
        XElement? reference = _trains.FirstOrDefault();
        XElement? features = _profiles.TrainFeatures(reference);
        if (_trains.Length > 1)
        {
            _note("The train's characteristics change on the way. The first are taken for the whole journey.");
        }

        SferaTrain described = new(features, reference, _note);
        return (own is null ? described.Build(Name) : described.Amend(own)) is { } train ? (train, Credit) : null;
    }

    /// <summary>A profile does not say how fast the train comes in, but its first two times nearly do.</summary>
    private void AssumeEntrySpeed(LineDraft draft)
    {
        const double MostOfLimit = 0.9;
        TimetableRow first = draft.Calls[0];
        TimetableRow next = draft.Calls[1];
        double? runningS =
            next.LatestArrival?.Nearest(0, TimeZoneInfo.Utc) - first.LatestArrival?.Nearest(0, TimeZoneInfo.Utc);
        double? limitMps = draft
            .LimitsMps.Concat(draft.RestrictionsMps)
            .Where(limit => limit.ToM > first.PositionM && limit.FromM < next.PositionM)
            .Min(limit => (double?)limit.Value);
        if (!first.IsStop && runningS > 0 && limitMps is not null)
        {
            double meanMps = (next.PositionM - first.PositionM) / runningS.Value;
            double entryKmh = Math.Floor(Units.ToKmh(Math.Min(meanMps, MostOfLimit * limitMps.Value)));
            draft.Calls[0] = first with { MinSpeedMps = Units.FromKmh(entryKmh) };
            _note(
                $"The train is taken to come in at {entryKmh} km/h, by its first two times. "
                    + "That is min_speed_kmh in the timetable."
            );
        }
    }

    private List<Segment> Segments()
    {
        List<Segment> segments = _profiles.Lay(_journey.References, StartM);
        return segments.Count > 0
            ? segments
            : throw new InputException(_journey.Profile.Place(), "the journey profile cites no segment profile.");
    }
}
