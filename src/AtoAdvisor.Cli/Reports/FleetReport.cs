using System.Text.Json;
using AtoAdvisor.Core.Advising;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.Formats.Messages;
using AtoAdvisor.Formats.Output;

namespace AtoAdvisor.Cli.Reports;

/// <summary>How a fleet stands, as <c>ato fleet</c> tells it.</summary>
/// <param name="list">Null if the broker has no good one.</param>
internal sealed class FleetReport(string fleet, RestrictionList? list, VehicleStatus[] vehicles)
{
    private const int MostNamedAtFault = 10;

    private VehicleStatus[] Unconfirmed =>
        [.. vehicles.Where(vehicle => list is not null && !vehicle.Confirms(list.Version))];

    public static string Changes(RestrictionList? before, RestrictCommand[] posted)
    {
        Dictionary<string, string> old = (before?.Entries ?? []).ToDictionary(entry => entry.Id, Wording);
        (string Name, string[] Ids)[] kinds =
        [
            ("New", [.. posted.Select(entry => entry.Id).Except(old.Keys)]),
            (
                "Changed",
                [
                    .. posted
                        .Where(entry => old.TryGetValue(entry.Id, out string? was) && was != Wording(entry))
                        .Select(entry => entry.Id),
                ]
            ),
            ("Lifted", [.. old.Keys.Except(posted.Select(entry => entry.Id))]),
        ];
        return "The list is posted."
            + string.Concat(
                kinds.Where(kind => kind.Ids.Length > 0).Select(kind => $" {kind.Name}: {Names(kind.Ids)}.")
            );

        static string Wording(RestrictCommand entry) => JsonOutput.Text(json => FleetMessage.WriteMembers(json, entry));
    }

    public IEnumerable<string?> Warnings()
    {
        if (vehicles.Length == 0)
        {
            yield return $"No vehicle of the fleet '{fleet}' has left a status. Check the name, and that this user may read ato/+/status.";
        }

        if (list is null && vehicles.Max(vehicle => vehicle.FleetVersion) is { } held)
        {
            yield return $"The broker has no list, though a vehicle has version {held}. Post it again.";
        }

        // A vehicle on a network reports only its present line, and itself names any that it does not have.
        bool knowsAllTracks =
            vehicles.Any(vehicle => vehicle.Track is not null)
            && vehicles.All(vehicle => vehicle.NetworkVersion is null);
        IEnumerable<string> listed = (list?.Entries ?? []).Select(entry => entry.ListedTrack).OfType<string>();
        string[] unknown =
        [
            .. listed.Except(vehicles.Select(vehicle => vehicle.Track ?? ""), StringComparer.OrdinalIgnoreCase),
        ];
        if (knowsAllTracks && unknown.Length > 0)
        {
            yield return $"The list names tracks that no vehicle is on: {Names(unknown)}. Check their spelling.";
        }
    }

    public string Json() =>
        JsonOutput.Text(json =>
        {
            json.WriteString("fleet", fleet);
            json.Number("version", list?.Version, 0);
            json.Objects("restrictions", list?.Entries ?? [], entry => FleetMessage.WriteMembers(json, entry));
            json.Texts("unconfirmed", Unconfirmed.Select(vehicle => vehicle.Id));
            json.Objects("vehicles", vehicles, vehicle => WriteMembers(json, vehicle));
        });

    public void Write(Terminal terminal)
    {
        string listed = list is null
            ? "no list of restrictions"
            : $"version {list.Version} of the list, with {Plural.Of(list.Entries.Count, "restriction")}";
        terminal.Out.WriteLine(
            $"Fleet '{fleet}': {Plural.Of(vehicles.Length, "vehicle")}, {vehicles.Count(vehicle => vehicle.IsOnline)} online; {listed}."
        );
        terminal.WriteTable(
            new TextTable(
                [
                    "Vehicle",
                    "State",
                    "Last heard",
                    "Track",
                    "Network",
                    "Files",
                    "Software",
                    "List",
                    "Journal MB",
                    "Free MB",
                    "Faults",
                ],
                vehicles.Select(Row)
            )
        );

        // A fault that the whole fleet has is said once.
        foreach (
            var alike in vehicles
                .SelectMany(vehicle => vehicle.Faults, (vehicle, fault) => (vehicle.Id, Fault: fault))
                .GroupBy(each => each.Fault, each => each.Id)
        )
        {
            string more = alike.Count() > MostNamedAtFault ? $" and {alike.Count() - MostNamedAtFault} more" : "";
            terminal.Out.WriteLine(
                $"{Names(alike.Take(MostNamedAtFault))}{more}: {alike.Key.Part}: {alike.Key.Detail}"
            );
        }

        if (list is not null && vehicles.Length > 0)
        {
            terminal.Out.WriteLine(
                Unconfirmed is [_, ..] missing
                    ? $"Version {list.Version} is not confirmed by: {Names(missing.Select(Named))}."
                    : $"Every vehicle has confirmed version {list.Version}."
            );
        }

        static string Named(VehicleStatus vehicle) =>
            vehicle.Fleet is null ? $"{vehicle.Id} (names no fleet)" : vehicle.Id;
    }

    private static string Names(IEnumerable<string> names) =>
        string.Join(", ", names.Select(name => Spelling.Shorten(name, Limits.NameChars)));

    private static string[] Row(VehicleStatus vehicle) =>
        [
            Cell(vehicle.Id),
            Cell(vehicle.State) + (vehicle.IsInShadow ? ", dark" : ""),
            DateTimeOffset.TryParse(vehicle.Time, out DateTimeOffset heard)
                ? $"{heard.ToUniversalTime():yyyy-MM-dd HH:mm}Z"
                : "",
            Cell(vehicle.Track),
            Cell(vehicle.NetworkVersion),
            Cell(vehicle.Files) + (vehicle.HasFilesWaiting ? " (new ones wait)" : ""),
            Cell(vehicle.Software),
            $"{vehicle.FleetVersion}",
            $"{vehicle.JournalMb:F0}",
            $"{vehicle.FreeDiskMb:F0}",
            Cell(string.Join(", ", vehicle.Faults.Select(fault => fault.Part))),
        ];

    private static string Cell(string? text) => Spelling.Shorten(text);

    private static void WriteMembers(Utf8JsonWriter json, VehicleStatus vehicle)
    {
        json.WriteString("id", vehicle.Id);
        json.WriteBoolean("shadow", vehicle.IsInShadow);
        json.WriteString("state", vehicle.State);
        json.WriteString("time", vehicle.Time);
        json.WriteString("track", vehicle.Track);
        json.WriteString("trip", vehicle.Trip);
        json.WriteString("network_version", vehicle.NetworkVersion);
        json.WriteString("files", vehicle.Files);
        json.WriteBoolean("files_waiting", vehicle.HasFilesWaiting);
        json.WriteString("software", vehicle.Software);
        json.WriteString("fleet", vehicle.Fleet);
        json.Number("fleet_version", vehicle.FleetVersion, 0);
        json.Number("journal_mb", vehicle.JournalMb, 2);
        json.Number("free_disk_mb", vehicle.FreeDiskMb, 1);
        json.Objects("faults", vehicle.Faults, fault =>
        {
            json.WriteString("part", fault.Part);
            json.WriteString("detail", fault.Detail);
        });
    }
}
