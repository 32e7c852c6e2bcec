using AtoAdvisor.Core.Estimation;

namespace AtoAdvisor.Tests.Replaying;

public sealed class MeterTests : LogRig
{
    [Fact]
    public void Power_that_is_drawn_with_a_minus_sign_is_turned_round_unless_the_user_says_otherwise()
    {
        string log = WriteMetered(Samples.Select(sample => sample with { LinePowerW = -sample.LinePowerW }));

        AssertMeasured(Ato("replay", log), 0.01, "sign is turned round");
        Ato("replay", log, "--power-sign", "positive").Refuses(0, "does not follow the motion");
    }

    [Fact]
    public void A_meter_that_has_nothing_to_do_with_the_motion_is_not_used()
    {
        Random random = new(1);
        Ran ran = Ato(
            "replay",
            WriteMetered(Samples.Select(sample => sample with { LinePowerW = random.Next(900_000) }))
        );

        ran.Refuses(0, "does not rise as the train gains speed");
        Assert.Equal(0, ran.Json.Number("totals.measured_sections"));
    }

    [Fact]
    public void A_value_that_wraps_round_is_not_counted_and_costs_no_row()
    {
        Ran ran = Ato(
            "replay",
            WriteMetered(Samples.Select((sample, i) => i % 97 == 50 ? sample with { LinePowerW = 6553.5e3 } : sample))
        );

        AssertMeasured(ran, 0.01, "line 52: 6554 kW is beyond");
        Assert.Equal(0, ran.Json.Number("bad_rows"));
    }

    [Theory]
    [InlineData(0.01, 0.015)]
    [InlineData(0.1, 0.03)]
    [InlineData(1, 0.1)]
    public void Counters_of_what_is_drawn_and_regenerated_give_the_net_energy_across_a_reset(
        double stepKwh,
        double within
    )
    {
        (double drawnKwh, double regeneratedKwh) = (481_200.3, 95_000.6);
        string log = Write("time,position_m,speed_ms,energy_kwh,regenerated_kwh", Samples.Select(Count));

        AssertMeasured(Ato("replay", log), within, stepKwh == 1 ? "is rough" : "");

        string Count(Sample sample, int index)
        {
            double kwh = Units.ToKwh(0.2 * sample.LinePowerW.Value);
            (drawnKwh, regeneratedKwh) =
                index == 1500 ? (drawnKwh % stepKwh, regeneratedKwh % stepKwh) : (drawnKwh, regeneratedKwh);
            drawnKwh += Math.Max(kwh, 0);
            regeneratedKwh += Math.Max(-kwh, 0);
            return $"{Motion(sample)},{Shown(drawnKwh):F2},{Shown(regeneratedKwh):F2}";
        }

        double Shown(double kwh) => stepKwh * Math.Floor(kwh / stepKwh);
    }

    [Fact]
    public void A_counter_that_never_runs_back_is_said_to_be_gross_and_teaches_the_mass_but_no_receptivity()
    {
        double kwh = 0;
        IEnumerable<string> rows = Samples.Select(sample =>
            $"{Motion(sample)},{kwh += Units.ToKwh(0.2 * Math.Max(sample.LinePowerW.Value, 0)):F3}"
        );

        Ran ran = Ato("learn", Write("time,position_m,speed_ms,Energy (kWh)", rows));

        ran.Refuses(0, "never runs back");
        Assert.Equal(165, ran.Json.Number("mass_t"), 4.0);
        Assert.Equal(System.Text.Json.JsonValueKind.Null, ran.Json.At("receptivity_percent").ValueKind);
    }

    [Fact]
    public void No_auxiliaries_are_taken_off_a_meter_of_traction_alone()
    {
        IEnumerable<Sample> traction = Samples.Select(sample =>
            sample with
            {
                LinePowerW = Math.Abs(sample.LinePowerW.Value - 70e3) < 12e3 ? 0 : sample.LinePowerW - 70e3,
            }
        );

        AssertMeasured(Ato("replay", WriteMetered(traction)), 0.01, "traction alone");
    }

    [Fact]
    public void Voltage_current_and_motion_may_each_have_rows_of_their_own()
    {
        IEnumerable<string> rows = Samples.SelectMany(sample =>
            new[]
            {
                $"{sample.TimeS:F2},,,{sample.LineVoltageV:F0},",
                $"{sample.TimeS + 0.01:F2},,,,{sample.LinePowerW / sample.LineVoltageV:F1}",
                $"{sample.TimeS + 0.01:F2},{sample.PositionM:F2},{sample.SpeedMps:F3},,",
            }
        );

        Ran ran = Ato("replay", Write("time,position_m,speed_ms,line_voltage_v,line_current_a", rows));

        AssertMeasured(ran, 0.01);
        Assert.Equal(0, ran.Json.Number("bad_rows"));
    }

    [Fact]
    public void Auxiliaries_are_measured_for_each_day()
    {
        IEnumerable<Sample> winter = Samples.Select(sample =>
            sample with
            {
                TimeS = sample.TimeS + 86400,
                LinePowerW = sample.LinePowerW + 90e3,
            }
        );

        Assert.Equal(
            2 * TrueKwh,
            Ato("replay", WriteMetered(Samples.Concat(winter))).Json.Number("totals.measured_kwh"),
            0.02 * TrueKwh
        );
    }

    [Fact]
    public void Columns_that_look_useful_and_are_passed_over_are_named()
    {
        string log = Write(
            "time,position_m,speed_ms,P_trac (kW),Battery voltage,door,Current (A)",
            Samples.Select(sample => $"{Motion(sample)},1,2,3,4")
        );

        Ran ran = Ato("replay", log);

        ran.Refuses(0, "passed over: 'P_trac (kW)', 'Battery voltage'. ");
        ran.Refuses(0, "'Current (A)' is of no use without line_voltage_v");
    }

    private static void AssertMeasured(Ran ran, double within, string warning = "")
    {
        ran.Refuses(0, warning);
        AssertWholeJourney(ran.Json);
        Assert.Equal(5, ran.Json.Number("totals.measured_sections"));
        Assert.Equal(TrueKwh, ran.Json.Number("totals.measured_kwh"), within * TrueKwh);
    }
}
