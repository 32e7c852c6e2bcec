using AtoAdvisor.Core.Advising.Cab;
using AtoAdvisor.Core.Planning.Instructions;
using static AtoAdvisor.Tests.Support.SmallCab;

namespace AtoAdvisor.Tests.Advising.Cab;

public class ReferenceSpeedTests
{
    private static readonly DrivingModel Model = Section(Prompt).Model;
    private static readonly Cue Leaving = new(Instruction.Speed(20), Instruction.Stand, default, Regime.Power);
    private static readonly Cue Stopping = Shown(Instruction.Brake(0, 2000), new TrainState(1750, 20, 0), Regime.Brake);

    [Fact]
    public void At_a_departure_it_is_high_enough_to_start_on() =>
        Assert.Equal(new Reference(5 / 3.6, 1), At(Leaving, 0, 0));

    [Theory]
    [InlineData(5)]
    [InlineData(10)]
    [InlineData(14)]
    public void It_is_the_speed_of_the_plan_at_the_place_whatever_the_train_does(double speedMps) =>
        Assert.Equal(10, At(Leaving, 50, speedMps).SpeedMps, 0.01);

    [Fact]
    public void Its_acceleration_eases_off_before_the_target() =>
        Assert.Equal(
            0.5,
            At(Leaving with { Instruction = Instruction.Speed(15) }, 14.5 * 14.5 / 2, 14).AccelerationMps2,
            0.01
        );

    [Fact]
    public void A_controller_that_hears_nothing_more_for_2_s_stays_under_the_limit()
    {
        Reference last = At(Leaving, 19 * 19 / 2.0, 19);

        Assert.InRange(last.SpeedMps + 2.2 * last.AccelerationMps2, 19.5, 73 / 3.6);
    }

    [Theory]
    [InlineData(1840, 16)]
    [InlineData(1990, 4)]
    [InlineData(2000, 0)]
    [InlineData(2005, 0)]
    public void On_the_way_to_a_stop_it_falls_with_the_distance_though_the_train_does_not_brake(
        double atM,
        double speedMps
    ) => Assert.Equal(speedMps, At(Stopping, atM, 20).SpeedMps, 0.01);

    [Fact]
    public void It_is_never_over_the_guidance_curve()
    {
        Cue tooLate = Stopping with { Since = new TrainState(1950, 20, 0) };

        Reference reference = At(tooLate, 1955, 20);

        Assert.Equal(9, reference.SpeedMps, 0.01);
        Assert.Equal(-0.9, reference.AccelerationMps2, 0.01);
    }

    private static Reference At(Cue cue, double atM, double speedMps) =>
        new ReferenceSpeed(Usual).Follow(cue, Model, new TrainState(atM, speedMps, 10), topMps: 20);
}
