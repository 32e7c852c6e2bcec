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

        using StreamReader reader = TextFile.Open(path);
        char[] start = new char[4096];
        string text = new string(start, 0, reader.ReadBlock(start)).TrimStart(),
            folded = Spelling.Fold(Spelling.Printable(text));
        if (text is not ['{' or '/', ..] || text.Contains("\"ato-journal\"", StringComparison.Ordinal))
        {
            return text is ['{', ..] ? InputKind.Log
                : folded.Contains("energykwh", StringComparison.Ordinal) ? InputKind.Tradeoff
                : folded.Contains("arrival", StringComparison.Ordinal) ? InputKind.Timetable
                : folded.Contains("time", StringComparison.Ordinal) && !text.StartsWith('`') ? InputKind.Log
                : throw new InputException(
                    path,
                    text.Length == 0 ? "is empty." : "is neither JSON nor a table with a known header."
                );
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
}
