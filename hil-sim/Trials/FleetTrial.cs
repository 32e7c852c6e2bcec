using System.IO.Compression;
using AtoAdvisor.Core.Advising;
using AtoAdvisor.Core.Journeys;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.Formats.Journals;
using AtoAdvisor.Formats.Output;
using AtoAdvisor.HilSim.Drivers;
using AtoAdvisor.HilSim.Savings;
using AtoAdvisor.HilSim.Scenarios;
using AtoAdvisor.Onboard.Operations;

namespace AtoAdvisor.HilSim.Trials;

/// <summary>What the lit trips used, and what the same drivers would have used in the same times without advice.</summary>
public readonly record struct TrialTruth(double UsedJ, double UnadvisedJ)
{
    /// <summary>Null if no trip was lit.</summary>
    public double? SavedShare => UnadvisedJ > 0 ? 1 - UsedJ / UnadvisedJ : null;

    public static TrialTruth Sum(IReadOnlyCollection<TrialTruth> parts) =>
        new(parts.Sum(part => part.UsedJ), parts.Sum(part => part.UnadvisedJ));
}

/// <summary>A fleet whose vehicles each make one trip a day, dark and lit by turns, and keep their journals.</summary>
/// <param name="Line">Gives the track, the train, the timetable, the sensors and the seed.</param>
public sealed record FleetTrial(Scenario Line)
{
    public const int UsualVehicles = 6;
    public const int UsualDays = 4;
    public const double UsualFollowingShare = 0.8;

    private const int FirstNumber = 101;

    public int Vehicles { get; init; } = UsualVehicles;

    public int Days { get; init; } = UsualDays;

    /// <summary>Of the lit trips, those whose driver follows the advice. With 0 the true saving is 0.</summary>
    public double FollowingShare { get; init; } = UsualFollowingShare;

    /// <param name="folder">Gets a folder of journals for each vehicle.</param>
    /// <param name="progress">Hears the share that is done.</param>
    public TrialTruth Run(string folder, Action<double> progress, CancellationToken cancellation)
    {
        string[] vehicles = [.. Enumerable.Range(FirstNumber, Vehicles).Select(number => $"unit-{number}")];
        Array.ForEach(vehicles, vehicle => LineFile.Provide(Path.Combine(folder, vehicle), Line.ToSetup()));
        TrialTruth[] trips = SavingStudy.InParallel(Vehicles * Days, progress, (index, advance) =>
        {
            TrialTruth truth = Run(folder, vehicles[index % Vehicles], day: index / Vehicles, cancellation);
            advance(1);
            return truth;
        });

        return TrialTruth.Sum(trips);
    }

    private static Timetable Later(Timetable timetable, int days)
    {
        return timetable with { Rows = [.. timetable.Rows.Select(Row)] };

        TimetableRow Row(TimetableRow row) =>
            row with
            {
                EarliestArrival = Time(row.EarliestArrival),
                LatestArrival = Time(row.LatestArrival),
                EarliestDeparture = Time(row.EarliestDeparture),
                LatestDeparture = Time(row.LatestDeparture),
            };

        WrittenTime? Time(WrittenTime? written) =>
            written is { } time ? time with { Date = time.Date?.AddDays(days) } : null;
    }

    private TrialTruth Run(string folder, string vehicle, int day, CancellationToken cancellation)
    {
        double nearS = Timetable.AnyDayS + day * WrittenTime.DayS;
        Timetable timetable = Later(Line.Timetable, day);
        bool isDark = Shadow.IsDarkDay(vehicle, DayText.At(timetable.Near(nearS).DepartureS, timetable.Zone));
        Dice dice = new(Line.Seed, $"trial {vehicle} {day}");
        Scenario trip = TrialDay.Draw(Line with { Timetable = timetable }, dice, isDark, FollowingShare, cancellation);

        // A depot has about as many drivers as vehicles on each shift, and none keeps to one vehicle.
        DriverCommand driver = new("sign-on", DriverType.Person, $"driver-{dice.Whole(1, Vehicles):00}");
        AdvisorMemory memory = AdvisorMemory.Empty with { Orders = Orders.None with { Driver = driver } };
        string name = $"{JournalFolder.Prefix}{day + 1:D6}{JournalFolder.Plain}{JournalFolder.Compressed}";
        Verdict driven = null!;
        OutputFile.Write(Path.Combine(folder, vehicle, name), file =>
        {
            using BufferedStream journal = new(new GZipStream(file, CompressionLevel.Optimal, leaveOpen: true));
            JournalLink link = new(trip.ToSetup(), memory, vehicle, isDark, journal);
            driven = new Simulation(trip, link, nearS) { Habit = TrialDay.HabitOf(trip) }.Run(cancellation);
        });

        return isDark ? default : new TrialTruth(driven.EnergyJ, UnadvisedJ(driven));
    }

    private static double UnadvisedJ(Verdict driven)
    {
        if (driven.Scenario.Driver == DriverKind.Ignores)
        {
            return driven.EnergyJ;
        }

        // The only event is a late start, which no piece's energy depends on once its time is given.
        driven.Scenario = driven.Scenario with { Events = [] };
        return SteadyDriving.EnergyJ(driven);
    }
}
