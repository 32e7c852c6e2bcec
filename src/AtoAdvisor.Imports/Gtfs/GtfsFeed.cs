using System.IO.Compression;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.Imports.Sources;

namespace AtoAdvisor.Imports.Gtfs;

/// <summary>The tables of a feed: in a zip or a folder, and there perhaps in a folder again.</summary>
internal sealed class GtfsFeed : IDisposable
{
    private const string StopTimes = "stop_times.txt";
    private const int DeepestFolder = 2;
    private readonly Archive? _zip;
    private readonly Workload _work;
    private readonly Dictionary<string, Member> _tables;

    public GtfsFeed(string path, Workload work, Action<string> note)
    {
        Path = path;
        Note = note;
        _work = work;
        _zip = Directory.Exists(path) ? null : new Archive(path);
        Member[] members = [.. _zip is null ? InFolder(path) : _zip.Entries.Select(InZip)];
        string[] folders = [.. members.Where(member => member.Name == StopTimes).Select(member => member.Folder)];
        if (folders.Length != 1)
        {
            Dispose();
            throw new InputException(
                path,
                folders.Length == 0
                    ? $"is no GTFS feed, since it has no {StopTimes}."
                    : "holds several feeds. Give one of them."
            );
        }

        _tables = members
            .Where(member => member.Folder == folders[0])
            .DistinctBy(member => member.Name)
            .ToDictionary(member => member.Name);
        work.Expect(_tables.Values.Sum(member => member.Bytes));
    }

    public string Path { get; }

    /// <summary>Hears what is doubtful in the feed's tables.</summary>
    public Action<string> Note { get; }

    public bool Has(string table) => _tables.ContainsKey($"{table}.txt");

    public GtfsTable Open(string table) =>
        Has(table) ? OpenIfAny(table) : throw new InputException(Path, $"has no {table}.txt, which a GTFS feed needs.");

    /// <summary>A table that is missing has no rows.</summary>
    public GtfsTable OpenIfAny(string table)
    {
        Func<Stream> open = _tables.GetValueOrDefault($"{table}.txt")?.Open ?? (() => Stream.Null);
        return new GtfsTable($"{Path}, {table}.txt", open, _work, Note);
    }

    public void Dispose() => _zip?.Dispose();

    private static IEnumerable<Member> InFolder(string path)
    {
        EnumerationOptions options = new()
        {
            RecurseSubdirectories = true,
            MaxRecursionDepth = DeepestFolder,
            MatchCasing = MatchCasing.CaseInsensitive,
        };
        return new DirectoryInfo(path)
            .EnumerateFiles("*.txt", options)
            .Select(file => new Member(file.DirectoryName!, file.Name.ToLowerInvariant(), file.Length, () =>
                InputException.Guard(file.FullName, "read", () => TextFile.OpenRead(file.FullName))
            ));
    }

    private Member InZip(ZipArchiveEntry entry)
    {
        int nameAt = entry.FullName.LastIndexOfAny(['/', '\\']) + 1;
        return new Member(entry.FullName[..nameAt], entry.FullName[nameAt..].ToLowerInvariant(), entry.Length, () =>
            _zip!.Open(entry)
        );
    }

    private sealed record Member(string Folder, string Name, long Bytes, Func<Stream> Open);
}
