using System.CommandLine;
using AtoAdvisor.Cli.Reports;
using AtoAdvisor.Core.Model;
using AtoAdvisor.Core.Planning;
using AtoAdvisor.Formats.Plans;
using AtoAdvisor.Studies.Comparison;
using AtoAdvisor.Studies.Searches;

namespace AtoAdvisor.Cli.Commands;

internal sealed class PlanCommand : AtoCommand
{
    private readonly Terminal _terminal;
    private readonly ProblemOptions _problem;
    private readonly Option<string> _planner;
    private readonly PlannerOptions _planners;
    private readonly Option<string> _out;
    private readonly ReportOptions _report;
    private readonly ScaleOptions _scale;
    private readonly Option<bool> _json;
    private readonly Option<double?> _repeat;

    public PlanCommand(Terminal terminal)
        : base(
            "plan",
            "Plan one run with the least energy.",
            "ato plan --track config/tracks/hilly-5km.json --train config/trains/metro-176t.json --time 260"
        )
    {
        (_terminal, _problem) = (terminal, new ProblemOptions(this, terminal));
        (_planner, _planners) = (
            Text("--planner", "NAME", $"One of {string.Join(", ", PlannerOptions.Names)}. Default: optimal."),
            new PlannerOptions(this)
        );
        (_out, _report, _json) = (
            Outputs.Add("--out", "FILE.csv", "Write the plan's rows."),
            new ReportOptions(this),
            JsonFlag()
        );
        _repeat = Number("--repeat", "N", "Solve N times, and report the median time.", 1, 1e6, whole: true);
        _scale = new ScaleOptions(this);
    }

    protected override void Run(ParseResult given, CancellationToken cancellation)
    {
        Scale scale = _scale.Read(given);
        PlanReport report = new(scale);
        Request request = _problem.Read(given, scale);
        string name = given.GetValue(_planner) ?? Planners.Optimal;
        int repeats = (int)(given.GetValue(_repeat) ?? 1);
        (PlanResult result, double solveMs) = SearchPlanners.Names.Contains(name)
            ? _terminal.WithProgress(name, Solve, cancellation)
            : Solve(_ => { });
        Plan plan = result.OrThrow();
        Outputs.Write(given, _out, () => PlanOutput.Csv(plan));
        _report.Write(given, () => report.Of(plan, request.Origin));
        if (given.GetValue(_json))
        {
            _terminal.Out.WriteLine(PlanOutput.Json(plan, request.Origin, solveMs));
            return;
        }

        _terminal.Out.WriteLine($"{PlanReport.Title(plan, request.Origin)}, {report.Subtitle(plan.Problem.Route)}");
        double[] partsKwh = Rounding.Parts([Units.ToKwh(plan.TractionJ), -Units.ToKwh(plan.RegeneratedJ)], 2);
        _terminal.WriteFigures(
            ("Time", $"{plan.ArrivalS:F1} s (the fastest run takes {plan.FastestArrivalS:F1} s)"),
            (
                "Energy",
                $"{Units.ToKwh(plan.EnergyJ):F2} kWh net: {partsKwh[0]:F2} for traction, "
                    + $"{Math.Abs(partsKwh[1]):F2} regenerated"
                    + (plan.AuxiliaryJ > 0 ? $"; auxiliaries take {Units.ToKwh(plan.AuxiliaryJ):F2} more" : "")
            ),
            ("Planner", $"{plan.Planner}, {solveMs:F1} ms")
        );
        Array.ForEach<TextTable>(
            plan.Passages.Count > 1 ? [report.Calls(plan), report.Phases(plan)] : [report.Phases(plan)],
            _terminal.WriteTable
        );

        (PlanResult, double) Solve(Action<double> show) =>
            Trial.Time(
                _planners.Create(given, name, request, (share, _) => show(share), cancellation),
                request.Build,
                repeats,
                cancellation
            );
    }
}
