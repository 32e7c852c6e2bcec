using AtoAdvisor.Onboard.Operations;

namespace AtoAdvisor.Onboard.Storage;

/// <summary>A stored file that cannot be used is kept under another name, never overwritten.</summary>
internal static class SetAside
{
    public static string Outdated(string path) => path + ".old";

    public static string Unreadable(string path) => $"{path}.unreadable-{DateTime.UtcNow:yyyyMMddHHmmssfff}";

    public static void Move(string path, string aside, QuietLog log) =>
        Try(() => File.Move(path, aside, overwrite: true), log);

    public static void Copy(string path, string aside, QuietLog log) =>
        Try(() => File.Copy(path, aside, overwrite: true), log);

    private static void Try(Action change, QuietLog log)
    {
        try
        {
            change();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            log.Fault(StateStore.Part, error.Message);
        }
    }
}
