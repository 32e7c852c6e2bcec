namespace AtoAdvisor.Formats.Input;

internal static class Metadata
{
    /// <summary>A TTOBench file's own id, or else its file name.</summary>
    public static string Name(JsonInput file, string path) =>
        Spelling.Shorten(file.Optional("metadata")?.Optional("id")?.Text() ?? Path.GetFileNameWithoutExtension(path));
}
