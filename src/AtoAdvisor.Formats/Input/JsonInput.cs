using System.Text.Json;

namespace AtoAdvisor.Formats.Input;

/// <summary>
/// A JSON value that knows where it came from, so that every fault names its file and key. Comments, trailing commas,
/// the case and spacing of keys, and numbers stored as text make no difference.
/// </summary>
public readonly struct JsonInput
{
    private static readonly JsonDocumentOptions Options = new()
    {
        AllowTrailingCommas = true,
        CommentHandling = JsonCommentHandling.Skip,
        MaxDepth = Limits.JsonDepth,
    };
    private readonly string _parent;
    private readonly int _row;

    private JsonInput(JsonElement element, string parent, int row = 0) =>
        (Element, _parent, _row) = (element, parent, row);

    public JsonElement Element { get; }

    public string Place => _row > 0 ? $"{_parent}, row {_row}" : _parent;

    public bool IsNull => Element.ValueKind == JsonValueKind.Null;

    /// <summary>A key that must be there.</summary>
    public JsonInput this[string key] =>
        Optional(key)
        ?? throw Fault(
            $"the key '{key}' is missing or null."
                + (
                    Spelling.Nearest(
                        key,
                        Members().Where(member => !member.Value.IsNull).Select(member => Spelling.Shorten(member.Key))
                    )
                        is { } near
                        ? $" Is '{near}' meant to be it?"
                        : ""
                )
        );

    /// <summary>For those who read JSON without this type: whether they have failed for what it holds.</summary>
    internal static bool IsMalformed(Exception error) =>
        error is JsonException or InvalidOperationException or KeyNotFoundException or FormatException;

    public static JsonInput Read(string path) => Parse(TextFile.Read(path), path);

    public static JsonInput Parse(string text, string source)
    {
        try
        {
            return new JsonInput(JsonElement.Parse(text, Options), source);
        }
        catch (Exception error) when (error is JsonException or ArgumentException)
        {
            string cause = error.Message.Split(" LineNumber:")[0];
            throw string.IsNullOrWhiteSpace(text)
                ? new InputException(source, "is empty. It should hold JSON.")
                : new InputException(
                    $"{source}, line {(error as JsonException)?.LineNumber + 1 ?? 1}",
                    cause.Contains("depth of", StringComparison.Ordinal)
                        ? $"is nested deeper than the limit of {Limits.JsonDepth} levels."
                        : $"is not valid JSON. {Spelling.Printable(cause)}"
                );
        }
    }

    public InputException Fault(string cause) => new(Place, cause);

    /// <summary>The value of a key, unless it is missing or null.</summary>
    public JsonInput? Optional(string key) => Find(key) is { IsNull: false } found ? found : null;

    /// <summary>Whether a key is there, even if it is null.</summary>
    public bool Has(string key) => Find(key) is not null;

    private JsonInput? Find(string key)
    {
        JsonInput? found = null;
        string folded = Spelling.Fold(key);
        foreach ((string name, JsonInput value) in Members())
        {
            if (name == key || Spelling.Fold(Spelling.Printable(name)) == folded)
            {
                found = found is null ? value : throw Fault($"the key '{key}' is there twice. Keep one.");
            }
        }

        return found;
    }

    public IEnumerable<(string Key, JsonInput Value)> Members()
    {
        JsonInput self =
            Element.ValueKind == JsonValueKind.Object
                ? this
                : throw Fault($"should be an object in {{ }}, but is {Shown()}.");
        return Element
            .EnumerateObject()
            .Select(member =>
            {
                string name = self.Unescape(() => member.Name);
                return (name, new JsonInput(member.Value, $"{self.Place}, '{Spelling.Shorten(name)}'"));
            });
    }

    /// <summary>Refuses keys that are not known, because a misspelt one would be ignored in silence.</summary>
    /// <param name="warn">If given, it hears of the keys that resemble no known one, and those are let through.</param>
    public JsonInput AllowOnly(IReadOnlyCollection<string> keys, Action<string>? warn = null)
    {
        HashSet<string> known = [.. keys.Select(Spelling.Fold), "schema"];
        foreach (
            string key in Members()
                .Select(member => Spelling.Shorten(member.Key))
                .Where(key => !known.Contains(Spelling.Fold(key)))
        )
        {
            if (warn is null || Spelling.Nearest(key, keys) is not null)
            {
                throw Fault($"the key '{key}' is unknown. {Spelling.Suggest(key, keys)}");
            }

            warn($"{Place}: the key '{key}' is unknown, and is ignored.");
        }

        return this;
    }

    public JsonInput[] Rows(int most = Limits.TableRows)
    {
        int count =
            Element.ValueKind == JsonValueKind.Array
                ? Element.GetArrayLength()
                : throw Fault($"should be a list in [ ], but is {Shown()}.");
        string place = count <= most ? Place : throw Fault($"has {count} rows; the limit is {most}.");
        return [.. Element.EnumerateArray().Select((row, index) => new JsonInput(row, place, index + 1))];
    }

    /// <summary>A row's values, which must be as many as the columns.</summary>
    public JsonInput[] Cells(params string[] columns)
    {
        (string parent, int row) = (_parent, _row);
        return Element.ValueKind == JsonValueKind.Array && Element.GetArrayLength() == columns.Length
            ? [.. Element.EnumerateArray().Select(cell => new JsonInput(cell, parent, row))]
            : throw Fault($"should be [{string.Join(", ", columns)}], but is {Shown()}.");
    }

    public double Number() =>
        Element.ValueKind switch
        {
            JsonValueKind.Number when Element.TryGetDouble(out double value) && double.IsFinite(value) => value,
            JsonValueKind.String => NumberText.TryRead(Text(), DecimalMark.Unknown, out double value) is { } fault
                ? throw Fault(fault)
                : value,
            _ => throw Fault($"should be a number, but is {Shown()}."),
        };

    public double Number(double least, double most) =>
        Number() is double value && value >= least && value <= most
            ? value
            : throw Fault($"is {Shown()}, but should be from {least:0.######} to {most:0.######}.");

    public bool Flag() =>
        Element.ValueKind is JsonValueKind.True or JsonValueKind.False
            ? Element.GetBoolean()
            : throw Fault($"should be true or false, but is {Shown()}.");

    /// <summary>Text, or a number as it was written.</summary>
    public string Text() =>
        Element.ValueKind switch
        {
            JsonValueKind.String => Unescape(Element.GetString),
            JsonValueKind.Number => Element.GetRawText(),
            _ => throw Fault($"should be text, but is {Shown()}."),
        };

    /// <summary>One of some words, whatever its case.</summary>
    public string Choice(params string[] words) => Spelling.Choose(Text(), words, Place);

    /// <summary>A value by the word that is written for it.</summary>
    public T Word<T>()
        where T : struct, Enum
    {
        T[] values = Enum.GetValues<T>();
        string[] words = [.. values.Select(value => Output.JsonOutput.Word(value))];
        return values[words.IndexOf(Choice(words))];
    }

    /// <summary>Checks the <c>format</c> and <c>version</c> that every stored file begins with.</summary>
    public JsonInput RequireFormat(string format, int newestVersion)
    {
        if (Optional("format")?.Text() != format)
        {
            throw Fault($"is not a file of the format '{format}'.");
        }

        double version = this["version"].Number(1, int.MaxValue);
        return version <= newestVersion
            ? this
            : throw Fault($"has version {version}, but this release reads up to {newestVersion}. Use a newer release.");
    }

    private string Unescape(Func<string?> read)
    {
        try
        {
            return read()!;
        }
        catch (InvalidOperationException)
        {
            throw Fault("holds half of a \\u escape pair.");
        }
    }

    private string Shown() => Spelling.Shorten(Element.GetRawText());
}
