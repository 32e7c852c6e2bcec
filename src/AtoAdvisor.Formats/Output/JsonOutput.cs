using System.Buffers;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Unicode;
using AtoAdvisor.Formats.Input;

namespace AtoAdvisor.Formats.Output;

/// <summary>Short ways to write JSON. Numbers are rounded, and one that is not finite is null.</summary>
public static class JsonOutput
{
    private static readonly JavaScriptEncoder Encoder = CreateEncoder();

    /// <summary>One object as UTF-8, on one line unless indented.</summary>
    public static byte[] Bytes(Action<Utf8JsonWriter> writeMembers, bool indented = false)
    {
        ArrayBufferWriter<byte> buffer = new(768);
        using (Utf8JsonWriter json = new(buffer, Options(indented)))
        {
            json.WriteStartObject();
            writeMembers(json);
            json.WriteEndObject();
        }

        return buffer.WrittenSpan.ToArray();
    }

    public static string Text(Action<Utf8JsonWriter> writeMembers, bool indented = false) =>
        Encoding.UTF8.GetString(Bytes(writeMembers, indented));

    public static void Number(this Utf8JsonWriter json, string key, double? value, int decimals)
    {
        json.WritePropertyName(key);
        json.Number(value, decimals);
    }

    public static void Number(this Utf8JsonWriter json, double? value, int decimals)
    {
        if (value is { } number && double.IsFinite(number))
        {
            json.WriteNumberValue(Math.Round(number, decimals) + 0.0);
        }
        else
        {
            json.WriteNullValue();
        }
    }

    /// <summary>With every digit, and left out if there is none.</summary>
    public static void Exact(this Utf8JsonWriter json, string key, double? value)
    {
        if (value is { } number && double.IsFinite(number))
        {
            json.WriteNumber(key, number);
        }
    }

    public static void Numbers(this Utf8JsonWriter json, string key, IEnumerable<double> values, int decimals)
    {
        json.WriteStartArray(key);
        foreach (double value in values)
        {
            json.Number(value, decimals);
        }

        json.WriteEndArray();
    }

    public static void TextIfAny(this Utf8JsonWriter json, string key, string? text)
    {
        if (text is not null)
        {
            json.WriteString(key, text);
        }
    }

    /// <summary>Left out unless it holds.</summary>
    public static void TrueIf(this Utf8JsonWriter json, string key, bool holds)
    {
        if (holds)
        {
            json.WriteBoolean(key, true);
        }
    }

    /// <summary>What every stored file begins with.</summary>
    public static void Format(this Utf8JsonWriter json, string format, int version)
    {
        json.WriteString("format", format);
        json.WriteNumber("version", version);
    }

    public static void Time(this Utf8JsonWriter json, string key, double? unixS) =>
        json.WriteString(key, unixS is { } timeS && double.IsFinite(timeS) ? TimeText.Write(timeS) : null);

    public static void Word<T>(this Utf8JsonWriter json, string key, T value)
        where T : struct, Enum => json.WriteString(key, value.Word());

    public static string Word<T>(this T value)
        where T : struct, Enum => JsonNamingPolicy.SnakeCaseLower.ConvertName(value.ToString());

    public static void Nested(this Utf8JsonWriter json, string key, Action writeMembers)
    {
        json.WriteStartObject(key);
        writeMembers();
        json.WriteEndObject();
    }

    public static void Objects<T>(this Utf8JsonWriter json, string key, IEnumerable<T> items, Action<T> writeMembers)
    {
        json.WriteStartArray(key);
        foreach (T item in items)
        {
            json.WriteStartObject();
            writeMembers(item);
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }

    public static void Texts(this Utf8JsonWriter json, string key, IEnumerable<string> texts)
    {
        json.WriteStartArray(key);
        foreach (string text in texts)
        {
            json.WriteStringValue(text);
        }

        json.WriteEndArray();
    }

    /// <summary>One list of texts as UTF-8, on one line.</summary>
    internal static byte[] List(string[] texts)
    {
        ArrayBufferWriter<byte> buffer = new();
        using (Utf8JsonWriter json = new(buffer, Options(indented: false)))
        {
            json.Row(() => json.Values(texts));
        }

        return buffer.WrittenSpan.ToArray();
    }

    /// <summary>A list of lists, which is far shorter than one of objects.</summary>
    internal static void Rows<T>(this Utf8JsonWriter json, string key, IEnumerable<T> items, Action<T> writeValues)
    {
        json.WriteStartArray(key);
        foreach (T item in items)
        {
            json.Row(() => writeValues(item));
        }

        json.WriteEndArray();
    }

    internal static void Row(this Utf8JsonWriter json, Action writeValues)
    {
        json.WriteStartArray();
        writeValues();
        json.WriteEndArray();
    }

    internal static void Values(this Utf8JsonWriter json, params ReadOnlySpan<string?> texts)
    {
        foreach (string? text in texts)
        {
            json.WriteStringValue(text);
        }
    }

    private static JavaScriptEncoder CreateEncoder()
    {
        TextEncoderSettings raw = new(UnicodeRanges.All);
        raw.ForbidCharacters([.. Spelling.LayoutSigns]);
        return JavaScriptEncoder.Create(raw);
    }

    private static JsonWriterOptions Options(bool indented) =>
        new()
        {
            Encoder = Encoder,
            Indented = indented,
            NewLine = "\n",
        };
}
