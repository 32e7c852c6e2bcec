using System.IO.Hashing;
using System.Text;
using AtoAdvisor.Core.Model;

namespace AtoAdvisor.Imports.Networks;

/// <summary>
/// Gives each line an id that is also a file's name. It comes from the route and the stops, so a line keeps it from
/// one edition of a feed to the next, and with it what has been stored or corrected for it.
/// </summary>
internal sealed class LineNames
{
    private const int LongestWordChars = 20;
    private readonly HashSet<string> _taken = [];

    public string Take(string route, Track line)
    {
        byte[] stops = Encoding.UTF8.GetBytes(string.Join('\n', line.Stops.Select(stop => stop.FeedIds[0])));
        string digest = $"{(ushort)XxHash3.HashToUInt64(stops):x4}";
        string[] words = [Word(route), Word(line.Stops[0].Name), Word(line.Stops[^1].Name), digest];
        string own = string.Join('-', words.Where(word => word.Length > 0));
        string id = own;
        for (int number = 2; !_taken.Add(id); number++)
        {
            id = $"{own}-{number}";
        }

        return id;
    }

    private static string Word(string name)
    {
        string spaced = new([
            .. name.Select(letter => char.IsLetterOrDigit(letter) ? char.ToLowerInvariant(letter) : ' '),
        ]);
        string word = string.Join('_', spaced.Split(' ', StringSplitOptions.RemoveEmptyEntries));
        return word[..Math.Min(word.Length, LongestWordChars)].TrimEnd('_');
    }
}
