using System.Text;
using System.Text.Unicode;
using AtoAdvisor.Core.Journeys;
using AtoAdvisor.Formats.Input;

namespace AtoAdvisor.Formats.Messages;

/// <summary>The fields of a message as they are read, so that its sender can be told of those that were not.</summary>
internal sealed class MessageFields(JsonInput message)
{
    private const int MostNamed = 5;
    private readonly List<string> _expected = ["schema"];
    private readonly List<string> _misunderstood = [];

    public JsonInput Message => message;

    /// <summary>One that must be there.</summary>
    public JsonInput this[string key] => Optional(key) ?? message[key];

    /// <param name="source">What the message is called in a fault.</param>
    public static MessageFields Parse(ReadOnlySpan<byte> payload, string source, int mostBytes = Limits.PayloadBytes)
    {
        if (payload.Length > mostBytes)
        {
            throw new InputException(source, $"is larger than the limit of {mostBytes >> 10} kB.");
        }

        return Utf8.IsValid(payload)
            ? new MessageFields(JsonInput.Parse(Encoding.UTF8.GetString(payload).TrimStart('\uFEFF'), source))
            : throw new InputException(source, "is not UTF-8 text.");
    }

    public void Expect(params string[] keys) => _expected.AddRange(keys);

    public JsonInput? Optional(string key)
    {
        Expect(key);
        return message.Optional(key);
    }

    public string Id() =>
        Name("id") is { Length: > 0 } id
            ? id
            : throw message.Fault($"its 'id' should have from 1 to {Limits.NameChars} characters.");

    public string? Name(string key) =>
        Optional(key)?.Text() switch
        {
            { Length: > Limits.NameChars } => throw message.Fault(
                $"its '{key}' is longer than {Limits.NameChars} characters."
            ),
            var name => name,
        };

    public WrittenTime? Time(string key) => Optional(key) is { } time ? ReadTime(time) : null;

    public static WrittenTime ReadTime(JsonInput time) => TimeText.Read(time.Text(), time.Place);

    /// <summary>For a field that only narrows an order, which is then safe to follow without it.</summary>
    public T? IfUnderstood<T>(string key, Func<JsonInput, T> read)
        where T : struct
    {
        try
        {
            return Optional(key) is { } value ? read(value) : null;
        }
        catch (InputException)
        {
            _misunderstood.Add($"the value of '{key}'");
            return null;
        }
    }

    /// <returns>Null if every field has been read.</returns>
    public string? FindRemark()
    {
        HashSet<string> known = [.. _expected.Select(Spelling.Fold)];
        string[] others =
        [
            .. message
                .Members()
                .Where(member => !member.Value.IsNull)
                .Select(member => Spelling.Shorten(member.Key))
                .Where(key => !known.Contains(Spelling.Fold(key))),
        ];
        string[] named = [.. _misunderstood, .. others.Take(MostNamed).Select(Named)];
        string more = others.Length > MostNamed ? $" and {others.Length - MostNamed} more" : "";
        return named.Length == 0 ? null : $"Not understood, and passed over: {string.Join(", ", named)}{more}.";
    }

    private string Named(string key) =>
        Spelling.Nearest(key, _expected) is { } near ? $"'{key}' (is '{near}' meant?)" : $"'{key}'";
}
