using System.IO.Hashing;
using System.Text;
using AtoAdvisor.Core.Duties;
using AtoAdvisor.Core.Model;
using AtoAdvisor.Formats.Output;
using AtoAdvisor.Formats.Tracks;

namespace AtoAdvisor.Formats.Networks;

/// <summary>
/// Writes a network a line at a time. Its index comes last, so a new folder is a network only once whole.
/// </summary>
public sealed class NetworkWriter(string folder)
{
    private const int DigestChars = 8;
    private readonly List<LineEntry> _lines = [];
    private readonly List<byte[]> _names = [];
    private readonly XxHash3 _digest = new();

    public static bool HoldsNetwork(string folder) => File.Exists(Path.Combine(folder, NetworkFolder.IndexName));

    /// <param name="trips">All on one line, whose name is its id.</param>
    public void Add(IReadOnlyList<NetworkTrip> trips)
    {
        Track line = trips[0].Pattern.Line;
        Write(NetworkFolder.LinePath(folder, line.Name), Encoding.UTF8.GetBytes(TrackOutput.Json(line)));
        Write(NetworkFolder.TripsPath(folder, line.Name), TripsFile.Write(line, trips));
        IEnumerable<string> names = trips.SelectMany(trip => new[] { trip.Id, trip.Block }).OfType<string>();
        _names.Add([.. JsonOutput.List([line.Name, .. names.Distinct()]), (byte)'\n']);
        _lines.Add(new LineEntry(line.Name, MapCells.Along(line)));
    }

    /// <param name="index">
    /// Its lines are those added. Its version gets their digest, so other content has another.
    /// </param>
    public NetworkFolder Finish(NetworkIndex index)
    {
        string digest = Fingerprint.Text(_digest.GetCurrentHashAsUInt64())[..DigestChars];
        index = index with
        {
            Lines = _lines,
            Version = index.Version.Length > 0 ? $"{index.Version}+{digest}" : digest,
        };
        OutputFile.Write(Path.Combine(folder, NetworkFolder.NamesName), file => _names.ForEach(row => file.Write(row)));
        OutputFile.Write(Path.Combine(folder, NetworkFolder.IndexName), index.Json());
        return NetworkFolder.Open(folder);
    }

    private void Write(string path, byte[] content)
    {
        _digest.Append(content);
        OutputFile.Write(path, file => file.Write(content));
    }
}
