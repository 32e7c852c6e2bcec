using System.Text.Json;
using AtoAdvisor.Core.Ground;
using AtoAdvisor.Core.Model;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.Formats.Output;
using AtoAdvisor.Formats.State;

namespace AtoAdvisor.Formats.Networks;

/// <param name="ShortName">As passengers know it, or else its long name or its id.</param>
public sealed record NetworkRoute(string Id, string ShortName, string LongName);

/// <param name="Cells">The squares of the map that it passes, rising. See <see cref="MapCells"/>.</param>
public sealed record LineEntry(string Id, int[] Cells);

/// <summary>What a network is, and where its lines lie. It is all of it that a service holds in memory.</summary>
public sealed record NetworkIndex(
    string Name,
    string Version,
    TimeZoneInfo Zone,
    IReadOnlyList<NetworkRoute> Routes,
    IReadOnlyList<LineEntry> Lines
)
{
    public const string Format = "ato-network";
    private const int FormatVersion = 1;

    /// <summary>Its first and last service days. Null if its feed has no calendar.</summary>
    public (DateOnly From, DateOnly Until)? Validity { get; init; }

    public static NetworkIndex Read(string path)
    {
        JsonInput file = JsonInput
            .Read(path)
            .RequireFormat(Format, FormatVersion)
            .AllowOnly([
                "format",
                "version",
                "name",
                "network_version",
                "time_zone",
                "valid_from",
                "valid_until",
                "routes",
                "lines",
            ]);
        LineEntry[] lines = [.. file["lines"].Rows(Limits.NetworkLines).Select(ReadLine)];
        if (lines.CountBy(line => line.Id).FirstOrDefault(id => id.Value > 1).Key is { } twice)
        {
            throw file["lines"].Fault($"the line '{twice}' is there twice. Keep one.");
        }

        return new NetworkIndex(
            Spelling.Printable(file["name"].Text()),
            Spelling.Shorten(file["network_version"].Text()),
            StoredTimetable.Zone(file["time_zone"]),
            [.. file["routes"].Rows().Select(ReadRoute)],
            lines
        )
        {
            Validity = ReadValidity(file),
        };
    }

    public string Json() => JsonOutput.Text(WriteMembers) + "\n";

    private static NetworkRoute ReadRoute(JsonInput row)
    {
        string[] cells =
        [
            .. row.Cells("id", "short name", "long name").Select(cell => Spelling.Printable(cell.Text())),
        ];
        return new NetworkRoute(cells[0], cells[1], cells[2]);
    }

    private static LineEntry ReadLine(JsonInput row)
    {
        // It names files, which must lie in the network's folder.
        JsonInput[] cells = row.Cells("id", "cells");
        string id = cells[0].Text();
        bool isFileName = id.Length is > 0 and <= Limits.NameChars && id.All(IsPlain);
        return isFileName
            ? new LineEntry(id, [.. cells[1].Rows().Select(cell => (int)cell.Number(0, int.MaxValue)).Order()])
            : throw row.Fault($"the id '{Spelling.Shorten(id)}' may have only letters, digits, '-' and '_'.");

        static bool IsPlain(char letter) => char.IsLetterOrDigit(letter) || letter is '-' or '_';
    }

    private static (DateOnly, DateOnly)? ReadValidity(JsonInput file)
    {
        if (file.Optional("valid_from") is null && file.Optional("valid_until") is null)
        {
            return null;
        }

        DateOnly from = file["valid_from"].Day();
        DateOnly until = file["valid_until"].Day();
        return from <= until ? (from, until) : throw file["valid_until"].Fault("lies before 'valid_from'.");
    }

    private void WriteMembers(Utf8JsonWriter json)
    {
        json.Format(Format, FormatVersion);
        json.WriteString("name", Name);
        json.WriteString("network_version", Version);
        json.WriteString("time_zone", Zone.Id);
        json.Day("valid_from", Validity?.From);
        json.Day("valid_until", Validity?.Until);
        json.Rows("routes", Routes, route => json.Values(route.Id, route.ShortName, route.LongName));
        json.Rows("lines", Lines, line =>
        {
            json.WriteStringValue(line.Id);
            json.Row(() => Array.ForEach(line.Cells, json.WriteNumberValue));
        });
    }
}

/// <summary>Numbers the squares of a hundredth of a degree, row by row from the south pole.</summary>
public static class MapCells
{
    private const double CellDeg = 0.01;
    private const int CellsInRow = 36_000;

    // About 220 m of latitude: for the fixes' error, a train beyond a terminus, and a line corrected by hand.
    private const double MarginDeg = 0.002;

    public static int Of(Location place) => Of(place.LatitudeDeg, place.LongitudeDeg);

    /// <summary>Those on or near a track. It has none without coordinates.</summary>
    public static int[] Along(Track track)
    {
        SortedSet<int> cells = [];
        foreach ((TrackCoordinate from, TrackCoordinate to) in track.Coordinates.Zip(track.Coordinates.Skip(1)))
        {
            double northDeg = to.LatitudeDeg - from.LatitudeDeg;
            double eastDeg = Math.IEEERemainder(to.LongitudeDeg - from.LongitudeDeg, 360);
            double steps = Math.Max(Math.Ceiling(double.Hypot(northDeg, eastDeg) / MarginDeg), 1);
            for (int step = 0; step <= steps; step++)
            {
                cells.UnionWith(
                    Around(from.LatitudeDeg + northDeg * step / steps, from.LongitudeDeg + eastDeg * step / steps)
                );
            }
        }

        return [.. cells];
    }

    private static int[] Around(double latitudeDeg, double longitudeDeg)
    {
        double eastDeg = Math.Min(MarginDeg / Math.Cos(double.DegreesToRadians(latitudeDeg)), CellDeg / 2);
        return
        [
            Of(latitudeDeg - MarginDeg, longitudeDeg - eastDeg),
            Of(latitudeDeg - MarginDeg, longitudeDeg + eastDeg),
            Of(latitudeDeg + MarginDeg, longitudeDeg - eastDeg),
            Of(latitudeDeg + MarginDeg, longitudeDeg + eastDeg),
        ];
    }

    private static int Of(double latitudeDeg, double longitudeDeg)
    {
        int row = (int)Math.Floor(Math.Max(latitudeDeg + 90, 0) / CellDeg);
        int column = (int)Math.Floor((longitudeDeg + 540) / CellDeg) % CellsInRow;
        return row * CellsInRow + column;
    }
}
