using System.Text.Json;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.HilSim.Sensors;
using static AtoAdvisor.Tests.Support.Railway;

namespace AtoAdvisor.Tests.Depot;

[Collection("Services")]
public sealed class UpdateTests : IDisposable
{
    private const string Slow = """{"id":"slow","type":"restrict","from_m":400,"to_m":900,"speed_kmh":30}""";

    private readonly Scratch _scratch = new();

    public UpdateTests()
    {
        File.Copy(Repo.ValleyTimetable, _scratch["timetable.csv"]);
        File.Copy(Repo.ValleyTrack, _scratch["track.json"]);
    }

    public void Dispose() => _scratch.Dispose();

    private static double DueS(JsonElement advice) =>
        advice.TryGetProperty("stop", out JsonElement stop)
            ? stop.At("due").GetDateTimeOffset().ToUnixTimeSeconds() - ValleyDepartureS
            : double.NaN;

    private Task<ServiceRig> Start() =>
        ServiceRig.Start(
            _scratch,
            ("Timetable", _scratch["timetable.csv"]),
            ("Track", _scratch["track.json"]),
            ("Planners", "optimal,table")
        );

    private void Edit(string name, string text, string by) =>
        _scratch.Write(name, File.ReadAllText(_scratch[name]).Replace(text, by));

    [Fact]
    public async Task New_times_wait_for_a_standstill_and_the_restrictions_stay_also_after_a_restart()
    {
        await using (ServiceRig rig = await Start())
        {
            await rig.Client.Order(Slow);
            await rig.Advice(At(40, 500, 2));
            Edit("timetable.csv", "08:01:56", "08:02:06");

            rig.Service.Reload();

            await rig.Client.Hear("status", status => status.At("files_waiting").GetBoolean());
            Assert.Equal(116, DueS(await rig.Advice(At(41, 502, 2))));
            rig.Line.Write([
                .. Enumerable.Range(0, 30).SelectMany(step => Sentences.Pato(At(44 + 0.1 * step, 505, 0))),
            ]);
            Assert.Equal(30, (await rig.Advice(At(48, 505, 0), advice => DueS(advice) == 126)).Number("limit_kmh"));
            await rig.Client.Order("""{"id":"late","type":"retime","stop":"Mill Lane","by_s":4}""");
        }

        await using ServiceRig again = await Start();
        JsonElement after = await again.Advice(At(50, 505, 0));
        Assert.Equal((130, 30), (DueS(after), after.Number("limit_kmh")));
    }

    [Fact]
    public async Task A_corrected_track_keeps_the_changed_times_and_a_broken_one_changes_nothing()
    {
        await using ServiceRig rig = await Start();
        await rig.Advice(At(-60, 0, 0));
        await rig.Client.Order("""{"id":"late","type":"retime","stop":"Mill Lane","by_s":20}""");

        Edit("track.json", "\"stops\"", "\"halts\"");
        rig.Service.Reload();
        Assert.Contains("track.json", await rig.Fault("files"));
        Assert.Equal(136, DueS(await rig.Advice(At(-58, 0, 0))));

        Edit("track.json", "\"halts\"", "\"stops\"");
        Edit("track.json", "[0, 60]", "[0, 55]");
        Edit("track.json", "[0, 80]", "[0, 55]");
        rig.Service.Reload();
        JsonElement advice = await rig.Advice(At(-56, 0, 0), said =>
            said.TryGetProperty("limit_kmh", out var limit) && limit.GetDouble() == 55
        );
        Assert.Equal(136, DueS(advice));
        Assert.DoesNotContain(rig.Log.Faults, fault => fault.Key == "files");
    }

    [Fact]
    public async Task A_second_service_is_kept_out_of_the_state_folder()
    {
        await using ServiceRig rig = await Start();

        InputException refusal = await Assert.ThrowsAsync<InputException>(Start);

        Assert.Contains("another service", refusal.Message);
    }
}
