namespace AtoAdvisor.HilSim;

/// <summary>
/// The tracks, trains, timetables and network of <c>config/</c>, built in so that they are there without a checkout.
/// </summary>
public static class BundledFiles
{
    /// <summary>Those of the network's files, which are paths from the folder above it.</summary>
    public static IEnumerable<string> NetworkNames =>
        typeof(BundledFiles)
            .Assembly.GetManifestResourceNames()
            .Where(name => name.StartsWith("network/", StringComparison.Ordinal));

    /// <param name="name">The file's name, without its folder.</param>
    public static string Text(string name)
    {
        using Stream stream = typeof(BundledFiles).Assembly.GetManifestResourceStream(name)
            ?? throw new ArgumentException($"No file named '{name}' is bundled.", nameof(name));
        using StreamReader reader = new(stream);
        return reader.ReadToEnd();
    }
}
