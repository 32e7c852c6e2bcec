using Spectre.Console;

namespace AtoAdvisor.Cli;

/// <summary>Results go to standard output; warnings and progress to standard error.</summary>
internal sealed class Terminal(TextWriter output, TextWriter error, bool isInteractive)
{
    public TextWriter Out => output;

    public TextWriter Error => error;

    public bool IsInteractive => isInteractive;

    public void Warn(string message) => error.WriteLine($"ato: warning: {message}");

    /// <summary>Cells are plain text, never markup. Columns of numbers are aligned to the right.</summary>
    public void WriteTable(string[] headers, IEnumerable<string[]> rows)
    {
        string[][] all = [.. rows];
        Table table = new Table().Border(TableBorder.Simple);
        for (int i = 0; i < headers.Length; i++)
        {
            bool isNumeric = all.All(row => row[i] is "" or "-" || double.TryParse(row[i], out _));
            table.AddColumn(new TableColumn(new Text(headers[i])) { Alignment = isNumeric ? Justify.Right : Justify.Left, NoWrap = true });
        }

        foreach (string[] row in all)
        {
            table.AddRow(row.Select(cell => new Text(cell)));
        }

        IAnsiConsole console = ConsoleOn(output, isLive: false);
        console.Profile.Width = 1000;
        console.Write(table);
    }

    /// <summary>Runs long work that reports its share done, with a bar where a person is watching.</summary>
    public T WithProgress<T>(string title, Func<Action<double>, T> work, bool isLong = true) => !isInteractive || !isLong ? work(_ => { })
        : ConsoleOn(error, isLive: true).Progress().AutoClear(true).Start(context =>
        {
            ProgressTask task = context.AddTask(Markup.Escape(title), maxValue: 1);
            return work(share => task.Value = share);
        });

    private static IAnsiConsole ConsoleOn(TextWriter writer, bool isLive) => AnsiConsole.Create(new AnsiConsoleSettings
    {
        Out = new AnsiConsoleOutput(writer),
        Ansi = isLive ? AnsiSupport.Detect : AnsiSupport.No,
        ColorSystem = isLive ? ColorSystemSupport.Detect : ColorSystemSupport.NoColors,
        Interactive = isLive ? InteractionSupport.Yes : InteractionSupport.No,
        Enrichment = new ProfileEnrichment { UseDefaultEnrichers = false },
    });
}
