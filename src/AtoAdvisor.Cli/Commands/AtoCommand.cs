using System.CommandLine;
using AtoAdvisor.Formats.Input;

namespace AtoAdvisor.Cli.Commands;

/// <summary>A subcommand with an example in its help, and short ways to declare options.</summary>
internal abstract class AtoCommand : Command
{
    protected AtoCommand(string name, string summary, string example)
        : base(name, summary)
    {
        Example = example;
        SetAction(RunAsync);
    }

    public string Example { get; }

    public Option<string> Text(string name, string placeholder, string help, bool required = false) =>
        Added(
            new Option<string>(name)
            {
                HelpName = placeholder,
                Description = help,
                Required = required,
            }
        );

    /// <summary>An option that may be given several times.</summary>
    public Option<string[]> Texts(string name, string placeholder, string help) =>
        Added(
            new Option<string[]>(name)
            {
                HelpName = placeholder,
                Description = help,
                Arity = ArgumentArity.OneOrMore,
            }
        );

    public Option<bool> Flag(string name, string help) => Added(new Option<bool>(name) { Description = help });

    public Option<bool> JsonFlag() => Flag("--json", "Print one JSON object.");

    public Option<double?> Number(
        string name,
        string placeholder,
        string help,
        double least,
        double most,
        bool whole = false
    ) =>
        Added(
            new Option<double?>(name)
            {
                HelpName = placeholder,
                Description = help,
                CustomParser = given =>
                {
                    string? fault = NumberText.TryRead(given.Tokens[0].Value, DecimalMark.Unknown, out double value);
                    if (fault is not null || value < least || value > most || (whole && !double.IsInteger(value)))
                    {
                        given.AddError(
                            $"{name}: {fault ?? $"{value} should be {(whole ? "a whole number " : "")}from {least} to {most}."}"
                        );
                    }

                    return value;
                },
            }
        );

    /// <summary>Reads a value such as 2000,47,130 that has the form of the option's placeholder.</summary>
    public static double[] Numbers(Option option, string text)
    {
        string[] parts = text.Split(',');
        return parts.Length != option.HelpName!.Split(',').Length
            ? throw new InputException(
                option.Name,
                $"'{Spelling.Shorten(text)}' should have the form {option.HelpName}."
            )
            :
            [
                .. parts.Select(part =>
                    NumberText.TryRead(part, DecimalMark.Point, out double value) is { } fault
                        ? throw new InputException(option.Name, fault)
                        : value
                ),
            ];
    }

    protected virtual Task<int> RunAsync(ParseResult given, CancellationToken cancellation)
    {
        Run(given, cancellation);
        return Task.FromResult(Ato.Done);
    }

    /// <summary>For a command that waits for nothing, and either succeeds or throws.</summary>
    protected virtual void Run(ParseResult given, CancellationToken cancellation) { }

    private Option<T> Added<T>(Option<T> option)
    {
        Options.Add(option);
        return option;
    }
}
