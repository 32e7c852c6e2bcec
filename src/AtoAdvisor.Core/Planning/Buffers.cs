namespace AtoAdvisor.Core.Planning;

internal static class Buffers
{
    /// <summary>Makes a reused array long enough. Its contents are not kept.</summary>
    public static void Ensure<T>(ref T[] buffer, int length)
    {
        if (buffer.Length < length)
        {
            buffer = new T[length + length / 4 + 16];
        }
    }
}
