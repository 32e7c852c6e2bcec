using System.Text;
using System.Text.Json;
using AtoAdvisor.Core.Advising;
using AtoAdvisor.Core.Estimation;
using AtoAdvisor.Formats.Logs;
using AtoAdvisor.Formats.Output;
using AtoAdvisor.Formats.State;

namespace AtoAdvisor.Formats.Journals;

/// <summary>
/// The lines of a journal, which is JSON Lines: a header, then one object for each thing that happened.
/// </summary>
public static class JournalLines
{
    internal const string Format = "ato-journal";
    internal const int Version = 1;

    /// <param name="isExact">A new advisor starts here with this memory, so a replay gives the same advice.</param>
    public static byte[] Header(AdvisorSetup setup, TimeZoneInfo zone, AdvisorMemory memory, bool isExact) =>
        Header(setup, zone, memory, isExact, vehicle: null);

    public static byte[] Header(
        AdvisorSetup setup,
        TimeZoneInfo zone,
        AdvisorMemory memory,
        bool isExact,
        string? vehicle
    ) =>
        JsonOutput.Bytes(json =>
        {
            json.Format(Format, Version);
            json.TextIfAny("vehicle", vehicle);
            json.WriteString("line", Fingerprint.Text(Fingerprint.Of(setup.Track, setup.Train)));
            json.WriteString("track", setup.Track.Name);
            json.TextIfAny("line_file", LineFile.NameFor(setup));
            json.TextIfAny("network_version", setup.NetworkVersion);
            json.TextIfAny("trip", setup.Trip);
            json.TextIfAny("route", setup.Route);
            json.WriteNumber("advisor", Advisor.Version);
            json.WriteBoolean("exact", isExact);
            json.WriteString("zone", zone.Id);
            json.Timetable("timetable", setup.Timetable);
            json.Exact("brake_share", setup.Rules.BrakeShare);
            json.Exact("limit_margin_ms", setup.Rules.LimitMarginMps);
            json.Exact("min_hold_s", setup.Rules.MinHoldS);
            json.Exact("min_speed_ms", setup.Rules.MinSpeedMps);
            json.Exact("most_sigma_m", setup.MostSigmaM);
            json.Word("driver", setup.Driver);
            json.Word("stop_braking", setup.StopBraking);
            json.Exact("stop_zone_m", setup.StopZoneM);
            json.Exact("reaction_s", setup.ReactionS);
            json.Numbers("markers_m", setup.MarkersM, 9);
            json.WriteBoolean("learns", setup.Learns);
            if (setup.Restrictions.Count > 0)
            {
                json.Objects("restrictions", setup.Restrictions, each => StoredRestrictions.WriteMembers(json, each));
            }

            json.Nested("orders", () => StateFiles.WriteMembers(json, memory.Orders));
            json.Nested("model", () => ModelFile.WriteMembers(json, memory.Model));
            if (memory.Progress is { } progress)
            {
                json.Nested("progress", () => StateFiles.WriteMembers(json, progress));
            }

            if (memory.Handed is { } train)
            {
                json.Nested("handed", () => StoredHandover.WriteMembers(json, train));
            }

            json.TextIfAny("withheld", memory.Withheld);
            json.Exact("resting_m", memory.RestingM?.Value);
            json.Exact("resting_sigma_m", memory.RestingM?.Sigma);
        });

    public static byte[] Sample(Sample sample) => Line("sample", json => StoredSample.WriteMembers(json, sample));

    /// <summary>
    /// The instructions that reached the advisor at this sample: the one thing that the wall clock decides.
    /// </summary>
    public static byte[] Offer(SequenceOffer offer) => Line("offer", json =>
        {
            WriteOffer(json, new RecordedOffer(offer.Sequence?.Planner, offer.Refusal, offer.IsBest, offer.IsFinal));
            if (offer.Sequence is { } sequence)
            {
                json.Nested("sequence", () => StoredSequence.WriteMembers(json, sequence));
            }
        });

    /// <summary>Which planner's answer reached the advisor at this sample.</summary>
    public static byte[] Offer(PlanOffer offer) =>
        Line("offer", json =>
            WriteOffer(
                json,
                new RecordedOffer(offer.Result.Plan?.Planner, offer.Result.Refusal?.Reason, offer.IsBest, offer.IsFinal)
            )
        );

    /// <summary>A command that was found good here, and applies where the line with its answer stands.</summary>
    public static byte[] Judged(byte[] payload) => Judged(payload, fleet: null);

    /// <param name="fleet">Set if the payload is that fleet's list.</param>
    public static byte[] Judged(byte[] payload, string? fleet) => Line("judged", json =>
        {
            json.WriteString("text", Encoding.UTF8.GetString(payload));
            json.TextIfAny("fleet", fleet);
        });

    public static byte[] Command(ReadOnlySpan<byte> payload, Answer answer) => Command(payload, answer, fleet: null);

    public static byte[] Command(ReadOnlySpan<byte> payload, Answer answer, string? fleet)
    {
        // A refused command changed nothing, so its start is enough.
        string text = Encoding.UTF8.GetString(answer.Accepted ? payload : payload[..Math.Min(payload.Length, 1000)]);
        return Line("command", json =>
        {
            json.WriteString("text", text);
            json.TextIfAny("fleet", fleet);
            json.WriteBoolean("accepted", answer.Accepted);
            json.TextIfAny("reason", answer.Reason);
        });
    }

    public static byte[] Plan(ReadOnlySpan<byte> message) => [.. "{\"plan\":"u8, .. message, (byte)'}'];

    public static byte[] Advice(ReadOnlySpan<byte> message) => Advice(message, isInShadow: false, setAside: null);

    /// <param name="isInShadow">It was worked out, and not shown.</param>
    /// <param name="setAside">The sensor whose reading was not believed, if any.</param>
    public static byte[] Advice(ReadOnlySpan<byte> message, bool isInShadow, string? setAside) =>
        [.. "{\"advice\":"u8, .. message, .. Ending(isInShadow, setAside)];

    /// <summary>What took the place of the advisor's own advice, since its trip was in doubt.</summary>
    public static byte[] Withheld(ReadOnlySpan<byte> message) => Withheld(message, isInShadow: false, setAside: null);

    public static byte[] Withheld(ReadOnlySpan<byte> message, bool isInShadow, string? setAside) =>
        [.. "{\"withheld\":"u8, .. message, .. Ending(isInShadow, setAside)];

    /// <summary>What follows a message in its line, up to the closing brace.</summary>
    private static ReadOnlySpan<byte> Ending(bool isInShadow, string? setAside)
    {
        if (!isInShadow && setAside is null)
        {
            return "}"u8;
        }

        byte[] members = JsonOutput.Bytes(json =>
        {
            json.TrueIf("shadow", isInShadow);
            json.TextIfAny("set_aside", setAside);
        });
        members[0] = (byte)',';
        return members;
    }

    private static void WriteOffer(Utf8JsonWriter json, RecordedOffer offer)
    {
        json.TextIfAny("planner", offer.Planner);
        json.TextIfAny("refusal", offer.Refusal);
        json.WriteBoolean("best", offer.IsBest);
        json.WriteBoolean("final", offer.IsFinal);
    }

    private static byte[] Line(string kind, Action<Utf8JsonWriter> writeMembers) =>
        JsonOutput.Bytes(json => json.Nested(kind, () => writeMembers(json)));
}
