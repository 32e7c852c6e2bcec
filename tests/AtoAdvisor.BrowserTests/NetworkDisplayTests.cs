using AtoAdvisor.Core.Estimation;
using AtoAdvisor.HilSim.Links;
using AtoAdvisor.HilSim.Sensors;

namespace AtoAdvisor.BrowserTests;

/// <summary>The page of a real service on the bundled network, whose broker is out of reach.</summary>
public sealed class NetworkDisplayTests : BrowserTest
{
    [Fact]
    public async Task Without_the_ground_the_driver_picks_the_trip_and_is_advised()
    {
        const double BeforeEightS = 1_803_888_000 - 60;
        using PseudoTerminal port = PseudoTerminal.TryOpen(Files["tty"]);
        Assert.SkipWhen(port is null, "Needs pseudo-terminals.");
        int web = Child.FreePort();
        string[] vehicle = ["--network", await ImportWithTwinTrips(), "--train", "tram", "--state-dir", Files["state"]];
        using Child service = Child.Ato(
            [
                "run",
                .. vehicle,
                "--serial",
                port.Device,
                "--display",
                $"{web}",
                "--broker",
                $"127.0.0.1:{Child.FreePort()}",
            ],
            ("ATO_WEB_DRIVER_INPUT", "true")
        );
        int sent = 0;
        Sample AtStation() =>
            new(BeforeEightS + 0.01 * Interlocked.Increment(ref sent))
            {
                Gnss = new GnssFix(55.5, 3.5),
                GnssSpeedMps = 0,
            };
        await using Timer sensors = new(_ => port.Write(Sentences.Nmea(AtStation())), null, 0, 200);
        await Child.Until(() => service.Output.Contains("display is at"), "the service");

        await Page.GotoAsync($"http://127.0.0.1:{web}/");
        await Task.WhenAll(Shows("reason", "2 trips fit"), Shows("ground", "No link"));
        await LooksRight("choices");
        await Page.Locator("#choices button", new() { HasText = "Hill Park" }).ClickAsync();

        await Shows("regime", "WAIT");
        Assert.Contains("Trip '2-out-0806'", service.Output);
        await LooksRight("chosen");
    }

    /// <summary>A trip of route 2 is moved to leave half a minute after one of route 1.</summary>
    private async Task<string> ImportWithTwinTrips()
    {
        Directory.CreateDirectory(Files["feed"]);
        foreach (string table in Directory.GetFiles(Repo.File("config/town-feed")))
        {
            string rows = File.ReadAllText(table)
                .Replace("2-out-0806,08:06:00,08:06:00", "2-out-0806,08:00:30,08:00:30");
            Files.Write($"feed/{Path.GetFileName(table)}", rows);
        }

        using Child import = Child.Ato(["import", Files["feed"], "--all", "--limit", "50", "--out", Files["network"]]);
        await Child.Until(() => import.Output.Contains("ato savings --network"), "the import");
        return Files["network"];
    }
}
