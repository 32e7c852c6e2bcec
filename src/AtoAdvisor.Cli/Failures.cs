using System.Diagnostics;
using AtoAdvisor.Formats.Input;

namespace AtoAdvisor.Cli;

/// <summary>Turns whatever ended a command into one message and an exit status. It is never a stack trace.</summary>
internal static class Failures
{
    public static int Report(Exception error, TextWriter errors)
    {
        (int status, string? message) = Explain(error);
        try
        {
            errors.Write(message is null ? "" : $"ato: {message}\n");
        }
        catch (IOException)
        {
            // There is nowhere left to say it, and the status still tells.
        }

        return status;
    }

    private static (int Status, string? Message) Explain(Exception error) =>
        error switch
        {
            AggregateException { InnerException: { } first } => Explain(first),
            InputException => (Ato.BadInput, error.Message),
            NoPlanException => (Ato.NoPlan, error.Message),
            OperationCanceledException => (Ato.Failed, null),
            OutOfMemoryException => (
                Ato.BadInput,
                "The input is too large for this computer's memory. Take it in parts."
            ),
            IOException or UnauthorizedAccessException => (Ato.Failed, error.Message),
            _ => (
                Ato.Failed,
                "A fault in the program ended the command. Please report it with the command and its files: "
                    + $"{Describe(error)}"
            ),
        };

    private static string Describe(Exception error)
    {
        string? place = new StackTrace(error)
            .GetFrames()
            .Select(DiagnosticMethodInfo.Create)
            .Where(method =>
                method?.DeclaringTypeName?.StartsWith(nameof(AtoAdvisor), StringComparison.Ordinal) == true
            )
            .Select(method => $" ({method!.DeclaringTypeName}.{method.Name})")
            .FirstOrDefault();
        return $"{Spelling.Printable(error.GetBaseException().Message)}{place}";
    }
}

/// <summary>The request is well formed, but no plan can meet it.</summary>
internal sealed class NoPlanException(string message) : Exception(message);
