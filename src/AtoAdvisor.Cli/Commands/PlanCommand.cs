using System.CommandLine;
using System.Diagnostics;
using AtoAdvisor.Core.Model;
using AtoAdvisor.Core.Planning;
using AtoAdvisor.Formats.Output;
using AtoAdvisor.Formats.Plans;
using AtoAdvisor.Studies.Searches;

namespace AtoAdvisor.Cli.Commands;

internal sealed class PlanCommand : AtoCommand
{
    private readonly Terminal _terminal;
    private readonly ProblemOptions _problem;
    private readonly Option<string> _planner;
    private readonly PlannerOptions _planners;
    private readonly Option<string> _out;
    private readonly Option<bool> _json;
    private readonly Option<double?> _repeat;

    public PlanCommand(Terminal terminal)
        : base("plan", "Plan one run with the least energy.", "ato plan --track config/tracks/hilly-5km.json --train config/trains/metro-176t.json --time 260")
    {
        (_terminal, _problem) = (terminal, new ProblemOptions(this, terminal));
        _planner = Text("--planner", "NAME", $"One of {string.Join(", ", PlannerOptions.Names)}. Default: optimal.");
        _planners = new PlannerOptions(this);
        _out = Text("--out", "FILE.csv", "Write the plan's rows.");
        _json = JsonFlag();
        _repeat = Number("--repeat", "N", "Solve N times, and report the median time.", 1, 1e6, whole: true);
    }

    protected override void Run(ParseResult given, CancellationToken cancellation)
    {
        Request request = _problem.Read(given);
        string name = given.GetValue(_planner) ?? Planners.Optimal;
        (PlanResult result, double solveMs) = _terminal.WithProgress(name, show => Solve(
            _planners.Create(given, name, request, (share, _) => show(share), cancellation), request, (int)(given.GetValue(_repeat) ?? 1), cancellation), isLong: SearchPlanners.Names.Contains(name));
        Plan plan = result.OrThrow();
        if (given.GetValue(_out) is { } path)
        {
            OutputFile.Write(path, PlanOutput.Csv(plan));
        }

        if (given.GetValue(_json))
        {
            _terminal.Out.WriteLine(PlanOutput.Json(plan, request.Origin, solveMs));
        }
        else
        {
            Describe(plan, request.Origin, solveMs);
        }
    }

    /// <summary>Solves from scratch each time, and returns the median time.</summary>
    public static (PlanResult Result, double SolveMs) Solve(IPlanner planner, Request request, int repeats, CancellationToken cancellation)
    {
        List<double> timesMs = [];
        PlanResult result;
        do
        {
            long began = Stopwatch.GetTimestamp();
            result = planner.Plan(request.Build(), cancellation);
            timesMs.Add(Stopwatch.GetElapsedTime(began).TotalMilliseconds);
        }
        while (timesMs.Count < repeats && result.Succeeded);

        timesMs.Sort();
        return (result, timesMs[timesMs.Count / 2]);
    }

    private void Describe(Plan plan, string origin, double solveMs)
    {
        Route route = plan.Problem.Route;
        _terminal.Out.WriteLine($"""
            {origin} to {plan.Passages[^1].Waypoint.Name}, {route.LengthM - plan.Problem.Start.DistanceM:F0} m on {route.Track.Name} with {route.Train.Name}
            Time     {plan.ArrivalS:F1} s (the fastest run takes {plan.FastestArrivalS:F1} s)
            Energy   {Units.ToKwh(plan.EnergyJ):F2} kWh net: {Units.ToKwh(plan.TractionJ):F2} for traction, {Units.ToKwh(plan.RegeneratedJ):F2} regenerated{(plan.AuxiliaryJ > 0 ? $"; auxiliaries take {Units.ToKwh(plan.AuxiliaryJ):F2} more" : "")}
            Planner  {plan.Planner}, {solveMs:F1} ms
            """);
        if (plan.Passages.Count > 1)
        {
            _terminal.WriteTable(["Call", "At m", "Arrival s", "Dwell s", "km/h", "kWh so far"], plan.Passages.Select(passage => new[]
            {
                passage.Waypoint.Name, $"{passage.Waypoint.DistanceM:F0}", $"{passage.TimeS:F1}", passage.Waypoint.IsStop && passage != plan.Passages[^1] ? $"{passage.Waypoint.DwellS:F0}" : "",
                $"{Units.ToKmh(passage.SpeedMps):F1}", $"{Units.ToKwh(passage.EnergyJ):F2}",
            }));
        }

        _terminal.WriteTable(PhaseHeaders, PhaseRows(plan));
    }

    public static string[] PhaseHeaders { get; } = ["Regime", "From m", "To m", "From s", "For s", "From km/h", "To km/h", "kWh"];

    public static IEnumerable<string[]> PhaseRows(Plan plan) => plan.Phases.Select(phase => new[]
    {
        phase.Regime.Word(), $"{phase.Start.DistanceM:F0}", $"{phase.End.DistanceM:F0}", $"{phase.Start.TimeS:F1}", $"{phase.DurationS:F1}",
        $"{Units.ToKmh(phase.Start.SpeedMps):F1}", $"{Units.ToKmh(phase.End.SpeedMps):F1}", CsvOutput.Number(Units.ToKwh(phase.EnergyJ), 2),
    });
}
