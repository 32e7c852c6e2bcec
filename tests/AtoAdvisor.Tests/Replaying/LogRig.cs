using System.Text.Json;
using AtoAdvisor.Core.Estimation;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.HilSim;
using AtoAdvisor.HilSim.Drivers;
using AtoAdvisor.HilSim.Scenarios;

namespace AtoAdvisor.Tests.Replaying;

/// <summary>A simulated journey on the valley line, to be written as some logger would.</summary>
public abstract class LogRig : IDisposable
{
    private static readonly Lazy<(Sample[] Samples, Verdict Verdict)> Usual = new(() =>
        Record(Railway.Valley with { Driver = DriverKind.Experienced, Load = 1.1 })
    );

    /// <summary>Five a second.</summary>
    protected static Sample[] Samples => Usual.Value.Samples;

    protected static double TrueKwh => Units.ToKwh(Usual.Value.Verdict.EnergyJ);

    private protected Scratch Files { get; } = new();

    public void Dispose()
    {
        Files.Dispose();
        GC.SuppressFinalize(this);
    }

    protected static (Sample[] Samples, Verdict Verdict) Record(Scenario scenario)
    {
        List<Sample> samples = [];
        Verdict verdict = scenario.Drive(samples.Add).Verdict;
        return ([.. samples], verdict);
    }

    protected static string Time(Sample sample) => TimeText.Write(sample.TimeS);

    protected static string Motion(Sample sample) => $"{Time(sample)},{sample.PositionM:F2},{sample.SpeedMps:F3}";

    protected static string Metered(Sample sample) => $"{Motion(sample)},{sample.LinePowerW / 1e3:F1}";

    protected static void AssertWholeJourney(JsonElement replay) =>
        Assert.Equal(
            Railway.ValleyTrack.Stops.Skip(1).Select(stop => stop.Name),
            replay.At("sections").EnumerateArray().Select(section => section.Text("to"))
        );

    protected string Write(string header, IEnumerable<string> rows, string name = "log.csv") =>
        Files.Write(name, string.Join('\n', rows.Prepend(header)) + "\n");

    protected string WriteMetered(IEnumerable<Sample> samples, string name = "log.csv") =>
        Write("time,position_m,speed_ms,power_kw", samples.Select(Metered), name);

    private protected static Ran Ato(string command, params string[] more) =>
        Ran.Ato([command, .. more, .. Repo.Valley, "--json"]);
}
