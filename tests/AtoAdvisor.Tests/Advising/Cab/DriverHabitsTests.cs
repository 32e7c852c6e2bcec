using AtoAdvisor.Core.Advising;
using AtoAdvisor.Core.Advising.Cab;
using AtoAdvisor.Core.Braking;
using AtoAdvisor.Core.Estimation;
using AtoAdvisor.Core.Planning.Instructions;
using static AtoAdvisor.Tests.Support.SmallCab;

namespace AtoAdvisor.Tests.Advising.Cab;

public class DriverHabitsTests
{
    // The brakes' build-up, and one step between samples.
    private const double EquipmentS = 0.5 + 0.2;
    private static readonly AdvisorSetup Setup = new(Level, Railway.Ideal, null);
    private static readonly Stint Today = new(JourneyS: 1000, Declared: null);
    private static readonly DrivingModel Model = Section(Person).Model;
    private DriverHabits _habits = new(Setup, null, Usual);

    [Fact]
    public void A_person_has_5_s_until_a_braking_has_been_timed_and_then_at_least_3()
    {
        Assert.Equal(5 + EquipmentS, HandlingOf(Today).LeadS, 1e-9);

        BrakeAfterCue(1);

        Assert.Equal(3 + EquipmentS, HandlingOf(Today).LeadS, 1e-9);
        Assert.Equal(5 + EquipmentS, HandlingOf(Today).SignalLeadS, 1e-9);
    }

    [Fact]
    public void The_lead_is_the_slowest_of_the_last_ten_brakings()
    {
        BrakeAfterCue(4.6);
        for (int braking = 0; braking < 9; braking++)
        {
            BrakeAfterCue(1);
        }

        Assert.Equal(4.6 + EquipmentS, HandlingOf(Today).LeadS, 0.3);
        BrakeAfterCue(1);
        Assert.Equal(3 + EquipmentS, HandlingOf(Today).LeadS, 1e-9);
    }

    [Fact]
    public void An_answer_to_anything_but_a_cue_to_brake_is_not_timed()
    {
        Brake(Shown(Instruction.Coast, new TrainState(500, 20, 0), Regime.Coast), afterS: 0.2, rateMps2: 0.5);

        Assert.Equal(5 + EquipmentS, HandlingOf(Today).LeadS, 1e-9);
        Assert.Equal(1, HandlingOf(Today).OwnBrakeShare);
    }

    [Fact]
    public void The_share_of_the_brakes_is_learned_from_a_driver_who_brakes_for_the_stop_unprompted()
    {
        Brake(
            Shown(Instruction.Coast, new TrainState(2000 - 200 / 0.6 - 20, 20, 0), Regime.Coast),
            afterS: 1,
            rateMps2: 0.6
        );

        Assert.Equal(0.6, HandlingOf(Today).OwnBrakeShare, 0.011);
    }

    [Theory]
    [InlineData(2000, false)]
    [InlineData(1000, true)]
    public void Habits_lapse_with_the_journey_and_with_the_driver(double journeyS, bool isRelieved)
    {
        BrakeAfterCue(1);
        DriverCommand declared = isRelieved ? new DriverCommand("relief", DriverType.Person) : null;

        Assert.Equal(5 + EquipmentS, HandlingOf(new Stint(journeyS, declared)).LeadS, 1e-9);
    }

    [Theory]
    [InlineData(1000, 3)]
    [InlineData(2000, 5)]
    public void They_outlast_a_restart_only_within_their_stint(double journeyS, double leadS)
    {
        BrakeAfterCue(1);

        _habits = new DriverHabits(Setup, _habits.Remember(new Progress(1000, 0, null, null, 0)), Usual);

        Assert.Equal(leadS + EquipmentS, HandlingOf(new Stint(journeyS, null)).LeadS, 1e-9);
    }

    [Fact]
    public void A_stored_reaction_to_other_changes_shortens_no_lead()
    {
        _habits = new DriverHabits(Setup, new Progress(1000, 0, null, 0.3, 0) { RunningReactionS = 0.4 }, Usual);

        Assert.Equal(5 + EquipmentS, HandlingOf(Today).LeadS, 1e-9);
    }

    [Fact]
    public void An_ATO_is_one_from_the_first_sample_by_the_setting_or_the_command()
    {
        Assert.InRange(
            HandlingOf(Today with { Declared = new DriverCommand("a", DriverType.Ato) }).SignalLeadS,
            0.5,
            1
        );

        _habits = new DriverHabits(Setup with { Driver = DriverType.Ato }, null, Usual);

        Assert.InRange(HandlingOf(Today).LeadS, 0.5, 1);
        Assert.Equal(
            5 + EquipmentS,
            HandlingOf(Today with { Declared = new DriverCommand("b", DriverType.Person) }).LeadS,
            1e-9
        );
    }

    [Fact]
    public void A_reaction_time_in_the_settings_replaces_what_is_measured_but_not_before_a_signal()
    {
        _habits = new DriverHabits(Setup with { ReactionS = 2 }, null, Usual);

        BrakeAfterCue(4);

        Assert.Equal(2 + EquipmentS, HandlingOf(Today).LeadS, 1e-9);
        Assert.Equal(5 + EquipmentS, HandlingOf(Today).SignalLeadS, 1e-9);
    }

    [Fact]
    public void The_doubt_rises_at_once_and_ignores_a_small_fall()
    {
        SensorAllowance allowance = new(Usual);
        double DoubtM(double sigmaM) =>
            allowance.Update(new Motion(0, 0, sigmaM, 0, 0, 0, Direction.Along, IsAtRest: true, null)).DoubtM;

        double[] doubtsM = [DoubtM(4), DoubtM(3), DoubtM(6), DoubtM(1)];

        Assert.Equal([12.5, 12.5, 18.75, 3.125], doubtsM);
    }

    private Handling HandlingOf(Stint stint) => _habits.HandlingOf(stint, new Allowance(1, 0.2), isLate: false);

    private void BrakeAfterCue(double afterS) =>
        Brake(Shown(Instruction.Brake(0, 2000), new TrainState(1700, 20, 0), Regime.Brake), afterS, rateMps2: 0.9);

    private void Brake(Cue cue, double afterS, double rateMps2)
    {
        HandlingOf(Today);
        TrainState now = cue.Since;
        while (now.SpeedMps > 0.5)
        {
            _habits.Watch(cue, now, Model);
            double speedMps = now.SpeedMps - (now.TimeS > afterS - 0.01 ? 0.2 * rateMps2 : 0);
            now = new TrainState(now.DistanceM + 0.1 * (now.SpeedMps + speedMps), speedMps, now.TimeS + 0.2);
        }

        _habits.Watch(null, now, Model);
    }
}
