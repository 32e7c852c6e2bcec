namespace AtoAdvisor.Formats.Input;

/// <summary>Bad input. The message is for the user: it names the place, the cause and what would be right.</summary>
public sealed class InputException(string message) : Exception(message)
{
    public InputException(string place, string cause)
        : this($"{place}: {cause}") { }

    /// <summary>Runs a file operation, and turns the system's refusal into a message that names the file.</summary>
    public static T Guard<T>(string path, string verb, Func<T> operation)
    {
        try
        {
            return operation();
        }
        catch (Exception error)
            when (error is IOException or UnauthorizedAccessException or ArgumentException or NotSupportedException)
        {
            throw new InputException(
                path.Length == 0 ? "The file name is empty" : path,
                $"cannot be {verb}: "
                    + error switch
                    {
                        _ when Directory.Exists(path) => "it is a folder. Name a file.",
                        FileNotFoundException => "there is no such file.",
                        DirectoryNotFoundException => "there is no such folder.",
                        UnauthorizedAccessException => "permission is denied.",
                        _ => error.Message,
                    }
            );
        }
    }
}
