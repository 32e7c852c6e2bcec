using System.CommandLine;
using AtoAdvisor.Cli.Reports;
using AtoAdvisor.Core.Model;
using AtoAdvisor.Core.Planning;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.Formats.Output;
using AtoAdvisor.Studies.Comparison;

namespace AtoAdvisor.Cli.Commands;

internal sealed class CompareCommand : AtoCommand
{
    private const int MostTimes = 200;
    private static readonly string[] Keys =
    [
        "planner",
        "time_s",
        "energy_kwh",
        "excess_percent",
        "arrival_error_s",
        "phases",
        "solve_ms",
        "refusal",
    ];
    private readonly Terminal _terminal;
    private readonly ProblemOptions _problem;
    private readonly Option<string> _names;
    private readonly Option<string> _times;
    private readonly PlannerOptions _planners;
    private readonly Option<double?> _repeat;
    private readonly Option<bool> _csv;
    private readonly Option<string> _out;
    private readonly ReportOptions _report;
    private readonly ScaleOptions _scale;
    private readonly Option<bool> _json;

    public CompareCommand(Terminal terminal)
        : base(
            "compare",
            "Run several planners on one problem, or over a range of times.",
            $"ato compare {LineOptions.ExampleLine} --to 3 --supplement 10 --planners optimal,dp:fast,greedy,ga"
        )
    {
        (_terminal, _problem) = (terminal, new ProblemOptions(this, terminal));
        _names = Text(
            "--planners",
            "LIST",
            $"From {string.Join(", ", PlannerOptions.Names)}. Default: those that run on board."
        );
        (_times, _planners) = (
            Text("--times", "FIRST_S,LAST_S,STEP_S", "A range of running times, in place of --time."),
            new PlannerOptions(this)
        );
        _repeat = Number("--repeat", "N", "Solve N times, and report the median time.", 1, 1e6, whole: true);
        (_csv, _out, _report, _json) = (
            Flag("--csv", "Print CSV."),
            Outputs.Add("--out", "FILE.csv", "Write the table as CSV."),
            new ReportOptions(this),
            JsonFlag()
        );
        _scale = new ScaleOptions(this);
    }

    protected override void Run(ParseResult given, CancellationToken cancellation)
    {
        string[] names =
        [
            .. (given.GetValue(_names)?.Split([',', ' '], StringSplitOptions.RemoveEmptyEntries) ?? Planners.Names)
                .Select(name => Spelling.Choose(name, PlannerOptions.Names, _names.Name))
                .Distinct(),
        ];
        Scale scale = _scale.Read(given);
        Request[] requests = [.. Times(given).Select(timeS => _problem.Read(given, scale, timeS))];
        Trial[] trials = _terminal.WithProgress(
            "Comparing",
            show =>
                requests
                    .SelectMany(request => names.Select(name => (request, name)))
                    .Select(
                        (job, done) =>
                        {
                            show((double)done / (requests.Length * names.Length));
                            return Trial.Run(
                                job.name,
                                heard => _planners.Create(given, job.name, job.request, heard, cancellation),
                                job.request.Build,
                                (int)(given.GetValue(_repeat) ?? 1),
                                cancellation
                            );
                        }
                    )
                    .ToArray(),
            cancellation
        );
        if (trials.All(trial => trial.Plan is null))
        {
            throw names.Length == 0
                ? new InputException(_names.Name, "names no planner.")
                : new NoPlanException(trials[0].Refusal!);
        }

        TextTable table = ComparisonReport.Trials(trials);
        string csv = string.Concat(
            table
                .Rows.Prepend(Keys)
                .Select(row =>
                    string.Join(
                        ',',
                        row.Select(
                            (cell, column) =>
                                cell == "-" ? ""
                                : column is 0 or 7 ? CsvOutput.Text(cell)
                                : cell
                        )
                    ) + "\n"
                )
        );
        Outputs.Write(given, _out, () => csv);
        _report.Write(given, () => ComparisonReport.Of(trials, requests[0].Origin, scale));
        if (given.GetValue(_json) || given.GetValue(_csv))
        {
            _terminal.Out.Write(given.GetValue(_json) ? Json(trials) + "\n" : csv);
        }
        else
        {
            _terminal.WriteTable(table);
            _terminal.Out.WriteLine(ComparisonReport.ExcessMeaning);
        }
    }

    private static string Json(Trial[] trials) => JsonOutput.Text(json => json.Objects("results", trials, trial =>
            {
                json.WriteString(Keys[0], trial.Planner);
                json.Number(Keys[1], trial.DueS, 3);
                json.Number(Keys[2], trial.Plan?.EnergyJ / Units.JoulesPerKwh, 6);
                json.Number(Keys[3], 100 * trial.ExcessShare, 4);
                json.Number(Keys[4], trial.Plan?.ArrivalS - trial.DueS, 3);
                json.Number(Keys[5], trial.Plan?.Phases.Count, 0);
                json.Number(Keys[6], trial.SolveMs, 4);
                json.WriteString(Keys[7], trial.Refusal);
            }));

    private IEnumerable<double?> Times(ParseResult given) =>
        given.GetValue(_times) is not { } text ? [null]
        : Numbers(_times, text) is [> 0 and double firstS, < 1e6 and double lastS, > 0 and double stepS]
        && (lastS - firstS) / stepS is >= 0 and < MostTimes and double steps
            ? Enumerable.Range(0, (int)(steps + 1e-9) + 1).Select(i => (double?)(firstS + i * stepS))
        : throw new InputException(
            _times.Name,
            $"the times should rise from above 0, in fewer than {MostTimes} steps."
        );
}
