using System.Text;
using AtoAdvisor.Cli.Reports;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.HilSim;
using AtoAdvisor.HilSim.Drivers;
using Spectre.Console;
using Spectre.Console.Rendering;

namespace AtoAdvisor.Cli;

/// <summary>Results go to standard output; warnings and progress to standard error.</summary>
internal sealed class Terminal(TextWriter output, TextWriter error, bool isInteractive)
{
    private readonly List<string> _warned = [];
    private readonly HashSet<string> _said = [];

    /// <summary>Standard error, for what moves the cursor.</summary>
    private readonly TextWriter _screen = error;
    private bool _isLineOpen;

    public TextWriter Out { get; } = new PrintableWriter(output);

    public TextWriter Error { get; } = new PrintableWriter(error);

    public bool IsInteractive => isInteractive;

    /// <summary>Those so far, in their order.</summary>
    public IReadOnlyList<string> Warnings => _warned;

    /// <summary>Each is said once, though a file may be read several times.</summary>
    public void Warn(string message)
    {
        lock (_warned)
        {
            if (_said.Add(message))
            {
                _warned.Add(message);
                Error.WriteLine($"ato: warning: {Spelling.Printable(message)}");
            }
        }
    }

    public void WriteFigures(params (string Name, string Value)[] figures) =>
        Array.ForEach(figures, figure =>
            Out.WriteLine(
                $"{figure.Name.PadRight(figures.Max(each => each.Name.Length))}  {Spelling.Printable(figure.Value)}"
            )
        );

    /// <summary>Row by row, since laying out a table of any size as a whole takes seconds.</summary>
    public void WriteTable(TextTable text)
    {
        const string Gap = "   ";
        int[] columns = text.FilledColumns();
        if (columns.Length == 0)
        {
            return;
        }

        string[][] rows =
        [
            .. text.RowsAndFooter.Select(row => Array.ConvertAll(row, cell => Spelling.Printable(cell))),
        ];
        int[] widths = [.. columns.Select(column => rows.Append(text.Headers).Max(row => row[column].GetCellWidth()))];
        bool[] isNumeric = [.. columns.Select(text.IsNumeric)];
        StringBuilder lines = new();
        lines.AppendLine();
        Append(text.Headers);
        lines.Append('─', widths.Sum() + Gap.Length * columns.Length + 1).AppendLine();
        Array.ForEach(rows, Append);
        Out.WriteLine(lines.ToString());

        void Append(string[] row)
        {
            IEnumerable<string> cells = columns.Select((column, i) => Padded(row[column], widths[i], isNumeric[i]));
            lines.AppendLine($"  {string.Join(Gap, cells)}".TrimEnd());
        }

        static string Padded(string cell, int width, bool isNumeric)
        {
            string space = new(' ', width - cell.GetCellWidth());
            return isNumeric ? space + cell : cell + space;
        }
    }

    /// <summary>Runs work that shows a table with notes again and again, where a person is watching.</summary>
    public void WithLiveTable(Action<Action<TextTable, string[]>> work)
    {
        if (!isInteractive)
        {
            work((_, _) => { });
            return;
        }

        LiveConsole()
            .Live(Text.Empty)
            .AutoClear(true)
            .Start(live =>
                work(
                    (table, notes) =>
                        live.UpdateTarget(
                            new Rows([Draw(table), .. notes.Select(note => new Text(Spelling.Printable(note)))])
                        )
                )
            );
    }

    /// <summary>
    /// Runs long work that reports its share done, with a bar where a person is watching. Each report may end it.
    /// </summary>
    public T WithProgress<T>(string title, Func<Action<double>, T> work, CancellationToken cancellation) =>
        !isInteractive
            ? work(_ => cancellation.ThrowIfCancellationRequested())
            : LiveConsole()
                .Progress()
                .AutoClear(true)
                .Start(context =>
                {
                    ProgressTask task = context.AddTask(Markup.Escape(Spelling.Printable(title)), maxValue: 1);
                    return work(share =>
                    {
                        cancellation.ThrowIfCancellationRequested();
                        task.Value = share;
                    });
                });

    /// <summary>
    /// Shows a simulated run: on one line that is rewritten, or in a pipe with a line for each change of advice.
    /// </summary>
    public Action<TracePoint, SeenAdvice?> LiveLine()
    {
        (string shown, long shownAt) = ("", 0);
        return (point, advice) =>
        {
            string doing = advice is null ? "no advice" : point.Regime ?? advice.State;
            if (doing != shown || (isInteractive && Environment.TickCount64 - shownAt > 100))
            {
                shown = doing;
                shownAt = Environment.TickCount64;
                _isLineOpen = isInteractive;
                string due = advice?.Stop is null
                    ? ""
                    : $"to {Spelling.Printable(advice.Stop)}, {Math.Round(advice.DelayS) + 0.0:+0;-0} s";
                string line =
                    $"{point.TimeS, 5:F0} s {point.TravelledM, 6:F0} m {3.6 * point.SpeedMps, 4:F0} km/h  "
                    + $"{doing, -9} {3.6 * point.TargetMps, 3:F0}  {due}";
                _screen.Write(isInteractive ? $"\r{line, -78}" : $"{line}\n");
            }
        };
    }

    public void EndLiveLine() => _screen.Write(Interlocked.Exchange(ref _isLineOpen, false) ? $"\r{"", 78}\r" : "");

    /// <summary>
    /// Cells are plain text, never markup. Columns of numbers are aligned to the right, and empty ones are left out.
    /// </summary>
    private static IRenderable Draw(TextTable text)
    {
        int[] columns = text.FilledColumns();
        Table table = new Table().Border(TableBorder.Simple);
        Array.ForEach(columns, column =>
            table.AddColumn(
                new TableColumn(new Text(text.Headers[column]))
                {
                    Alignment = text.IsNumeric(column) ? Justify.Right : Justify.Left,
                }
            )
        );
        foreach (string[] row in text.RowsAndFooter)
        {
            table.AddRow(columns.Select(column => new Text(Spelling.Printable(row[column]))));
        }

        return columns.Length > 0 ? table : Text.Empty;
    }

    private IAnsiConsole LiveConsole() =>
        AnsiConsole.Create(
            new AnsiConsoleSettings
            {
                Out = new AnsiConsoleOutput(_screen),
                Interactive = InteractionSupport.Yes,
                Enrichment = new ProfileEnrichment { UseDefaultEnrichers = false },
            }
        );
}
