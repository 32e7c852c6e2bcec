using AtoAdvisor.Core.Model;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.Formats.Tracks;
using AtoAdvisor.Formats.Trains;

namespace AtoAdvisor.HilSim.Campaigns;

/// <summary>The lines and trains of <c>config/</c>.</summary>
internal static class BundledLines
{
    /// <summary>Each with the train that runs on it.</summary>
    public static IReadOnlyList<(Track Track, Train Train)> All { get; } =
    [
        (Track("valley-line"), Train("demo-emu")),
        (Track("hilly-5km"), Train("metro-176t")),
        (Track("seven-sections"), Train("metro-168t")),
        (Track("profile-type-0"), Train("metro-168t")),
        (Track("profile-type-1"), Train("metro-168t")),
        (Track("profile-type-2"), Train("metro-168t")),
        (Track("profile-type-3"), Train("metro-168t")),
    ];

    public static Train Train(string name) => TrainFile.Read(Json(name), name);

    private static Track Track(string name) => TrackFile.Read(Json(name), name);

    private static JsonInput Json(string name) => JsonInput.Parse(BundledFiles.Text($"{name}.json"), name);
}
