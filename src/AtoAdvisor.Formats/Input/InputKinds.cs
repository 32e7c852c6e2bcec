using AtoAdvisor.Formats.Csv;
using AtoAdvisor.Formats.Journals;
using AtoAdvisor.Formats.Logs;
using AtoAdvisor.Formats.Plans;
using AtoAdvisor.Formats.Timetables;

namespace AtoAdvisor.Formats.Input;

/// <summary>In an order in which each needs only those before it.</summary>
public enum InputKind
{
    Settings,
    Track,
    Train,
    Timetable,
    Model,
    Tables,
    Scenario,
    Tradeoff,
    Log,
}

public static class InputKinds
{
    /// <summary>Tells what a file is from its start.</summary>
    public static InputKind Of(string path)
    {
        byte[] head = new byte[8];
        _ = InputException.Guard(path, "read", () =>
        {
            using FileStream file = File.OpenRead(path);
            return file.ReadAtLeast(head, head.Length, throwOnEndOfStream: false);
        });
        if (head is [(byte)'P', (byte)'K', ..] || head.AsSpan().SequenceEqual("ATOTABLE"u8))
        {
            return head[0] == 'P' ? InputKind.Track : InputKind.Tables;
        }

        if (JournalFolder.IsCompressedJournal(path))
        {
            return InputKind.Log;
        }

        using StreamReader reader = TextFile.Open(path);
        char[] start = new char[4096];
        string text = new string(start, 0, reader.ReadBlock(start)).TrimStart();
        if (text is not ['{' or '/', ..])
        {
            return OfTable(path);
        }

        if (text.Contains("\"ato-journal\"", StringComparison.Ordinal))
        {
            return InputKind.Log;
        }

        JsonInput json = JsonInput.Read(path);
        return json.Optional("format")?.Text() switch
        {
            "ato-model" => InputKind.Model,
            "ato-scenario" => InputKind.Scenario,
            _ when (json.Optional("stops") ?? json.Optional("speed limits")) is not null => InputKind.Track,
            _ when (json.Optional("mass") ?? json.Optional("max speed")) is not null => InputKind.Train,
            _ => json.Optional("timing points") is not null ? InputKind.Timetable : InputKind.Settings,
        };
    }

    private static InputKind OfTable(string path)
    {
        ColumnKind[] known = [.. TradeoffFile.Columns, .. TimetableColumns.All, .. LogColumns.Kinds];
        CsvHead head = CsvHead.Read(path, header => known.Any(kind => kind.Match(header) is not null))
            ?? throw new InputException(path, "is empty.");
        bool hasMotion = Has(LogColumns.Speed) || Has(LogColumns.Latitude) || Has(LogColumns.Position);
        bool hasCalls = Has(TimetableColumns.Arrival) || Has(TimetableColumns.Departure);
        if (TradeoffFile.Columns.Count(Has) >= TradeoffFile.Columns.Count - 1)
        {
            return InputKind.Tradeoff;
        }

        if (hasCalls || (Has(TimetableColumns.Stop) && !hasMotion))
        {
            return InputKind.Timetable;
        }

        return hasMotion || Has(LogColumns.Time)
            ? InputKind.Log
            : throw new InputException(path, $"is neither JSON nor a table with a known header. {head.ListOfColumns}");

        bool Has(ColumnKind kind) => head.Headers.Any(header => kind.Match(header) is not null);
    }
}
