using System.Xml.Linq;
using AtoAdvisor.Formats.Input;

namespace AtoAdvisor.Formats.Sfera.Live;

/// <summary>
/// What the ground has sent for one train: its journey as it stands, and the profiles that this cites. Immutable.
/// </summary>
internal sealed record Holdings(SferaTrainId Train)
{
    public const string NotReady = "Unavailable";

    private const string Withdrawn = "Invalid";
    private const string Update = "Update";

    /// <summary>With all updates in it.</summary>
    public XElement? Journey { get; init; }

    public XElement[] Profiles { get; init; } = [];

    public double? Version => Journey is null ? null : VersionOf(Journey);

    /// <summary>There is a journey, and the ground has not taken it back.</summary>
    public bool IsValid => Journey is not null && Journey.Text("JP_Status") != Withdrawn;

    public XElement[] References => [.. Journey?.Elements("SegmentProfileReference") ?? []];

    public XElement[] MissingSegments => Missing(References, "SP", Index(Profiles).FindSegment);

    public XElement[] MissingTrains => Missing(Trains, "TC", Index(Profiles).FindTrain);

    private IEnumerable<XElement> Trains => References.Descendants("TrainCharacteristicsRef");

    /// <returns>The same holdings if the issue is no news.</returns>
    /// <exception cref="InputException">It is for another train, or older, or an update of what is not known.</exception>
    public Holdings WithJourney(XElement issue)
    {
        if (!Train.MayBeThatOf(issue))
        {
            throw new InputException($"The journey profile is for another train than {Train}.");
        }

        string? status = issue.Text("JP_Status");

        // A whole issue of the known version may hold what an update has not, if the one before that was missed.
        bool isRepeat = Version is not null && VersionOf(issue) == Version && (status == Update || !IsValid);
        if (status == NotReady || isRepeat)
        {
            return this;
        }

        if (VersionOf(issue) < Version)
        {
            throw new InputException(
                $"Version {VersionOf(issue)} of the journey profile is older than version {Version}."
            );
        }

        XElement[] given = WithPast([.. issue.Elements("SegmentProfileReference")]);
        XElement[] references = status switch
        {
            // They still tell where the next issue's segments lie.
            Withdrawn => References,
            Update => SferaProfiles.Spliced(IsValid ? References : [], given)
                ?? throw new InputException("The update does not begin on the known journey."),
            _ => [.. References.Take(StartOf(given) ?? 0), .. given],
        };

        XElement journey = new(
            issue.Name,
            (VersionOf(issue) ?? Version) is { } version ? new XAttribute("JP_Version", version) : null,
            new XAttribute("JP_Status", status == Withdrawn ? Withdrawn : "Valid"),
            Train.ToXml(company: ""),
            references
        );
        return XNode.DeepEquals(journey, Journey) ? this : this with { Journey = journey };
    }

    /// <summary>Whether it updates a later version than this one, so that an issue may have been missed.</summary>
    public bool LeavesGap(XElement issue) => issue.Text("JP_Status") == Update && VersionOf(issue) > Version + 1;

    /// <summary>Whether it says how the whole journey stands.</summary>
    public static bool IsWhole(XElement issue) => issue.Text("JP_Status") is not (Update or NotReady);

    /// <summary>It keeps only those that the journey cites, and none that the ground marks as invalid.</summary>
    public Holdings WithProfiles(IEnumerable<XElement> more)
    {
        SferaProfiles all = Index([.. Profiles, .. more.Where(profile => profile.Text("SP_Status") != Withdrawn)]);
        XElement[] cited =
        [
            .. References.Select(all.FindSegment).Concat(Trains.Select(all.FindTrain)).OfType<XElement>().Distinct(),
        ];
        return cited.Sum(profile => (long)profile.ToString().Length) < Limits.FileBytes / 2
            ? this with
            {
                Profiles = cited,
            }
            : throw new InputException(
                $"The journey's profiles are larger than the limit of {Limits.FileBytes >> 21} MB."
            );
    }

    private static double? VersionOf(XElement journey) => journey.Number("JP_Version", 0, double.MaxValue);

    private static SferaProfiles Index(XElement[] profiles) => new(profiles, note: _ => { });

    private static string? PointOf(XElement timing) =>
        timing.Descendants("TP_ID_Reference").FirstOrDefault()?.Text("TP_ID");

    /// <returns>The requests for them.</returns>
    private XElement[] Missing(IEnumerable<XElement> references, string kind, Func<XElement, XElement?> find)
    {
        IEnumerable<XElement> requests =
            from reference in references
            where IsValid && find(reference) is null
            select new XElement(
                $"{kind}_Request",
                reference.Attribute($"{kind}_ID"),
                reference.Attribute($"{kind}_VersionMajor"),
                reference.Attribute($"{kind}_VersionMinor"),
                reference.Element("SP_Zone") ?? reference.Element("TC_RU_ID")
            );

        return [.. requests.DistinctBy(request => request.ToString())];
    }

    /// <summary>A new issue may leave out what the ground takes to lie behind the train. The train may still be there.</summary>
    private int? StartOf(XElement[] given) => given.Length == 0 ? null : Passes.Find(References, given, index: 0);

    /// <summary>The same holds for the timing points of its first segment.</summary>
    private XElement[] WithPast(XElement[] given)
    {
        if (StartOf(given) is not { } start || given[0].Element("TimingPointConstraints") is not { } firstPoint)
        {
            return given;
        }

        XElement[] known = [.. References[start].Elements(firstPoint.Name)];
        XElement whole = new(given[0]);
        whole
            .Element(firstPoint.Name)!
            .AddBeforeSelf(known.Take(Array.FindIndex(known, point => PointOf(point) == PointOf(firstPoint))));
        return [whole, .. given[1..]];
    }
}
