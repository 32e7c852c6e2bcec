using System.Text.Json;
using AtoAdvisor.Core.Estimation;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.Formats.State;
using AtoAdvisor.HilSim.Physics;
using AtoAdvisor.HilSim.Scenarios;
using AtoAdvisor.Onboard.Operations;
using AtoAdvisor.Onboard.Settings;
using AtoAdvisor.Onboard.Storage;
using Microsoft.Extensions.Logging.Abstractions;
using static AtoAdvisor.Tests.Support.Railway;

namespace AtoAdvisor.Tests.Replaying;

public sealed class ModelFitTests : LogRig
{
    private static readonly Scenario Stiff = Valley with { Load = 1.1, Hidden = [new HiddenForce(-100, 12_000, 6000)] };
    private static readonly Scenario Lossy = ScenarioFile.Read(
        Repo.File("hil-sim/stories/real-drive.json"),
        TimeZoneInfo.Utc
    );

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void Resistance_that_the_file_lacks_everywhere_is_not_taken_for_mass_and_the_spread_is_true(int seed)
    {
        JsonElement model = Ato("learn", WriteMetered(Record(Stiff with { Seed = seed }).Samples)).Json;

        Assert.InRange(model.Number("mass_sigma_t"), 0.1, 2.5);
        Assert.Equal(165, model.Number("mass_t"), 2.5 * model.Number("mass_sigma_t"));
        Assert.Equal(6, model.Number("running_resistance_kn"), 0.5);
    }

    [Fact]
    public void On_board_too_that_resistance_is_no_mass_and_is_planned_with_where_nothing_was_measured()
    {
        Core.Advising.Advisor advisor = Stiff.Drive().Advisor;

        Assert.Equal(165e3, advisor.Model.MassKg.Value.Value, 3e3);
        Assert.Equal(6000, advisor.Model.Extra(sigmas: 2).AlongN.At(11_550), 1000.0);
        Assert.Equal(0, advisor.Model.Extra().AgainstN.At(5000));
    }

    [Fact]
    public void A_real_drive_s_losses_and_receptivity_are_learned_and_predict_another_journey()
    {
        string[] logs =
        [
            .. Enumerable
                .Range(1, 3)
                .Select(seed => WriteMetered(Record(Lossy with { Seed = seed }).Samples, $"{seed}.csv")),
        ];

        JsonElement model = Ato("learn", logs[0], logs[1], "--out", Files["m.json"]).Json;

        Assert.Equal(165, model.Number("mass_t"), 2.5);
        Assert.Equal(50, model.Number("receptivity_percent"), 4.0);
        Assert.Equal(20, model.Number("fixed_loss_kw"), 6.0);
        Assert.InRange(model.Number("error_before_percent"), 15, 30);
        JsonElement totals = Ato("replay", logs[2], "--model", Files["m.json"]).Json.At("totals");
        Assert.Equal(1, totals.Number("model_kwh") / totals.Number("measured_kwh"), 0.025);
    }

    [Fact]
    public void On_board_the_receptivity_is_learned_and_planned_with()
    {
        HilSim.Links.DirectLink link = new(Lossy.Setup());
        Train planned = null;

        new HilSim.Simulation(Lossy, link)
        {
            Watcher = (_, _) => planned = link.Advisor.Plan?.Problem.Route.Train ?? planned,
        }.Run();

        Assert.Equal(0.5, link.Advisor.Model.Receptivity.Value.Value, 0.06);
        Assert.Equal(0.5, planned.Receptivity, 0.15);
    }

    [Fact]
    public void A_receptivity_in_the_train_s_file_multiplies_what_is_regenerated()
    {
        string half = Files.Write(
            "t.json",
            File.ReadAllText(Repo.ValleyTrain)
                .Replace(
                    "\"auxiliary power\"",
                    "\"receptivity\": {\"unit\": \"%\", \"value\": 50}, \"auxiliary power\""
                )
        );

        Assert.Equal(0.5 * RegeneratedKwh(Repo.ValleyTrain), RegeneratedKwh(half), 0.01);

        static double RegeneratedKwh(string train) =>
            Ran.Ato("plan", "--track", Repo.ValleyTrack, "--train", train, "--fastest", "--json")
                .Json.Number("regenerated_kwh");
    }

    [Fact]
    public void The_mass_is_learned_from_a_row_every_5_s_and_a_slower_rate_is_named()
    {
        JsonElement model = Ato("learn", WriteMetered(Samples.Where((_, i) => i % 25 == 0))).Json;

        Assert.Equal(165, model.Number("mass_t"), Math.Min(2.5 * model.Number("mass_sigma_t"), 6));
        Ato("learn", WriteMetered(Samples.Where((_, i) => i % 50 == 0))).Refuses(2, "10 s apart");
    }

    [Fact]
    public void A_model_that_still_fits_badly_says_so()
    {
        Random random = new(1);
        double[] gains = [.. Enumerable.Range(0, 40).Select(_ => 0.7 + 0.6 * random.NextDouble())];

        Ato(
                "learn",
                WriteMetered(
                    Samples.Select((sample, i) => sample with { LinePowerW = sample.LinePowerW * gains[i / 150] })
                )
            )
            .Refuses(0, "still fits badly");
    }

    [Fact]
    public void A_model_outlasts_a_new_limit_and_loses_only_the_stretches_whose_gradient_was_corrected()
    {
        Ato("learn", WriteMetered(Samples), "--out", Files["m.json"]).Refuses(0);
        LearnedModel learned = ModelFile.Read(Files["m.json"], ValleyTrack, Regional);
        Track slowed = ValleyTrack with { SpeedLimitsMps = LimitsKmh((0, 60)) };
        Track regraded = slowed with
        {
            Slopes = new StepProfile(
                ValleyTrack.Slopes.Steps.Select(step => step.FromM < 1000 ? step with { Value = 0.02 } : step)
            ),
        };
        List<string> said = [];

        Assert.Equal(
            learned.Resistance,
            ModelFile.Read(Files["m.json"], slowed, Regional with { MaxSpeedMps = 30 }, said.Add).Resistance
        );
        Assert.Empty(said);
        LearnedModel rest = ModelFile.Read(Files["m.json"], regraded, Regional, said.Add);
        Assert.Equal(learned.MassKg, rest.MassKg);
        Assert.Equal(learned.Resistance.Where(bin => bin.FromM > 3000), rest.Resistance.Where(bin => bin.FromM > 3000));
        Assert.DoesNotContain(rest.Resistance, bin => bin.FromM < 500);
        Assert.Contains("the track has changed under", Assert.Single(said));
        Assert.Throws<InputException>(() =>
            ModelFile.Read(Files["m.json"], ValleyTrack, Regional with { TractionEfficiency = 0.8 })
        );
        Assert.Throws<InputException>(() => ModelFile.Read(Files["m.json"], Line(5000, 80), Regional));
    }

    [Fact]
    public async Task The_service_goes_on_with_its_stored_model_after_a_new_limit()
    {
        Ato("learn", WriteMetered(Samples), "--out", Files["model-0123456789abcdef.json"]).Refuses(0);
        string track = File.ReadAllText(Repo.ValleyTrack);
        SettingValues values = new SettingValues()
            .Set("Track", Files.Write("track.json", track.Replace(", 80]", ", 75]")))
            .Set("Train", Repo.ValleyTrain)
            .Set("Serial", "none")
            .Set("StateDir", Files[""]);
        ServiceSettings settings = ServiceSettings.Read(values, _ => { });
        Assert.NotEqual(ValleyTrack.SpeedLimitsMps.Steps, settings.Setup.Track.SpeedLimitsMps.Steps);

        await using StateStore store = new(
            new StateBasis(settings),
            write => write(),
            new QuietLog(NullLogger.Instance)
        );

        Assert.Equal(165e3, store.Load().Memory.Model.MassKg.Value.Value, 3e3);
    }
}
