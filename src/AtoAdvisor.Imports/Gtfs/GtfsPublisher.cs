using AtoAdvisor.Formats.Input;

namespace AtoAdvisor.Imports.Gtfs;

/// <summary>Who a feed is from.</summary>
/// <param name="Zone">The agency's, as the feed names it.</param>
/// <param name="Credit">To follow a word such as "the", in a report's sources.</param>
internal sealed record GtfsPublisher(string Agency, string Zone, string Credit)
{
    private const int NamedContributors = 5;

    /// <param name="agencyId">The first agency stands in for one that the feed does not have.</param>
    public static GtfsPublisher Read(GtfsFeed feed, string agencyId)
    {
        (string agency, string zone) = ReadAgency(feed, agencyId);
        return new GtfsPublisher(agency, zone, $"GTFS feed of {agency}{Attributions(feed)}");
    }

    /// <summary>Empty if the feed gives none.</summary>
    public static string ReadVersion(GtfsFeed feed)
    {
        const int LongestChars = 40;
        using GtfsTable table = feed.OpenIfAny("feed_info");
        string version = table.MoveNext() ? table.Text("feed_version") : "";
        return version.Length <= LongestChars ? version : "";
    }

    private static (string Name, string Zone) ReadAgency(GtfsFeed feed, string id)
    {
        using GtfsTable table = feed.OpenIfAny("agency");
        (string, string)? first = null;
        while (table.MoveNext())
        {
            (string, string) agency = (
                Spelling.Shorten(table.Text("agency_name")),
                Spelling.Shorten(table.Text("agency_timezone"))
            );
            if (table.Text("agency_id") == id)
            {
                return agency;
            }

            first ??= agency;
        }

        return first ?? ("an unnamed agency", "");
    }

    private static string Attributions(GtfsFeed feed)
    {
        using GtfsTable table = feed.OpenIfAny("attributions");
        HashSet<string> names = [];
        while (names.Count < NamedContributors && table.MoveNext())
        {
            names.Add(Spelling.Shorten(table.Text("organization_name")));
        }

        return names.Count > 0 ? $", with data by {string.Join(", ", names)}" : "";
    }
}
