using System.Text.Json;
using AtoAdvisor.Core.Advising;
using AtoAdvisor.Formats.Messages;

namespace AtoAdvisor.Studies.Analysis;

/// <summary>Holds replayed advice against what a journal recorded.</summary>
/// <param name="isSameVersion">
/// Then each message must be the same to the byte. Another advisor may rightly advise otherwise, and must only agree on
/// where the train was.
/// </param>
internal sealed class AdviceComparison(bool isSameVersion)
{
    private const double SamePlaceM = 5;
    private const double SamePlaceSigmas = 3;

    public long Compared { get; private set; }

    public long Different { get; private set; }

    public void Add(byte[] recorded, Advice replayed)
    {
        bool agrees = isSameVersion
            ? recorded.AsSpan().SequenceEqual(AdviceMessage.Write(replayed))
            : AgreeOnPlace(recorded, replayed);
        Compared++;
        Different += agrees ? 0 : 1;
    }

    private static bool AgreeOnPlace(byte[] recorded, Advice replayed)
    {
        JsonElement message = JsonElement.Parse(recorded);
        if (Number(message, "position_m") is not { } positionM || replayed.Motion is not { } motion)
        {
            return true;
        }

        double sigmaM = motion.PositionSigmaM + (Number(message, "position_sigma_m") ?? 0);
        return Math.Abs(positionM - motion.PositionM) <= SamePlaceM + SamePlaceSigmas * sigmaM;
    }

    private static double? Number(JsonElement message, string key) =>
        message.ValueKind == JsonValueKind.Object
        && message.TryGetProperty(key, out JsonElement value)
        && value.ValueKind == JsonValueKind.Number
            ? value.GetDouble()
            : null;
}
