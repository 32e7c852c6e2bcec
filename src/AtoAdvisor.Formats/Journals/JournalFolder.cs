using System.IO.Hashing;
using System.Runtime.InteropServices;
using AtoAdvisor.Core.Duties;
using AtoAdvisor.Formats.Input;

namespace AtoAdvisor.Formats.Journals;

/// <summary>What a journal's header says of the line that it was recorded on.</summary>
/// <param name="TrackId">Null in a journal from before headers named it.</param>
/// <param name="Trip">Null unless it was on a trip of a network.</param>
public sealed record JournalLabel(string Path, string? TrackId, string? Trip, string? NetworkVersion)
{
    /// <summary>Null in a journal from before headers named it.</summary>
    public string? Vehicle { get; init; }

    public string? Route { get; init; }

    /// <summary>That of the track and the train.</summary>
    public string? Fingerprint { get; init; }

    /// <summary>The name of its <see cref="Journals.LineFile"/>. Null in a journal from before there were any.</summary>
    public string? LineFile { get; init; }

    /// <summary>It was begun on the way, since the file before had grown too long or the journey had changed.</summary>
    public bool Continues { get; init; }

    /// <summary>A hash of its first two lines, which all copies of a file share.</summary>
    public ulong Opening { get; init; }

    /// <summary>It has only a header, which another vehicle's may equal.</summary>
    public bool IsBlank { get; init; }

    /// <summary>The vehicle had no trip or journey yet.</summary>
    public bool IsOnNoLine => TrackId == DutyKeeper.NoLine.Name;
}

/// <summary>The files of one vehicle's journal.</summary>
public static class JournalFolder
{
    /// <summary>A file's name is this, its number, and <see cref="Plain"/>.</summary>
    public const string Prefix = "journal-";

    public const string Plain = ".jsonl";

    /// <summary>What a closed file's name ends with, once it has been compressed.</summary>
    public const string Compressed = ".gz";

    /// <summary>In the order in which they were written.</summary>
    /// <param name="path">The journal's folder, the state folder above it, or one file.</param>
    public static string[] Files(string path)
    {
        if (!Directory.Exists(path))
        {
            return [AsItIsNow(path)];
        }

        string below = Path.Combine(path, "journal");
        string folder = Directory.Exists(below) ? below : path;
        string[] files = InputException.Guard(folder, "read", () => Directory.GetFiles(folder, $"{Prefix}*"));
        files = [.. files.Where(EndsAsJournal).Where(file => !HasClosedCopy(file))];
        return files.Length > 0
            ? [.. files.Order(StringComparer.Ordinal)]
            : throw new InputException(path, "holds no journal, whose files are named like journal-000001.jsonl.");
    }

    /// <summary>A file may have been collected while it was open, and again when it was closed.</summary>
    public static bool HasClosedCopy(string path) => File.Exists(path + Compressed);

    /// <summary>Its name says so, or else its first bytes do.</summary>
    /// <exception cref="InputException">It has such a name and is empty, or it cannot be read.</exception>
    public static bool IsMeantAsJournal(string path)
    {
        string name = Path.GetFileName(path);
        bool hasName = name.StartsWith(Prefix, StringComparison.Ordinal) && EndsAsJournal(name);
        if (HasContent(path))
        {
            return hasName || IsJournal(path);
        }

        return hasName ? throw new InputException(path, "is empty.") : false;
    }

    public static bool EndsAsJournal(string name) =>
        name.EndsWith(Plain, StringComparison.Ordinal) || name.EndsWith(Plain + Compressed, StringComparison.Ordinal);

    public static JournalLabel Label(string path)
    {
        using JournalFile file = new(path);
        JsonInput header = file.ReadHeader();
        XxHash3 opening = new();
        opening.Append(JsonMarshal.GetRawUtf8Value(header.Element));
        ReadOnlyMemory<byte>? second = file.NextLine();
        opening.Append(second.GetValueOrDefault().Span);
        return new JournalLabel(path, Text("track"), Text("trip"), Text("network_version"))
        {
            Vehicle = Text("vehicle"),
            Route = Text("route"),
            Fingerprint = Text("line"),
            LineFile = Text("line_file"),
            Continues = header.Has("handed") || (header.Optional("exact")?.Flag() == false && header.Has("progress")),
            Opening = opening.GetCurrentHashAsUInt64(),
            IsBlank = second is null,
        };

        string? Text(string key) => header.Optional(key) is { } value ? Spelling.Printable(value.Text()) : null;
    }

    /// <summary>The service may have compressed a file since it was named.</summary>
    internal static string AsItIsNow(string path) =>
        File.Exists(path) || !File.Exists(path + Compressed) ? path : path + Compressed;

    internal static bool IsCompressedJournal(string path) => JournalFile.IsCompressed(path) && IsJournal(path);

    /// <summary>A pipe or a device has no length, and reading it might never end.</summary>
    private static bool HasContent(string path) =>
        InputException.Guard(path, "read", () =>
            (File.ResolveLinkTarget(path, returnFinalTarget: true) ?? new FileInfo(path))
                is FileInfo { Exists: true, Length: > 0 }
        );

    private static bool IsJournal(string path)
    {
        using JournalFile file = new(path);
        return file.BeginsAsJournal();
    }
}
