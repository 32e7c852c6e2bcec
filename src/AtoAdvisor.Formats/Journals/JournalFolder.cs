using AtoAdvisor.Formats.Input;

namespace AtoAdvisor.Formats.Journals;

/// <summary>What a journal's header says of the line that it was recorded on.</summary>
/// <param name="TrackId">Null in a journal from before headers named it.</param>
/// <param name="Trip">Null unless it was on a trip of a network.</param>
public sealed record JournalLabel(string Path, string? TrackId, string? Trip, string? NetworkVersion);

/// <summary>The files of one vehicle's journal.</summary>
public static class JournalFolder
{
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
        string[] files = InputException.Guard(folder, "read", () => Directory.GetFiles(folder, "journal-*.jsonl*"));
        files = [.. files.Where(file => Path.GetExtension(file) is ".jsonl" or Compressed).Where(IsNoCopy)];
        return files.Length > 0
            ? [.. files.Order(StringComparer.Ordinal)]
            : throw new InputException(path, "holds no journal, whose files are named like journal-000001.jsonl.");

        // A file may have been collected while it was open, and again when it was closed.
        static bool IsNoCopy(string file) => !File.Exists(file + Compressed);
    }

    public static JournalLabel Label(string path)
    {
        using JournalFile file = new(path);
        JsonInput header = file.ReadHeader();
        return new JournalLabel(path, Text("track"), Text("trip"), Text("network_version"));

        string? Text(string key) => header.Optional(key) is { } value ? Spelling.Printable(value.Text()) : null;
    }

    /// <summary>The service may have compressed a file since it was named.</summary>
    internal static string AsItIsNow(string path) =>
        File.Exists(path) || !File.Exists(path + Compressed) ? path : path + Compressed;

    internal static bool IsCompressedJournal(string path)
    {
        if (!JournalFile.IsCompressed(path))
        {
            return false;
        }

        using JournalFile file = new(path);
        return file.NextLine()?.Span.IndexOf("\"ato-journal\""u8) >= 0;
    }
}
