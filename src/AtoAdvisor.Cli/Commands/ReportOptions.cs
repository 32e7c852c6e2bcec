using System.CommandLine;
using AtoAdvisor.Cli.Reports.Pages;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.Formats.Output;

namespace AtoAdvisor.Cli.Commands;

internal sealed class ReportOptions
{
    private readonly OutputOptions _outputs;
    private readonly Option<string> _report;
    private readonly Option<string> _plot;

    public ReportOptions(AtoCommand command)
    {
        _outputs = command.Outputs;
        _report = _outputs.Add("--report", "FILE.html", "Write one self-contained page with plots.");
        _plot = _outputs.Add("--plot", "FILE.svg|png", "Write the main plot alone.");
        _plot.Validators.Add(given =>
        {
            if (
                Path.GetExtension(given.Tokens is [var token, ..] ? token.Value : "").ToLowerInvariant()
                is not (".svg" or ".png")
            )
            {
                given.AddError("--plot: the file's name should end in .svg or .png.");
            }
        });
    }

    public bool IsWanted(ParseResult given) => (given.GetValue(_report) ?? given.GetValue(_plot)) is not null;

    public void Write(ParseResult given, Func<Report> make)
    {
        if (!IsWanted(given))
        {
            return;
        }

        using Report report = make();
        _outputs.Write(given, _report, report.Html);
        if (_outputs.PathOf(given, _plot) is { } path)
        {
            Chart chart = report.Main ?? throw new InputException(_plot.Name, "there is nothing to plot.");
            byte[] bytes = chart.Export(asPng: path.EndsWith(".png", StringComparison.OrdinalIgnoreCase));
            OutputFile.Write(path, stream => stream.Write(bytes));
        }
    }
}
