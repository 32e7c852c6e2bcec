using System.Globalization;
using AtoAdvisor.Core.Model;
using AtoAdvisor.Formats.Input;

namespace AtoAdvisor.Formats.Tracks;

public static class StopNames
{
    /// <summary>
    /// The index of the stop with this name, whatever its case and spaces, or else with this number from 1.
    /// </summary>
    public static int Find(this Track track, string name, string place)
    {
        name = Spelling.Printable(name).Trim();

        // The apostrophe that keeps a name from being a spreadsheet formula.
        name =
            name is ['\'', '=' or '+' or '-' or '@', ..] && !track.Stops.Any(stop => stop.Name == name)
                ? name[1..]
                : name;
        int[] all = [.. Enumerable.Range(0, track.Stops.Count)],
            exact = [.. all.Where(i => track.Stops[i].Name == name)];
        string folded = Spelling.Fold(name);
        int[] found =
            exact.Length > 0 || folded.Length == 0 || !char.IsLetter(folded.Max())
                ? exact
                : [.. all.Where(i => Spelling.Fold(track.Stops[i].Name) == folded)];
        return found switch
        {
            [int only] => only,
            [int first, int second, ..] => throw new InputException(
                place,
                $"'{name}' may be '{track.Stops[first].Name}' or '{track.Stops[second].Name}'. Write it exactly."
            ),
            _ when int.TryParse(name, CultureInfo.InvariantCulture, out int number)
                    && number >= 1
                    && number <= all.Length => number - 1,
            _ => throw new InputException(
                place,
                $"the track has no stop '{Spelling.Shorten(name)}'. {Spelling.Suggest(name, track.Stops.Select(stop => stop.Name))}"
            ),
        };
    }
}
