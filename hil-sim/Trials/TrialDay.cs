using AtoAdvisor.Core.Journeys;
using AtoAdvisor.HilSim.Drivers;
using AtoAdvisor.HilSim.Physics;
using AtoAdvisor.HilSim.Savings;
using AtoAdvisor.HilSim.Scenarios;

namespace AtoAdvisor.HilSim.Trials;

/// <summary>
/// Draws one vehicle's day of a trial. Its load, wind and driver hold for all its runs. Lit days are heavier and
/// slower on purpose, so that a plain comparison misleads.
/// </summary>
internal static class TrialDay
{
    private const double LoadSpread = 0.08;
    private const double LitLoad = 1.08;
    private const double WindSigmaMps2 = 0.004;
    private const double LateShare = 0.4;
    private const double LatestS = 25;
    private const double HaltedShare = 0.3;

    // Without advice, a driver holds about this share of the top speed of a run flat out.
    private const double DarkPace = 0.89;
    private const double LitPace = 0.83;
    private const double PaceSpread = 0.04;

    /// <summary>It loses more at part load than its file says, and its auxiliaries cycle.</summary>
    private static readonly RealDrive Drive = new()
    {
        FixedLossShare = 0.008,
        LoadLossShare = 0.03,
        FadeMps = 2,
        CyclingW = 3e3,
    };

    public static Scenario Draw(
        Scenario line,
        Dice dice,
        bool isDark,
        double followingShare,
        CancellationToken cancellation
    )
    {
        int seed = dice.Whole(1, int.MaxValue - 1);
        Journey journey = line.Timetable.Near(Timetable.AnyDayS);
        double haltsPerM = dice.Chance(HaltedShare) ? 1 / journey.DistanceM(journey.Calls.Count - 1) : 0;
        HiddenForce wind = new(
            double.NegativeInfinity,
            double.PositiveInfinity,
            dice.Normal(WindSigmaMps2 * line.Train.MassKg)
        );
        Scenario day = line with
        {
            Seed = seed,
            Driver = DriverKind.Experienced,
            Load = (isDark ? 1 : LitLoad) + dice.Between(-LoadSpread, LoadSpread),
            Hidden = [.. line.Hidden, wind],
            RealDrive = Drive,
            Checks = RandomHalts.Draw(journey.For(line.Train), haltsPerM, seed),
            Events = [],
        };

        bool follows = !isDark && dice.Chance(followingShare);
        day = follows ? day : Unadvised(day, dice, isDark ? DarkPace : LitPace, cancellation);
        ScenarioEvent lateStart = new(Happening.Hold, AtS: -1, ForS: dice.Between(0, LatestS));
        return dice.Chance(LateShare) ? day with { Events = [lateStart] } : day;
    }

    /// <summary>A driver brakes alike, advised or not.</summary>
    public static BrakingHabit HabitOf(Scenario day) => ExperiencedFollower.DrawHabit(day.Seed);

    private static Scenario Unadvised(Scenario day, Dice dice, double usualPace, CancellationToken cancellation)
    {
        double pace = usualPace + dice.Between(-PaceSpread, PaceSpread);
        IEnumerable<double> speedsMps = SteadyDriving
            .FlatOut(day, cancellation)
            .Pieces.Select(piece => piece.Run.TopMps * (pace + dice.Between(-PaceSpread, PaceSpread)));
        return day with { Driver = DriverKind.Ignores, SteadyMps = [.. speedsMps] };
    }
}
