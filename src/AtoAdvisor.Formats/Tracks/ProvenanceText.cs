using System.Text.Json;
using AtoAdvisor.Core.Model;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.Formats.Output;

namespace AtoAdvisor.Formats.Tracks;

/// <summary>A track's provenance in its metadata, and in words.</summary>
public static class ProvenanceText
{
    private const string Sources = "sources";
    private const string Assumptions = "assumptions";
    private const string AssumedLimits = "assumed limits percent";
    private const double WholeLineShare = 0.9999;

    /// <returns>Null if every limit is known.</returns>
    public static string? StudyWarning(this Provenance provenance) =>
        provenance.AssumedLimitShare > 0
            ? $"The speed limits are assumed for {WholePercent(provenance.AssumedLimitShare)}% of this line. "
                + "It is for studies only, and no train may be driven by its advice."
            : null;

    /// <summary>A share of a line, as every text gives it. Only nothing is 0, and only all is 100.</summary>
    public static int WholePercent(double share) =>
        share switch
        {
            <= 0 => 0,
            > WholeLineShare => 100,
            _ => Math.Clamp((int)Math.Round(100 * share), 1, 99),
        };

    /// <summary>Metadata is free in TTOBench, so another program's use of these keys is passed over.</summary>
    internal static Provenance Read(JsonInput? metadata)
    {
        double percent = metadata?.Optional(AssumedLimits)?.Number(0, 100) ?? 0;
        string[] sources = Texts(metadata?.Optional(Sources));
        string[] assumptions = Texts(metadata?.Optional(Assumptions));
        return percent == 0 && sources.Length + assumptions.Length == 0
            ? Provenance.None
            : new Provenance(sources, assumptions, percent / 100);
    }

    internal static void Write(Utf8JsonWriter json, Provenance provenance)
    {
        if (provenance != Provenance.None)
        {
            json.Texts(Sources, provenance.Sources);
            json.Texts(Assumptions, provenance.Assumptions);
            json.Number(AssumedLimits, 100 * provenance.AssumedLimitShare, 6);
        }
    }

    private static string[] Texts(JsonInput? list) =>
        list is { Element.ValueKind: JsonValueKind.Array } given
            ?
            [
                .. given
                    .Element.EnumerateArray()
                    .Where(item => item.ValueKind == JsonValueKind.String)
                    .Select(item => Spelling.Printable(item.GetString())),
            ]
            : [];
}
