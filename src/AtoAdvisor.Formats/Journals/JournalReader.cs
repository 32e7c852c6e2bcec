using System.Text.Json;
using AtoAdvisor.Core.Advising;
using AtoAdvisor.Core.Estimation;
using AtoAdvisor.Core.Model;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.Formats.Logs;
using AtoAdvisor.Formats.Messages;
using AtoAdvisor.Formats.Output;
using AtoAdvisor.Formats.State;

namespace AtoAdvisor.Formats.Journals;

/// <summary>Streams a journal. A line that is torn or damaged is counted and skipped.</summary>
public sealed class JournalReader : ILog
{
    private readonly JournalFile _file;

    public JournalReader(string path, Track track, Train train)
    {
        _file = new JournalFile(path);
        try
        {
            JsonInput header = _file.ReadHeader();
            IsForThisLine = header["line"].Text() == Fingerprint.Text(Fingerprint.Of(track, train));
            IsExact = header["exact"].Flag();
            Zone = StoredTimetable.Zone(header["zone"]);
            AdvisorVersion = (int)(header.Optional("advisor")?.Number(1, int.MaxValue) ?? 1);
            Setup = new AdvisorSetup(track, train, header.Timetable("timetable"))
            {
                Rules = AdvisorSetup.UsualRules with
                {
                    BrakeShare = header["brake_share"].Number(0.1, 1),
                    LimitMarginMps = header["limit_margin_ms"].Number(0, 100),
                    MinHoldS = header["min_hold_s"].Number(0, 600),
                    MinSpeedMps = header["min_speed_ms"].Number(0, 100),
                },
                MostSigmaM = header["most_sigma_m"].Number(0, 1e6),
                Driver = header.Optional("driver") is { } driver ? DriverText.Read(driver) : DriverType.Person,
                StopBraking =
                    header.Optional("stop_braking")?.Choice("advised", "driver") == "driver"
                        ? StopBraking.Driver
                        : StopBraking.Advised,
                StopZoneM = header.Optional("stop_zone_m")?.Number(0, 1e3) ?? AdvisorSetup.UsualStopZoneM,
                ReactionS = header.Optional("reaction_s")?.Number(0, 10),
                MarkersM = [.. header["markers_m"].Rows().Select(marker => marker.Number())],
                Learns = header["learns"].Flag(),
                Zone = Zone,
                NetworkVersion = header.Optional("network_version")?.Text(),
                Trip = header.Optional("trip")?.Text(),
                Restrictions = [.. (header.Optional("restrictions")?.Rows() ?? []).Select(StoredRestrictions.Read)],
            };

            // The orders are those of the journal's line, whatever its file is called now.
            Memory = new AdvisorMemory(
                StateFiles.ReadOrders(header["orders"]) with
                {
                    TrackId = null,
                },
                header.Optional("progress") is { } progress ? StateFiles.ReadProgress(progress) : null,
                ModelFile.ReadMembers(header["model"])
            )
            {
                Withheld = header.Optional("withheld")?.Text(),
                Handed = header.Optional("handed") is { } handed ? StoredHandover.Read(handed) : null,
                RestingM = header.Optional("resting_m") is { } resting
                    ? new Uncertain(resting.Number(-1e8, 1e8), header["resting_sigma_m"].Number(0, 1e8))
                    : null,
            };
            if ((Setup.Timetable?.FindFault(track) ?? Memory.Orders.Timetable?.FindFault(track)) is (_, string cause))
            {
                throw header.Fault($"its timetable does not fit the track: {cause}");
            }
        }
        catch (InputException)
        {
            _file.Dispose();
            throw;
        }
    }

    public bool IsForThisLine { get; }

    public bool IsExact { get; }

    /// <summary>The <see cref="Advisor.Version"/> that wrote it. A journal that names none is of the first.</summary>
    public int AdvisorVersion { get; }

    public TimeZoneInfo Zone { get; }

    public AdvisorSetup Setup { get; }

    public AdvisorMemory Memory { get; }

    public BadRows BadRows { get; } = new();

    public double ShareRead => _file.ShareRead;

    public IEnumerable<LogEntry> Entries()
    {
        LogEntry? open = null;
        while (_file.NextLine() is { } line)
        {
            LogEntry? next = line.Span.Trim(" \r\0"u8).IsEmpty ? null : Read(line, ref open);
            if (next is not null)
            {
                if (open is not null)
                {
                    yield return open.Value;
                }

                open = next;
            }
        }

        if (_file.IsBrokenOff)
        {
            BadRows.Add($"{_file.Path}: its compressed data is damaged, so its end is lost.");
        }

        if (open is not null)
        {
            yield return open.Value;
        }
    }

    public void Dispose() => _file.Dispose();

    /// <summary>Returns the entry that a line begins, or adds the line to the open one.</summary>
    private LogEntry? Read(ReadOnlyMemory<byte> line, ref LogEntry? open)
    {
        try
        {
            using var document = JsonDocument.Parse(line);
            JsonElement root = document.RootElement;
            if (root.TryGetProperty("advice"u8, out JsonElement advice))
            {
                open = open is { Advice: null } answered
                    ? answered with
                    {
                        Advice = System.Runtime.InteropServices.JsonMarshal.GetRawUtf8Value(advice).ToArray(),
                    }
                    : open;
            }
            else if (root.TryGetProperty("sample"u8, out JsonElement sample))
            {
                return new LogEntry(StoredSample.Read(sample));
            }
            else if (root.TryGetProperty("offer"u8, out JsonElement offer) && open is { } offered)
            {
                open = offered with
                {
                    Offer = new RecordedOffer(
                        Text(offer, "planner"),
                        Text(offer, "refusal"),
                        offer.GetProperty("best").GetBoolean(),
                        offer.GetProperty("final").GetBoolean()
                    )
                    {
                        Sequence = offer.TryGetProperty("sequence"u8, out JsonElement sequence)
                            ? StoredSequence.Read(Text(offer, "planner") ?? throw new FormatException(), sequence)
                            : null,
                    },
                };
            }
            else if (root.TryGetProperty("judged"u8, out JsonElement judged))
            {
                return new LogEntry(null) { Judged = Text(judged, "text"), Fleet = Text(judged, "fleet") };
            }
            else if (
                root.TryGetProperty("command"u8, out JsonElement command)
                && command.GetProperty("accepted").GetBoolean()
            )
            {
                return new LogEntry(null) { Command = Text(command, "text"), Fleet = Text(command, "fleet") };
            }
        }
        catch (Exception error) when (JsonInput.IsMalformed(error))
        {
            string fault = _file.IsTorn ? "the last line is torn, as by a power cut" : "is damaged";
            BadRows.Add($"{_file.Path}, line {_file.Line}: {fault}.");
        }

        return null;

        static string? Text(JsonElement parent, string key) =>
            parent.TryGetProperty(key, out JsonElement value) ? value.GetString() : null;
    }
}
