using System.Runtime.InteropServices;

namespace AtoAdvisor.Onboard.Planning;

/// <summary>On Linux, <see cref="Thread.Priority"/> does nothing, but each thread has a niceness of its own.</summary>
internal static partial class ThreadNiceness
{
    // A third of the usual share of a core that is wanted by others too.
    private const int SearchingNiceness = 5;

    /// <summary>Lets the advice thread go first where the two meet on one core. A failure only loses that.</summary>
    public static void YieldToAdvice()
    {
        if (OperatingSystem.IsLinux())
        {
            _ = Nice(SearchingNiceness);
        }
    }

    [LibraryImport("libc", EntryPoint = "nice")]
    private static partial int Nice(int increment);
}
