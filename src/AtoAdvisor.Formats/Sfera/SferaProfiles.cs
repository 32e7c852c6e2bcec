using System.Xml.Linq;
using AtoAdvisor.Formats.Input;

namespace AtoAdvisor.Formats.Sfera;

/// <summary>A journey profile as it stands after its updates.</summary>
/// <param name="Profile">The latest that counts.</param>
/// <param name="References">To its segments, in their order.</param>
internal sealed record CurrentJourney(XElement Profile, XElement[] References);

/// <summary>The profiles in some messages, found by their ids and versions and never by their order.</summary>
internal sealed class SferaProfiles
{
    private readonly XElement[] _roots;
    private readonly Action<string> _note;
    private readonly ILookup<string?, XElement> _segments;

    public SferaProfiles(XElement[] roots, Action<string> note)
    {
        _roots = roots;
        _note = note;
        _segments = All("SegmentProfile").ToLookup(profile => profile.Text("SP_ID"));
    }

    public IEnumerable<XElement> All(string name) => _roots.SelectMany(root => root.DescendantsAndSelf(name));

    public CurrentJourney Journey()
    {
        XElement[] all = [.. All("JourneyProfile")];
        if (all.Length == 0)
        {
            throw new InputException(_roots[0].Place(), "has no JourneyProfile. Give the file that has it too.");
        }

        XElement[] issues =
        [
            .. all.Where(journey => TrainOf(journey) == TrainOf(all[^1]))
                .OrderBy(journey => journey.Number("JP_Version", 0, double.MaxValue)),
        ];
        if (issues.Length < all.Length)
        {
            _note("The sources have the journey profiles of several trains. The last one's is taken.");
        }

        if (issues.Length > 1)
        {
            _note($"The train has {issues.Length} journey profiles. They count in the order of their versions.");
        }

        return issues.Aggregate((CurrentJourney?)null, After)
            ?? throw issues[^1].Fault("JP_Status", $"the sender marks it as {issues[^1].Text("JP_Status")}.");
    }

    /// <summary>One after the other, from a position on.</summary>
    public List<Segment> Lay(IEnumerable<XElement> references, double startM)
    {
        List<Segment> segments = [];
        foreach (XElement reference in references)
        {
            segments.Add(new Segment(reference, ProfileOf(reference), segments.LastOrDefault()?.EndM ?? startM));
        }

        return segments;
    }

    private XElement ProfileOf(XElement reference)
    {
        string id = Spelling.Shorten(reference.Text("SP_ID"));
        XElement profile = FindSegment(reference)
            ?? throw reference.Fault(
                "SP_ID",
                $"no source has the segment profile '{id}' of this zone and version. Give the file that has it too."
            );
        return profile.Text("SP_Status") == "Invalid"
            ? throw profile.Fault("SP_Status", $"the sender marks '{id}' as Invalid.")
            : profile;
    }

    public XElement? FindSegment(XElement reference) =>
        Cited(_segments[reference.Text("SP_ID")].Where(each => IsSameSegment(each, reference)), reference, "SP");

    public XElement? FindTrain(XElement reference)
    {
        string? owner = reference.Element("TC_RU_ID")?.Value;
        IEnumerable<XElement> named = All("TrainCharacteristics")
            .Where(train =>
                train.Text("TC_ID") == reference.Text("TC_ID") && Agree(train.Element("TC_RU_ID")?.Value, owner)
            );
        return Cited(named, reference, "TC");
    }

    /// <summary>In whatever version.</summary>
    public static bool IsSameSegment(XElement one, XElement other) =>
        one.Text("SP_ID") == other.Text("SP_ID") && ZoneOf(one) == ZoneOf(other);

    /// <summary>An update replaces the segments from its first to its last.</summary>
    /// <returns>Null if it does not begin on the known ones.</returns>
    public static XElement[]? Spliced(XElement[] known, XElement[] update)
    {
        if (update.Length == 0)
        {
            return known;
        }

        if (Passes.Find(known, update, index: 0) is not { } first)
        {
            return null;
        }

        XElement[] rest = known[first..];
        XElement[] after = Passes.Find(rest, update, update.Length - 1) is { } last ? rest[(last + 1)..] : [];
        return [.. known[..first], .. update, .. after];
    }

    /// <param name="reference">Null if the journey cites no train.</param>
    public XElement? TrainFeatures(XElement? reference)
    {
        if (reference is null)
        {
            return All("TrainCharacteristics").FirstOrDefault()?.Element("TC_Features");
        }

        XElement? cited = FindTrain(reference);
        if (cited is null)
        {
            _note(
                $"No source has the train characteristics '{Spelling.Shorten(reference.Text("TC_ID"))}' of the cited version."
            );
        }

        return cited?.Element("TC_Features");
    }

    /// <summary>Where the reference leaves a part of the version open, the newest is meant.</summary>
    private static XElement? Cited(IEnumerable<XElement> profiles, XElement reference, string kind)
    {
        (double? major, double? minor) = VersionOf(reference, kind);
        return profiles
            .Where(profile =>
                Agree(VersionOf(profile, kind).Major, major) && Agree(VersionOf(profile, kind).Minor, minor)
            )
            .OrderBy(profile => VersionOf(profile, kind))
            .LastOrDefault();
    }

    private static (double? Major, double? Minor) VersionOf(XElement profile, string kind) =>
        (
            profile.Number($"{kind}_VersionMajor", 0, double.MaxValue),
            profile.Number($"{kind}_VersionMinor", 0, double.MaxValue)
        );

    private static bool Agree(object? one, object? other) => one is null || other is null || one.Equals(other);

    private static string? ZoneOf(XElement profile) =>
        (profile.Element("SP_Zone")?.Element("IM_ID") ?? profile.Element("SP_Zone")?.Element("NID_C"))?.Value.Trim();

    private static string? TrainOf(XElement journey) => journey.Element("TrainIdentification")?.Value;

    private CurrentJourney? After(CurrentJourney? before, XElement issue)
    {
        XElement[] references = [.. issue.Elements("SegmentProfileReference")];
        return issue.Text("JP_Status") switch
        {
            "Invalid" => null,
            "Unavailable" => before,
            "Update" => new CurrentJourney(issue, Updated(before?.References ?? [], references)),
            _ => new CurrentJourney(issue, references),
        };
    }

    private XElement[] Updated(XElement[] known, XElement[] update)
    {
        XElement[]? spliced = Spliced(known, update);
        if (spliced is null)
        {
            _note("The journey profile is an update, so it may hold only a part of the journey.");
        }

        return spliced ?? update;
    }
}
