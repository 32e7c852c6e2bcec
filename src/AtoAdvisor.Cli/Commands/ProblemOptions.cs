using System.CommandLine;
using AtoAdvisor.Core.Estimation;
using AtoAdvisor.Core.Journeys;
using AtoAdvisor.Core.Model;
using AtoAdvisor.Core.Planning;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.Formats.State;

namespace AtoAdvisor.Cli.Commands;

/// <summary>A problem as the user asked for it.</summary>
/// <param name="Origin">The name of the place where it starts.</param>
/// <param name="Build">Makes it afresh from the parsed files, so that this can be timed too.</param>
/// <param name="Nominal">The train as its file has it, before any learned model.</param>
internal sealed record Request(string Origin, Train Nominal, Func<PlanningProblem> Build);

/// <summary>The options that state a planning problem.</summary>
internal sealed class ProblemOptions(AtoCommand command, Terminal terminal)
{
    private const double LongestS = 30 * WrittenTime.DayS;
    private readonly LineOptions _line = new(command, terminal);
    private readonly JourneyOptions _journey = new(command);
    private readonly Option<double?> _time = command.Number(
        "--time",
        "S",
        "The running time, without dwells.",
        0.001,
        LongestS
    );
    private readonly Option<double?> _supplement = command.Number(
        "--supplement",
        "PERCENT",
        "The running time, as a supplement on the fastest.",
        0,
        10_000
    );
    private readonly Option<bool> _fastest = command.Flag("--fastest", "Run flat out.");
    private readonly Option<string> _start = command.Text(
        "--start",
        "M,KMH,S",
        "Start in mid-route, at this distance, speed and time after departure."
    );
    private readonly Option<string[]> _pass = command.Texts(
        "--pass",
        "M,EARLIEST_S,LATEST_S",
        "A timing point. May be repeated."
    );
    private readonly Option<string[]> _restrict = command.Texts(
        "--restrict",
        "FROM_M,TO_M,KMH",
        "A temporary speed limit. May be repeated."
    );
    private readonly Option<string> _model = command.Text("--model", "FILE", LineOptions.ModelHelp);
    private readonly Option<double?> _minHold = command.Number(
        "--min-hold",
        "S",
        "Plan in instructions that last this long, unless a limit or a stop cuts one short.",
        0,
        600
    );

    /// <param name="timeS">Stands in for the options that give the time.</param>
    public Request Read(ParseResult given, double? timeS = null)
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
            ? ModelFile.Read(path, track, nominal)
            : LearnedModel.None;
        Train train = model.Apply(nominal);
        ExtraResistance extra = model.Extra();
        Journey journey = _journey.Read(given, track).Journey.For(train);
        Route plain = journey.RouteOn(track, train);
        Restriction[] restrictions =
        [
            .. (given.GetValue(_restrict) ?? []).SelectMany(text => ReadRestriction(text, plain)),
        ];
        Route route = journey.RouteOn(track, train, restrictions, extra);
        journey = OpenEnds.WithSafeExit(journey, route, DrivingRules.None);
        TrainState start = ReadStart(given, plain.LengthM) ?? OpenEnds.Entry(journey, route, DrivingRules.None);
        IEnumerable<Waypoint> passes = (given.GetValue(_pass) ?? []).Select(text =>
            ReadPass(text, start, plain.LengthM)
        );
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
        return new Request(start.DistanceM > 0 ? $"{start.DistanceM:0.#} m" : journey.Calls[0].Name, nominal, () =>
            new PlanningProblem(journey.RouteOn(track, train, restrictions, extra), start, waypoints, rules)
        );
    }

    private TrainState? ReadStart(ParseResult given, double lengthM)
    {
        if (given.GetValue(_start) is not { } text)
        {
            return null;
        }

        double[] start = AtoCommand.Numbers(_start, text);
        return
            start[0] >= 0 && start[0] <= lengthM - 0.05 && start[1] is >= 0 and <= 650 && Math.Abs(start[2]) <= LongestS
            ? new TrainState(start[0], Units.FromKmh(start[1]), start[2])
            : throw new InputException(
                _start.Name,
                $"the distance should be from 0 to under {lengthM:0.#} m, the speed from 0 to 650 km/h, and the time within 30 days."
            );
    }

    private Waypoint ReadPass(string text, TrainState start, double lengthM)
    {
        double[] pass = AtoCommand.Numbers(_pass, text);
        return
            pass[0] >= start.DistanceM + 0.05
            && pass[0] <= lengthM
            && pass[1] <= pass[2]
            && Math.Abs(pass[1]) <= LongestS
            ? new Waypoint($"the timing point at {pass[0]:0.#} m", pass[0], IsStop: false)
            {
                EarliestS = pass[1],
                LatestS = pass[2],
            }
            : throw new InputException(
                _pass.Name,
                $"in '{text}', the distance should be between {start.DistanceM:0.#} and {lengthM:0.#} m, and the earliest time not after the latest."
            );
    }

    private IEnumerable<Restriction> ReadRestriction(string text, Route route)
    {
        double[] zone = AtoCommand.Numbers(_restrict, text);
        if (
            zone[0] >= zone[1]
            || zone[0] >= route.LengthM
            || zone[1] <= -route.Train.LengthM
            || zone[2] is < 1 or > 650
        )
        {
            throw new InputException(
                _restrict.Name,
                $"in '{text}', the distances should rise and touch the run from 0 to {route.LengthM:0.#} m, and the speed be from 1 to 650 km/h."
            );
        }

        return route
            .Legs.Where(leg => (zone[1] > leg.StartM || leg.StartM == 0) && zone[0] < leg.EndM)
            .Select(leg =>
            {
                double aM = leg.PositionAt(leg.StartM == 0 ? zone[0] : Math.Max(zone[0], leg.StartM)),
                    bM = leg.PositionAt(Math.Min(zone[1], leg.EndM));
                return new Restriction(Math.Min(aM, bM), Math.Max(aM, bM), Units.FromKmh(zone[2]));
            });
    }
}

internal static class PlanResults
{
    public static Plan OrThrow(this PlanResult result) =>
        result.Succeeded ? result.Plan : throw new NoPlanException(result.Refusal.Reason);
}
