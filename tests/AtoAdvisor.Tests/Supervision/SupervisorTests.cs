using AtoAdvisor.Core.Braking;
using AtoAdvisor.Core.Journeys;
using AtoAdvisor.Core.Planning.Instructions;
using AtoAdvisor.Core.Supervision;
using static AtoAdvisor.Tests.Support.SmallCab;

namespace AtoAdvisor.Tests.Supervision;

public class SupervisorTests
{
    private static readonly Instruction Hold = Instruction.Speed(20);

    [Theory]
    [InlineData(1650, "Clear", false)]
    [InlineData(1750, "Braking", true)]
    [InlineData(1820, "Warning", true)]
    public void A_train_that_holds_its_speed_is_braked_after_the_cue_and_warned_after_the_warning_curve(
        double atM,
        string state,
        bool isBraked
    )
    {
        Supervised found = Check(Section(Person).Braking, atM, 20, Hold);

        Assert.Equal(state, found.State.ToString());
        Assert.Equal(isBraked ? Instruction.Brake(0, 2000) : null, found.Demand);
    }

    [Fact]
    public void A_braking_that_meets_the_target_is_left_alone() =>
        Assert.Null(Check(Section(Person).Braking, 1750, 20, Instruction.Brake(0, 2000)).Demand);

    [Fact]
    public void A_braking_for_the_stop_gives_way_to_one_for_a_signal_before_it()
    {
        BrakingModel model = Section(Person, signal: new Signal(1980, null)).Braking;

        Assert.Equal(Instruction.Brake(0, 1975), Check(model, 1750, 20, Instruction.Brake(0, 2000)).Demand);
    }

    [Theory]
    [InlineData(73.5, false)]
    [InlineData(76, true)]
    public void A_train_that_is_clearly_over_the_limit_is_warned_and_slowed(double kmh, bool isWarned)
    {
        Supervised found = Check(Section(Person).Braking, 500, kmh / 3.6, Instruction.Coast);

        Assert.Equal(isWarned, found.State == SupervisionState.Warning);
        Assert.Equal(isWarned ? 20 : null, found.Demand?.TargetMps);
    }

    [Theory]
    [InlineData(1790, "Clear")]
    [InlineData(1820, "Warning")]
    public void A_stop_by_eye_is_supervised_only_at_the_warning_curve(double atM, string state) =>
        Assert.Equal(state, Check(Section(Person with { StopsByEye = true }).Braking, atM, 20, Hold).State.ToString());

    [Theory]
    [InlineData(1000 + 150 + 90, true)]
    [InlineData(1000 + 150 + 110, false)]
    public void A_new_limit_is_too_close_if_the_lead_and_the_full_brakes_need_more_room(double fromM, bool isTooClose)
    {
        Supervisor restricted = new(Section(Person, WithLimit(fromM, 37)).Braking, Usual);

        Assert.Equal(isTooClose, restricted.Urgency(Prospect.Holding(1000, 20)) > 0);
    }

    private static Supervised Check(BrakingModel model, double atM, double speedMps, Instruction proposed) =>
        new Supervisor(model, Usual).Check(Prospect.Holding(atM, speedMps), proposed);
}
