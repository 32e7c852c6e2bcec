using System.Text;
using System.Text.Json;
using AtoAdvisor.Core.Estimation;
using AtoAdvisor.Formats.Serial;
using AtoAdvisor.Onboard.Sensors;
using AtoAdvisor.Onboard.Settings;

namespace AtoAdvisor.Tests.Connections;

[Collection("Services")]
public sealed class GpsdTests : IDisposable
{
    private const string Fix = """ "mode":3,"lat":47,"lon":8,"speed":15,"eph":38 """;

    private readonly Scratch _scratch = new();
    private readonly GpsdReports _reports = new();
    private readonly List<Sample> _samples = [];

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData(Fix, true)]
    [InlineData(Fix + ""","status":6""", true)]
    [InlineData(Fix + ""","status":5""", false)]
    [InlineData(""" "mode":1,"lat":47,"lon":8,"speed":15 """, false)]
    [InlineData(""" "mode":3,"speed":15 """, false)]
    public void Only_a_measured_position_is_a_fix_and_its_sigma_is_that_of_its_hdop(string members, bool isFix)
    {
        Report(0, Fix);
        Report(1, members);

        Assert.Equal(isFix ? new GnssFix(47, 8, SigmaM: 6) : null, _samples[1].Gnss);
        Assert.Equal(isFix ? 15 : null, _samples[1].GnssSpeedMps);
    }

    [Fact]
    public void Repeats_and_a_second_receiver_are_passed_over_until_the_first_has_lost_its_fix()
    {
        Report(0, """ "mode":1 """);
        foreach (int second in Enumerable.Range(1, 6))
        {
            Report(second, second <= 2 ? Fix : """ "mode":1 """);
            Report(Math.Min(second, 2), second <= 2 ? Fix : """ "mode":1 """);
            Report(second, Fix.Replace("47", "48"), device: "other");
        }

        Assert.Equal([47, 47, 48, 48], _samples.Select(sample => sample.Gnss?.LatitudeDeg).OfType<double>());
    }

    [Fact]
    public void Damaged_impossible_and_endless_lines_are_counted_and_cost_no_other()
    {
        Report(0, Fix.Replace("47", "147"));
        Report(1, Fix.Replace("15", "\"fast\""));
        _reports.Feed(Encoding.UTF8.GetBytes($"[1]\n{{\n{new string('x', 200_000)}\n"), _samples.Add);
        Report(2, Fix);

        Assert.Equal((5, 1), (_reports.Dropped, _samples.Count));
    }

    [Fact]
    public async Task The_real_gpsd_is_waited_for_and_its_reckoned_positions_are_no_fixes()
    {
        string gpsfake = Repo.Program("gpsfake");
        Repo.Program("gpsd");
        int port = Child.FreePort();
        SensorSettings settings = SensorSettings.Read(new SettingValues().Set("Gnss.Gpsd", $"127.0.0.1:{port}"));
        using SensorCheck check = new(settings, new Devices());
        await Child.Until(() => check.Read()[0].Fault?.Contains("No reports from gpsd") == true, "the fault");

        // Fixes at 47° north and reckoned positions at 48° take turns, ten of each.
        string log = _scratch.Write("log.nmea", string.Concat(Enumerable.Range(0, 3000).Select(Epoch)));
        using Child fake = new(
            Repo.Program("timeout"),
            ["-k", "1", "100", gpsfake, "-q", "-1", "-c", "0.02", "-P", $"{port}", log],
            ("GPSD_HOME", "/usr/sbin")
        );
        List<string> seen = [];
        try
        {
            await Child.Until(
                () =>
                {
                    seen.Add(check.Read()[1].Value);
                    return seen.SkipWhile(value => value == "no fix")
                        .SkipWhile(value => value != "no fix")
                        .Any(value => value != "no fix");
                },
                "a fix, none, and a fix again"
            );
        }
        finally
        {
            // timeout leads a process group. Killed one by one, gpsd can lose its parent and be missed.
            Child.Run("sh", "-c", $"kill -KILL -{fake.Process.Id} || true");
        }

        Assert.Equal(
            ["47.00000, 8.00000, 54.0 km/h", "no fix"],
            seen.Where(value => !value.EndsWith("no speed")).Distinct().Order()
        );
    }

    [Fact]
    public void Settings_that_cannot_work_are_refused()
    {
        string config = _scratch.Write(
            "service.json",
            JsonSerializer.Serialize(new { Gnss = new { Gpsd = "gpsd://a b" } })
        );

        Ran.Ato(["run", "--config", config, .. Repo.Valley]).Refuses(2, "Gpsd", "HOST:PORT");
    }

    private static string Epoch(int second)
    {
        bool isReckoned = second / 10 % 2 == 1;
        string time = $"{new TimeOnly(8, 0).Add(TimeSpan.FromSeconds(second)):HHmmss}.00";
        string place = $"{(isReckoned ? 48 : 47)}00.0000,N,00800.0000,E";
        return Sentence($"GPGGA,{time},{place},{(isReckoned ? 6 : 1)},08,1.0,400.0,M,48.0,M,,")
            + Sentence($"GPRMC,{time},A,{place},29.158,90.0,010327,,,{(isReckoned ? 'E' : 'A')}");

        static string Sentence(string body) =>
            $"${body}*{SentenceReader.Checksum(Encoding.ASCII.GetBytes(body)):X2}\r\n";
    }

    private void Report(int second, string members, string device = "roof") =>
        _reports.Feed(
            Encoding.UTF8.GetBytes(
                $$"""{"class":"TPV","device":"{{device}}","time":"2027-03-01T08:00:{{second:00}}.000Z",{{members}}}"""
                    + "\r\n"
            ),
            _samples.Add
        );
}
