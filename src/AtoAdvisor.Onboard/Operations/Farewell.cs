using System.Reflection;
using System.Text.Json;
using AtoAdvisor.Formats.Messages;
using AtoAdvisor.Formats.Output;

namespace AtoAdvisor.Onboard.Operations;

/// <summary>The <c>status</c> of a service that is not running.</summary>
internal static class Farewell
{
    private const int CommitChars = 7;
    private static readonly Assembly Program = typeof(Farewell).Assembly;
    private static readonly string? Version = Program.GetName().Version?.ToString(3);

    /// <summary>Builds share a version number, so the commit tells them apart where it is known.</summary>
    private static readonly string? Software = Program
        .GetCustomAttribute<AssemblyInformationalVersionAttribute>()
        ?.InformationalVersion.Split('+')
        is [_, { Length: >= CommitChars } commit]
        ? $"{Version}+{commit[..CommitChars]}"
        : Version;

    public static byte[] Of(VehicleView? vehicle) => Offline(json => vehicle?.WriteSummary(json));

    public static byte[] OfFailedStart(string? fleet, string reason) =>
        Offline(json =>
        {
            json.WriteString("fleet", fleet);
            json.WriteString("reason", reason);
            json.Time("time", DateTimeOffset.UtcNow.ToUnixTimeSeconds());
        });

    public static void WriteSoftware(Utf8JsonWriter json)
    {
        json.WriteString("version", Version);
        json.WriteString("software", Software);
    }

    private static byte[] Offline(Action<Utf8JsonWriter> writeMore) =>
        JsonOutput.Bytes(json =>
        {
            json.WriteNumber("schema", AdviceMessage.Schema);
            json.WriteString("state", "offline");
            WriteSoftware(json);
            writeMore(json);
        });
}
