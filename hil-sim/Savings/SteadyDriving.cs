using AtoAdvisor.HilSim.Drivers;
using AtoAdvisor.HilSim.Judging;
using AtoAdvisor.HilSim.Physics;
using AtoAdvisor.HilSim.Scenarios;

namespace AtoAdvisor.HilSim;

/// <summary>
/// The fair baseline for a saving: the same train in the same running times, at one speed from each stand to the next.
/// Downhill it rolls up to the limit before it brakes, and it brakes as hard as the advised driver does.
/// </summary>
public static class SteadyDriving
{
    public static double EnergyJ(Verdict advised) => Run(advised).EnergyJ;

    public static Verdict Run(Verdict advised) => Run(advised, FlatOut(advised.Scenario, default), default);

    /// <param name="flatOut">The same scenario's, from which the search sets out.</param>
    internal static Verdict Run(Verdict advised, Verdict flatOut, CancellationToken cancellation)
    {
        Scenario scenario = advised.Scenario;
        (double WantedS, Piece Fastest)[] pieces =
        [
            .. advised.Pieces.Select((piece, i) => (piece.Run.RunningS, flatOut.Pieces.ElementAtOrDefault(i) ?? piece)),
        ];
        if (scenario.Events.Count > 0)
        {
            return SearchWhole(
                scenario,
                [.. pieces.Select(each => new SteadySpeedSearch(each.WantedS, each.Fastest.Run))],
                cancellation
            );
        }

        BrakingHabit habit = Driver.AdvisedHabit(scenario);
        IEnumerable<SteadySpeed> speeds =
            from piece in pieces
            let driver = new SteadyDriver(piece.Fastest.Start, piece.Fastest.EndM, piece.Fastest.HaltM, habit)
            select driver.SpeedFor(piece.WantedS, piece.Fastest.Run, cancellation);
        return Drive(scenario, [.. speeds], cancellation);
    }

    /// <summary>As fast as the advised driver's braking allows, waiting at each stop.</summary>
    internal static Verdict FlatOut(Scenario advised, CancellationToken cancellation) =>
        Drive(advised, [], cancellation);

    /// <summary>What happens on the way bears on each piece's time, so every trial is the whole journey.</summary>
    private static Verdict SearchWhole(Scenario scenario, SteadySpeedSearch[] searches, CancellationToken cancellation)
    {
        while (true)
        {
            SteadySpeed[] tried = [.. searches.Select(search => search.Next)];
            Verdict trial = Drive(scenario, tried, cancellation);

            // Pieces beyond one on which the train was stranded tell nothing.
            Piece[] driven = [.. trial.Pieces];
            for (int piece = 0; piece < searches.Length && piece <= driven.Length; piece++)
            {
                searches[piece].Took(driven.ElementAtOrDefault(piece)?.Run.RunningS ?? double.PositiveInfinity);
            }

            if (tried.SequenceEqual(searches.Select(search => search.Next)))
            {
                return trial;
            }
        }
    }

    private static Verdict Drive(Scenario advised, SteadySpeed[] speeds, CancellationToken cancellation)
    {
        Scenario steady = advised with
        {
            Driver = DriverKind.Ignores,
            SteadyMps = [.. speeds.Select(speed => speed.SpeedMps)],
            HeldPieces = [.. Enumerable.Range(0, speeds.Length).Where(piece => speeds[piece].IsHeld)],
            Sensors = SensorKind.Pato,
        };
        return new Simulation(steady, link: null) { Habit = Driver.AdvisedHabit(advised) }.Run(cancellation);
    }
}
