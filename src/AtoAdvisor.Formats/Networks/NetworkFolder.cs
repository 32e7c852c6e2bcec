using System.Text;
using AtoAdvisor.Core.Duties;
using AtoAdvisor.Core.Ground;
using AtoAdvisor.Core.Model;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.Formats.Output;
using AtoAdvisor.Formats.Tracks;

namespace AtoAdvisor.Formats.Networks;

/// <summary>A network as <c>ato import --all</c> lays it out. Only its index is read on opening.</summary>
public sealed record NetworkFolder : INetwork
{
    internal const string IndexName = "network.json";
    internal const string NamesName = "names.jsonl";

    private NetworkFolder(string folder, NetworkIndex index)
    {
        Folder = folder;
        Index = index;
    }

    public string Folder { get; }

    public NetworkIndex Index { get; }

    /// <summary>Hears of a file that <see cref="INetwork"/> could not read. Without it, that is thrown.</summary>
    public Action<string>? Fault { get; init; }

    public Action<string>? Warn { get; init; }

    public string Version => Index.Version;

    public TimeZoneInfo Zone => Index.Zone;

    public (DateOnly From, DateOnly Until)? Validity => Index.Validity;

    public static NetworkFolder Open(string folder)
    {
        if (!File.Exists(Path.Combine(folder, IndexName)))
        {
            string cause = Directory.Exists(folder) ? $"has no {IndexName}" : "is no folder";
            throw new InputException(folder, $"{cause}. 'ato import FEED --all --out FOLDER' makes a network.");
        }

        // A link may be pointed at a newer network while this one is still being read.
        string real = Directory.ResolveLinkTarget(Path.TrimEndingDirectorySeparator(folder), true)?.FullName ?? folder;
        return new NetworkFolder(real, NetworkIndex.Read(Path.Combine(real, IndexName)));
    }

    /// <summary>Whether the railway's workbook stands in for the imported line.</summary>
    public bool HasWorkbook(string line) => File.Exists(WorkbookPath(line));

    public IEnumerable<string> LinesNear(Location place)
    {
        int cell = MapCells.Of(place);
        return Index.Lines.Where(line => Array.BinarySearch(line.Cells, cell) >= 0).Select(line => line.Id);
    }

    /// <summary>Each row of the names lists a line and then its trips and blocks, so it is searched as text.</summary>
    public IEnumerable<string> LinesNaming(string id) =>
        Guarded<string>(() =>
        {
            string path = Path.Combine(Folder, NamesName);
            string wanted = Encoding.UTF8.GetString(JsonOutput.List([id]))[1..^1];
            string[] rows = InputException.Guard(path, "read", () =>
                File.ReadLines(path).Where(row => row.Contains(wanted, StringComparison.Ordinal)).ToArray()
            );
            IEnumerable<string> named = rows.SelectMany(row => JsonInput.Parse(row, path).Rows(int.MaxValue).Take(1))
                .Select(line => line.Text());
            return [.. named.Intersect(Index.Lines.Select(line => line.Id))];
        });

    /// <summary>A line that the network does not have has none.</summary>
    public IReadOnlyList<NetworkTrip> TripsOn(string line) =>
        Index.Lines.Any(known => known.Id == line)
            ? Guarded(() => TripsFile.Read(TripsPath(Folder, line), ReadLine(line)))
            : [];

    public string NameOfRoute(string id) =>
        Index.Routes.FirstOrDefault(route => route.Id == id) is { ShortName: [_, ..] name } ? name : id;

    internal static string LinePath(string folder, string line) => Path.Combine(folder, "lines", $"{line}.json");

    internal static string TripsPath(string folder, string line) => Path.Combine(folder, "trips", $"{line}.json");

    private string WorkbookPath(string line) => Path.ChangeExtension(LinePath(Folder, line), ".xlsx");

    private Track ReadLine(string line)
    {
        Track imported = TrackFile.Read(LinePath(Folder, line), Warn);
        string workbook = WorkbookPath(line);
        Track track = HasWorkbook(line)
            ? OwnLine.InPlaceOf(imported, TrackFile.Read(workbook, Warn), workbook)
            : imported;
        return track with { Name = line };
    }

    private T[] Guarded<T>(Func<T[]> read)
    {
        try
        {
            return read();
        }
        catch (InputException error) when (Fault is not null)
        {
            Fault(error.Message);
            return [];
        }
    }
}
