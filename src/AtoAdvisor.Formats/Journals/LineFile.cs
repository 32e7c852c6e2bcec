using System.IO.Hashing;
using System.Text;
using AtoAdvisor.Core.Advising;
using AtoAdvisor.Core.Duties;
using AtoAdvisor.Core.Model;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.Formats.Output;
using AtoAdvisor.Formats.Tracks;
using AtoAdvisor.Formats.Trains;

namespace AtoAdvisor.Formats.Journals;

/// <summary>The track and the train of a journal. They lie once beside its files, whose headers name them.</summary>
public sealed record LineFile(Track Track, Train Train)
{
    private const string Format = "ato-line";
    private const int Version = 1;
    private const string Prefix = "line-";
    private const string Suffix = ".json.gz";

    /// <summary>Of the physics but for the load. Each edition has errors of its own, which must not pass for a saving.</summary>
    public ulong Edition { get; } = Fingerprint.Of(Track, Train with { MassKg = 1 });

    /// <summary>The name follows from the content, so any vehicle's file of that name will do.</summary>
    /// <returns>Null for a vehicle that is on no line.</returns>
    public static string? NameFor(AdvisorSetup setup)
    {
        if (setup.Track == DutyKeeper.NoLine)
        {
            return null;
        }

        // The fingerprint leaves these out.
        string[] others =
        [
            setup.Track.Name,
            setup.Train.Name,
            $"{(long)setup.Train.AuxiliaryPowerW}",
            .. setup.Track.Stops.Select(stop => stop.Name),
        ];
        ulong hash = XxHash3.HashToUInt64(
            JsonOutput.List(others),
            seed: (long)Fingerprint.Of(setup.Track, setup.Train)
        );
        return $"{Prefix}{Fingerprint.Text(hash)}{Suffix}";
    }

    /// <summary>Writes it into a journal's folder, unless it is there.</summary>
    /// <exception cref="InputException">It cannot be written.</exception>
    public static void Provide(string folder, AdvisorSetup setup)
    {
        if (NameFor(setup) is not { } name || File.Exists(Path.Combine(folder, name)))
        {
            return;
        }

        byte[] text = JsonOutput.Bytes(json =>
        {
            json.Format(Format, Version);

            // A journal has the positions already, and coordinates are most of a track's size.
            json.WritePropertyName("track");
            json.WriteRawValue(TrackOutput.Json(setup.Track with { Coordinates = [] }));
            json.WritePropertyName("train");
            json.WriteRawValue(TrainOutput.Json(setup.Train, source: null));
        });

        PackedFile.Write(Path.Combine(folder, name), text);
    }

    public static bool IsOne(string path) =>
        Path.GetFileName(path).StartsWith(Prefix, StringComparison.Ordinal)
        && path.EndsWith(Suffix, StringComparison.Ordinal);

    public static LineFile Read(string path)
    {
        JsonInput both = JsonInput
            .Parse(Encoding.UTF8.GetString(PackedFile.Read(path)), path)
            .RequireFormat(Format, Version);
        return new LineFile(TrackFile.Read(both["track"], path), TrainFile.Read(both["train"], path));
    }
}
