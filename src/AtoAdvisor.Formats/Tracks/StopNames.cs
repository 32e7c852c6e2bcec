using System.Globalization;
using System.Runtime.CompilerServices;
using AtoAdvisor.Core.Model;
using AtoAdvisor.Formats.Input;

namespace AtoAdvisor.Formats.Tracks;

public static class StopNames
{
    // A timetable looks up thousands of names, so each track's are indexed once.
    private static readonly ConditionalWeakTable<IReadOnlyList<Stop>, Index> Indexes = [];

    /// <summary>
    /// The index of the stop with this name, whatever its case and spaces, or else with this id in a
    /// network's feed, or this number from 1.
    /// </summary>
    public static int Find(this Track track, string name, string place)
    {
        Index index = Indexes.GetValue(track.Stops, stops => new Index(stops));
        name = Spelling.Printable(name).Trim();

        // The apostrophe that keeps a name from being a spreadsheet formula.
        bool isEscaped = name is ['\'', '=' or '+' or '-' or '@', ..] && !index.Exact.Contains(name);
        name = isEscaped ? name[1..] : name;
        string folded = Spelling.Fold(name);
        if (!index.Exact.Contains(name) && index.ByFeedId[name].FirstOrDefault(-1) is >= 0 and int identified)
        {
            return identified;
        }

        bool mayBeLoose = !index.Exact.Contains(name) && folded.Any(char.IsLetter);
        int[] found = [.. (mayBeLoose ? index.Folded[folded] : index.Exact[name]).Take(2)];
        bool isNumber = int.TryParse(name, CultureInfo.InvariantCulture, out int number);
        return found switch
        {
            [int only] => only,
            [int first, int second] => throw new InputException(
                place,
                $"'{name}' may be '{track.Stops[first].Name}' or '{track.Stops[second].Name}'. Write it exactly."
            ),
            _ when isNumber && number >= 1 && number <= track.Stops.Count => number - 1,
            _ => throw new InputException(
                place,
                $"the track has no stop '{Spelling.Shorten(name)}'. "
                    + Spelling.Suggest(name, track.Stops.Select(stop => stop.Name))
            ),
        };
    }

    private sealed class Index(IReadOnlyList<Stop> stops)
    {
        public ILookup<string, int> Exact { get; } = Enumerable.Range(0, stops.Count).ToLookup(i => stops[i].Name);

        public ILookup<string, int> ByFeedId { get; } =
            stops
                .Index()
                .SelectMany(each => each.Item.FeedIds.Select(id => (id, each.Index)))
                .ToLookup(each => each.id, each => each.Index);

        public ILookup<string, int> Folded { get; } =
            Enumerable.Range(0, stops.Count).ToLookup(i => Spelling.Fold(stops[i].Name));
    }
}
