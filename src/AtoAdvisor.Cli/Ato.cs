using System.CommandLine;
using System.CommandLine.Help;
using AtoAdvisor.Cli.Commands;
using AtoAdvisor.Formats.Input;

namespace AtoAdvisor.Cli;

/// <summary>The <c>ato</c> command: its subcommands, and how their failures become an exit status.</summary>
internal static class Ato
{
    public const int Done = 0;
    public const int Failed = 1;
    public const int BadInput = 2;
    public const int NoPlan = 3;

    public static async Task<int> RunAsync(
        string[] arguments,
        Terminal terminal,
        CancellationToken cancellation = default
    )
    {
        RootCommand root = new("Energy-optimal driving advice for trains.")
        {
            new DemoCommand(terminal),
            new ImportCommand(terminal),
            new SavingsCommand(terminal),
            new PlanCommand(terminal),
            new RunCommand(terminal),
            new SimCommand(terminal),
            new ReplayCommand(terminal),
            new LearnCommand(terminal),
            new TablesCommand(terminal),
            new CompareCommand(terminal),
            new TradeoffCommand(terminal),
            new DisplayCommand(terminal),
            new FleetCommand(terminal),
            new ReportCommand(terminal),
            new CheckCommand(terminal),
        };
        ParseResult parsed = root.Parse(
            arguments.Length == 0 ? ["--help"] : arguments,
            new ParserConfiguration { ResponseFileTokenReplacer = null }
        );
        try
        {
            RefuseBadUsage(parsed);
            InvocationConfiguration invocation = new()
            {
                Output = terminal.Out,
                Error = terminal.Error,
                EnableDefaultExceptionHandler = false,
                ProcessTerminationTimeout = TimeSpan.FromSeconds(5),
            };
            int status = await parsed.InvokeAsync(invocation, cancellation);
            if (parsed.Action is HelpAction)
            {
                await terminal.Out.WriteLineAsync(
                    $"Example:\n  {(parsed.CommandResult.Command as AtoCommand)?.Example ?? "ato demo"}"
                );
            }

            return status;
        }
        catch (Exception error)
        {
            return Failures.Report(error, terminal.Error);
        }
    }

    private static void RefuseBadUsage(ParseResult parsed)
    {
        Command command = parsed.CommandResult.Command;
        string help = $"See 'ato {(command is RootCommand ? "" : command.Name + " ")}--help'.";
        if (parsed.Errors.Count > 0 && parsed.UnmatchedTokens is [string word, ..])
        {
            string? near = Spelling.Nearest(
                word,
                command.Options.Select(option => option.Name).Concat(command.Subcommands.Select(known => known.Name))
            );
            throw new InputException(
                $"'{Spelling.Shorten(word)}' is not understood. {(near is null ? help : $"Did you mean '{near}'?")}"
            );
        }

        if (parsed.Errors.Count > 0)
        {
            throw new InputException($"{string.Join(" ", parsed.Errors.Select(error => error.Message))} {help}");
        }
    }
}
