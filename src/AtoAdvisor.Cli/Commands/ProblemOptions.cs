using System.CommandLine;
using AtoAdvisor.Cli.Reports;
using AtoAdvisor.Core.Estimation;
using AtoAdvisor.Core.Journeys;
using AtoAdvisor.Core.Model;
using AtoAdvisor.Core.Planning;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.Formats.State;
using AtoAdvisor.Studies.Timetabling;

namespace AtoAdvisor.Cli.Commands;

/// <summary>A problem as the user asked for it.</summary>
/// <param name="Origin">The name of the place where it starts.</param>
/// <param name="Build">Makes it afresh from the parsed files, so that this can be timed too.</param>
/// <param name="Nominal">The train as its file has it, before any learned model.</param>
internal sealed record Request(string Origin, Train Nominal, Func<PlanningProblem> Build);

/// <summary>The options that state a planning problem.</summary>
internal sealed class ProblemOptions(AtoCommand command, Terminal terminal)
{
    private readonly LineOptions _line = new(command, terminal);
    private readonly JourneyOptions _journey = new(command, terminal);
    private readonly Option<double?> _time = command.Number(
        "--time",
        "S",
        "The running time, without dwells.",
        0.001,
        PlaceOptions.LongestS
    );
    private readonly Option<double?> _supplement = command.Number(
        "--supplement",
        "PERCENT",
        "The running time, as a supplement on the fastest.",
        0,
        10_000
    );
    private readonly Option<bool> _fastest = command.Flag("--fastest", "Run flat out.");
    private readonly PlaceOptions _places = new(command);
    private readonly Option<string> _model = command.Text("--model", "FILE", LineOptions.ModelHelp);
    private readonly Option<double?> _minHold = command.Number(
        "--min-hold",
        "S",
        "Plan in instructions that last this long, unless a limit or a stop cuts one short.",
        0,
        600
    );

    /// <param name="timeS">Stands in for the options that give the time.</param>
    public Request Read(ParseResult given, Scale scale, double? timeS = null)
    {
        if (
            new[]
            {
                timeS is not null,
                given.GetValue(_time) is not null,
                given.GetValue(_supplement) is not null,
                given.GetValue(_fastest),
                _journey.HasTimetable(given),
            }.Count(isGiven => isGiven) != 1
        )
        {
            throw new InputException("Give exactly one of --time, --supplement, --fastest and --timetable.");
        }

        (Track track, Train nominal) = _line.Read(given);
        LearnedModel model = given.GetValue(_model) is { } path
            ? ModelFile.Read(path, track, nominal, terminal.Warn)
            : LearnedModel.None;
        Train train = model.Apply(nominal);
        ExtraResistance extra = model.Extra();
        (Journey journey, Timetable? timetable) = _journey.Read(given, track);
        journey = journey.For(train);
        Route plain = journey.RouteOn(track, train);
        Restriction[] restrictions = [.. _places.ReadRestrictions(given, plain, scale.ShowsChainage)];
        Route route = journey.RouteOn(track, train, restrictions, extra);
        journey = OpenEnds.WithSafeExit(journey, route, DrivingRules.None);
        TrainState? midRoute = _places.ReadStart(given, plain, scale.ShowsChainage);
        TrainState start = midRoute ?? OpenEnds.Entry(journey, route, DrivingRules.None);
        Waypoint[] passes = [.. _places.ReadPasses(given, plain, start, scale.ShowsChainage)];
        command.Outputs.RefuseInputs(given);
        journey = timetable is null || midRoute is not null ? journey : Keepable(timetable, journey, route);
        IEnumerable<Waypoint> calls = journey.Waypoints(1, journey.Calls.Count - 1, start.DistanceM);
        IReadOnlyList<Waypoint> waypoints = Waypoint.Merge(calls.Concat(passes).OrderBy(point => point.DistanceM));
        DrivingRules rules = new() { MinHoldS = given.GetValue(_minHold) ?? 0 };
        timeS ??= given.GetValue(_time);
        if (given.GetValue(_supplement) is { } percent)
        {
            Waypoint[] untimed =
            [
                .. waypoints
                    .Where(point => point.IsStop)
                    .Select(point => new Waypoint(point.Name, point.DistanceM, IsStop: true)),
            ];
            PlanResult fastest = Planners
                .CreateOptimal()
                .Plan(new PlanningProblem(journey.RouteOn(track, train, restrictions, extra), start, untimed, rules));
            timeS = start.TimeS + (fastest.OrThrow().ArrivalS - start.TimeS) * (1 + percent / 100);
        }

        waypoints = timeS is { } dueS ? [.. waypoints.SkipLast(1), waypoints[^1].DueAt(dueS)] : waypoints;
        string origin = start.DistanceM > 0 ? $"{start.DistanceM:0.#} m" : journey.Calls[0].Name;
        return new Request(origin, nominal, () =>
            new PlanningProblem(journey.RouteOn(track, train, restrictions, extra), start, waypoints, rules)
        );
    }

    /// <summary>
    /// Refuses a timetable with all the sections that are too tight, unless its rounding explains them.
    /// </summary>
    private Journey Keepable(Timetable timetable, Journey journey, Route route)
    {
        if (Timekeeping.Of(journey, route) is not { Tight.Count: > 0 } times)
        {
            return journey;
        }

        (Journey eased, double mostLateS) = times.Eased();
        if (!timetable.IsRounded || mostLateS >= Timetable.RoundingS)
        {
            throw new NoPlanException($"{times.Shortfall}\n'ato tradeoff' shares the total time anew.");
        }

        terminal.Warn(
            $"{times.Shortfall}\n  Rounding explains that, so the plan is up to {mostLateS:F1} s later there."
        );
        return eased;
    }
}

internal static class PlanResults
{
    public static Plan OrThrow(this PlanResult result) =>
        result.Succeeded ? result.Plan : throw new NoPlanException(result.Refusal.Reason);
}
