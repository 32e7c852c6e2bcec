using System.Text.Json;
using AtoAdvisor.Formats.Input;

namespace AtoAdvisor.Formats.Messages;

public sealed record VehicleFault(string Part, string Detail);

/// <summary>What a depot reads from a vehicle's <c>status</c>. Older software leaves much of it out.</summary>
public sealed record VehicleStatus(string Id, string State)
{
    /// <summary>The part whose fault says that a list was not taken.</summary>
    public const string FleetPart = "fleet";

    private const int MostFaults = 20;
    private const int MostChars = 1000;

    public string? Track { get; init; }

    public string? Trip { get; init; }

    public string? NetworkVersion { get; init; }

    public string? Files { get; init; }

    public bool HasFilesWaiting { get; init; }

    /// <summary>Its display is dark on purpose.</summary>
    public bool IsInShadow { get; init; }

    public string? Software { get; init; }

    public string? Fleet { get; init; }

    public long? FleetVersion { get; init; }

    public double? JournalMb { get; init; }

    public double? FreeDiskMb { get; init; }

    /// <summary>When it was sent, by the vehicle's clock.</summary>
    public string? Time { get; init; }

    public IReadOnlyList<VehicleFault> Faults { get; init; } = [];

    public bool IsOnline => State == "online";

    /// <summary>It never fails: one broken vehicle must not hide the others.</summary>
    public static VehicleStatus Read(string id, byte[] payload)
    {
        try
        {
            using var message = JsonDocument.Parse(payload);
            return Read(id, message.RootElement);
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            return new VehicleStatus(id, "unknown") { Faults = [new VehicleFault("status", "It cannot be read.")] };
        }
    }

    /// <summary>A vehicle that has refused a list may hold another under the same number.</summary>
    public bool Confirms(long version) => FleetVersion == version && Faults.All(fault => fault.Part != FleetPart);

    private static VehicleStatus Read(string id, JsonElement status)
    {
        IEnumerable<JsonElement> listed = Member(status, "faults", JsonValueKind.Array)
            ?.EnumerateArray()
            .Take(MostFaults)
            ?? [];
        IEnumerable<VehicleFault> faults = listed.Select(fault => new VehicleFault(
            Text(fault, "part") ?? "",
            Text(fault, "detail") ?? ""
        ));
        return new VehicleStatus(id, Text(status, "state") ?? "unknown")
        {
            Track = Text(status, "track"),
            Trip = Text(status, "trip"),
            NetworkVersion = Text(status, "network_version"),
            Files = Text(status, "files"),
            HasFilesWaiting = Member(status, "files_waiting", JsonValueKind.True) is not null,
            IsInShadow = Member(status, "shadow", JsonValueKind.True) is not null,
            Software = Text(status, "software") ?? Text(status, "version"),
            Fleet = Text(status, "fleet"),
            FleetVersion = Number(status, "fleet_version") is >= 0 and <= FleetMessage.MostVersion and double version
                ? (long)version
                : null,
            JournalMb = Number(status, "journal_mb"),
            FreeDiskMb = Number(status, "free_disk_mb"),
            Time = Text(status, "time"),
            Faults = Text(status, "reason") is { } reason
                ? [new VehicleFault("start", reason), .. faults]
                : [.. faults],
        };
    }

    private static JsonElement? Member(JsonElement parent, string key, JsonValueKind kind) =>
        parent.TryGetProperty(key, out JsonElement value) && value.ValueKind == kind ? value : null;

    private static string? Text(JsonElement parent, string key) =>
        Member(parent, key, JsonValueKind.String) is { } text ? Spelling.Shorten(text.GetString(), MostChars) : null;

    private static double? Number(JsonElement parent, string key) =>
        Member(parent, key, JsonValueKind.Number)?.GetDouble() is { } number && double.IsFinite(number) ? number : null;
}
