using AtoAdvisor.Formats.Input;

namespace AtoAdvisor.Formats.Journals;

/// <summary>What a journal's header says of the line that it was recorded on.</summary>
/// <param name="TrackId">Null in a journal from before headers named it.</param>
/// <param name="Trip">Null unless it was on a trip of a network.</param>
public sealed record JournalLabel(string Path, string? TrackId, string? Trip, string? NetworkVersion);

/// <summary>The files of one vehicle's journal.</summary>
public static class JournalFolder
{
    /// <summary>In the order in which they were written.</summary>
    /// <param name="path">The journal's folder, the state folder above it, or one file.</param>
    public static string[] Files(string path)
    {
        if (!Directory.Exists(path))
        {
            return [path];
        }

        string below = Path.Combine(path, "journal");
        string folder = Directory.Exists(below) ? below : path;
        string[] files = InputException.Guard(folder, "read", () => Directory.GetFiles(folder, "journal-*.jsonl"));
        return files.Length > 0
            ? [.. files.Order(StringComparer.Ordinal)]
            : throw new InputException(path, "holds no journal, whose files are named like journal-000001.jsonl.");
    }

    public static JournalLabel Label(string path)
    {
        using StreamReader text = TextFile.Open(path);
        JsonInput header = JsonInput
            .Parse(InputException.Guard(path, "read", text.ReadLine) ?? "", path)
            .RequireFormat(JournalLines.Format, JournalLines.Version);
        return new JournalLabel(path, Text("track"), Text("trip"), Text("network_version"));

        string? Text(string key) => header.Optional(key) is { } value ? Spelling.Printable(value.Text()) : null;
    }
}
