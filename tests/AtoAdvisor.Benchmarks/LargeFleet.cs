using System.Diagnostics;
using System.Text;
using System.Text.Json;
using AtoAdvisor.Onboard.Mqtt;
using AtoAdvisor.Onboard.Settings;

namespace AtoAdvisor.Benchmarks;

/// <summary>Times <c>ato fleet</c> on a broker where each of many vehicles sends its status every second.</summary>
internal static class LargeFleet
{
    private const int Vehicles = 1000;
    private const int Runs = 7;

    /// <param name="port">Of a broker on this computer that needs no login.</param>
    public static async Task RunAsync(string ato, int port)
    {
        await using MqttLink fleet = new(new BrokerSettings("127.0.0.1", port), "vehicles", ServiceProcess.Quiet);
        fleet.Start();
        await fleet.AwaitConnectionAsync(TimeSpan.FromSeconds(5), default);
        await using Timer eachSecond = new(_ => SendAll(fleet), null, TimeSpan.Zero, TimeSpan.FromSeconds(1));
        await Task.Delay(TimeSpan.FromSeconds(2));

        List<double> timesS = [];
        int least = int.MaxValue;
        for (int run = 0; run < Runs; run++)
        {
            long began = Stopwatch.GetTimestamp();
            using Process depot = Process.Start(
                new ProcessStartInfo(ato, ["fleet", "--broker", $"127.0.0.1:{port}", "--fleet", "bench", "--json"])
                {
                    RedirectStandardOutput = true,
                    RedirectStandardError = true,
                }
            )!;
            string said = await depot.StandardOutput.ReadToEndAsync();
            timesS.Add(Stopwatch.GetElapsedTime(began).TotalSeconds);
            least = Math.Min(least, JsonElement.Parse(said).GetProperty("vehicles").GetArrayLength());
        }

        Console.WriteLine($"{Vehicles} vehicles, of which every run saw {least}: {Spread.Of(timesS)} s");
    }

    private static void SendAll(MqttLink fleet)
    {
        string restrictions = string.Join(
            ',',
            Enumerable
                .Range(0, 20)
                .Select(id => $$"""{"id":"works-{{id}}","listed":true,"speed_kmh":30,"on_track":[],"in_doubt":false}""")
        );
        for (int vehicle = 0; vehicle < Vehicles; vehicle++)
        {
            string status =
                $$"""{"state":"online","track":"line-{{vehicle % 40}}","fleet":"bench","fleet_version":3,"restrictions":[{{restrictions}}],"faults":[]}""";
            fleet.PublishRetained($"ato/tram-{vehicle}/status", Encoding.UTF8.GetBytes(status));
        }
    }
}
