using System.Xml.Linq;
using AtoAdvisor.Formats.Input;

namespace AtoAdvisor.Formats.Sfera.Live;

/// <summary>
/// What the ground has sent for one train: its journey as it stands, and the profiles that this cites. Immutable.
/// </summary>
internal sealed record Holdings(SferaTrainId Train)
{
    private const string Withdrawn = "Invalid";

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
        if (status == "Unavailable" || (Version is not null && VersionOf(issue) == Version))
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
            "Update" => SferaProfiles.Spliced(IsValid ? References : [], given) ?? throw new MissingJourneyException(),
            _ => [.. Before(given), .. given],
        };

        XElement journey = new(issue.Name, issue.Attributes(), Train.ToXml(company: ""), references);
        journey.SetAttributeValue("JP_Status", status == Withdrawn ? Withdrawn : "Valid");
        return this with { Journey = journey };
    }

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
    private IEnumerable<XElement> Before(XElement[] given) =>
        given.Length == 0
            ? []
            : References.Take(Array.FindIndex(References, known => SferaProfiles.IsSameSegment(known, given[0])));

    /// <summary>The same holds for the timing points of its first segment.</summary>
    private XElement[] WithPast(XElement[] given)
    {
        if (given is not [var first, ..] || first.Element("TimingPointConstraints") is not { } firstPoint)
        {
            return given;
        }

        XElement[] known =
        [
            .. References
                .Where(reference => SferaProfiles.IsSameSegment(reference, first))
                .Take(1)
                .Elements("TimingPointConstraints"),
        ];
        XElement whole = new(first);
        whole
            .Element(firstPoint.Name)!
            .AddBeforeSelf(known.Take(Array.FindIndex(known, point => PointOf(point) == PointOf(firstPoint))));
        return [whole, .. given[1..]];
    }
}

/// <summary>An update has come for a journey that is not known, or no longer.</summary>
internal sealed class MissingJourneyException()
    : Exception("The update does not begin on the known journey, which is asked for again.");
