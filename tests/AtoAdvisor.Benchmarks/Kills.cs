using System.Collections.Concurrent;
using System.Diagnostics;
using System.Net;
using System.Text;
using System.Text.Json;
using AtoAdvisor.Onboard.Mqtt;
using AtoAdvisor.Onboard.Settings;

namespace AtoAdvisor.Benchmarks;

/// <summary>
/// Kills the service while commands and lists pour in. After each start, its first status must hold all that was
/// acknowledged or confirmed. The lists are not retained, so that only its disk can have kept them.
/// </summary>
internal sealed class Kills
{
    private const int CommandsAtOnce = 6;
    private const int KeptRestrictions = 20;
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(20);

    private readonly Random _random = new(1);
    private readonly ConcurrentDictionary<string, bool> _accepted = [];
    private readonly HashSet<string> _toBeLifted = [];
    private volatile Status? _first;
    private volatile bool _isOffline;
    private long _confirmed;
    private long _posted;
    private int _sent;
    private int _confirmations;

    public static async Task<int> RunAsync(string ato, int kills)
    {
        Kills run = new();
        DirectoryInfo folder = Directory.CreateTempSubdirectory("ato-bench-");
        await using OwnBroker broker = await OwnBroker.StartAsync(
            new(new IPEndPoint(IPAddress.Loopback, 0)),
            new Topics("other")
        );
        await using MqttLink depot = new(broker.ForService, "depot", ServiceProcess.Quiet)
        {
            Subscriptions = ["ato/train/status", "ato/train/ack"],
            Received = (topic, payload, _) => run.Hear(topic, JsonElement.Parse(payload)),
        };
        depot.Start();
        await depot.AwaitConnectionAsync(Patience, default);

        int lost = 0;
        for (int start = 0; start <= kills; start++)
        {
            long confirmed = Interlocked.Read(ref run._confirmed);
            run._first = null;
            run._isOffline = false;
            using Process service = Start(ato, broker.ForService, folder.FullName);
            await UntilAsync(() => run._first is not null);
            lost += run.CountLost(run._first!, confirmed);
            await run.PourAsync(depot, run._first!, awaitsStatus: start % 5 == 0);
            service.Kill();
            await service.WaitForExitAsync();

            // After its last will, no status of this process is on its way.
            await UntilAsync(() => run._isOffline);
        }

        folder.Delete(recursive: true);
        Console.WriteLine(
            $"{kills} kills: {run._sent} commands sent and {run._accepted.Count} acknowledged, "
                + $"{run._posted} lists posted and {run._confirmations} confirmed, {lost} lost"
        );
        return lost == 0 ? 0 : 1;
    }

    private static Process Start(string ato, BrokerSettings broker, string folder)
    {
        string[] arguments =
        [
            "run",
            "--track",
            "config/tracks/valley-line.json",
            "--train",
            "config/trains/demo-emu.json",
            "--serial",
            Path.Combine(folder, "none"),
            "--fleet",
            "north",
            "--broker",
            $"127.0.0.1:{broker.Port}",
            "--state-dir",
            folder,
        ];
        return Process.Start(
            new ProcessStartInfo(ato, arguments)
            {
                RedirectStandardError = true,
                Environment =
                {
                    ["ATO_MQTT_USERNAME"] = broker.Username,
                    ["ATO_MQTT_PASSWORD"] = broker.Password!.Reveal(),
                },
            }
        )!;
    }

    private static async Task UntilAsync(Func<bool> holds)
    {
        for (long began = Stopwatch.GetTimestamp(); !holds(); await Task.Delay(1))
        {
            if (Stopwatch.GetElapsedTime(began) > Patience)
            {
                throw new TimeoutException("The service does not answer.");
            }
        }
    }

    private static string Zone(string id) => $""" "id":"{id}","from_m":400,"to_m":900,"speed_kmh":30 """;

    private void Hear(string topic, JsonElement message)
    {
        if (topic.EndsWith("ack", StringComparison.Ordinal))
        {
            if (message.GetProperty("accepted").GetBoolean())
            {
                _accepted[message.GetProperty("id").GetString()!] = true;
            }
        }
        else if (message.GetProperty("state").ValueEquals("offline"))
        {
            _isOffline = true;
        }
        else
        {
            JsonElement held = message.GetProperty("fleet_version");
            long version = held.ValueKind == JsonValueKind.Number ? held.GetInt64() : 0;
            _confirmations += version > _confirmed ? 1 : 0;
            Interlocked.Exchange(ref _confirmed, Math.Max(_confirmed, version));
            _first ??= new Status(
                version,
                [
                    .. message
                        .GetProperty("restrictions")
                        .EnumerateArray()
                        .Select(each => each.GetProperty("id").GetString()!),
                ]
            );
        }
    }

    private int CountLost(Status status, long confirmed)
    {
        int restrictions = _accepted.Keys.Count(id =>
            id[0] == 'r' && !_toBeLifted.Contains(id) && !status.Ids.Contains(id)
        );
        int lifts = status.Ids.Count(id => _accepted.ContainsKey($"lift-{id}"));
        bool hasItsList =
            status.Version >= confirmed && (status.Version == 0 || status.Ids.Contains($"list-{status.Version}"));
        return restrictions + lifts + (hasItsList ? 0 : 1);
    }

    /// <summary>Ends at a random moment after the first answer, or after a list has been confirmed.</summary>
    private async Task PourAsync(MqttLink depot, Status status, bool awaitsStatus)
    {
        if (awaitsStatus)
        {
            Post();
            await UntilAsync(() => Interlocked.Read(ref _confirmed) == _posted);
        }

        // Lifts go first, or restrictions would pile up to their limit.
        foreach (string old in status.Ids.Where(id => id[0] == 'r').SkipLast(KeptRestrictions))
        {
            _toBeLifted.Add(old);
            Order($""" "id":"lift-{old}","type":"lift","restriction":"{old}" """);
        }

        string first = $"r{_sent}";
        for (int command = 0; command < CommandsAtOnce; command++)
        {
            Order($"""{Zone($"r{_sent}")},"type":"restrict" """);
            Post();
        }

        await UntilAsync(() => _accepted.ContainsKey(first));
        await Task.Delay(_random.Next(25));

        void Post()
        {
            string list =
                $$"""{"version":{{++_posted}},"restrictions":[{{{Zone($"list-{_posted}")}},"track":"valley-line"}]}""";
            depot.PublishSure("ato-fleet/north/restrictions", Encoding.UTF8.GetBytes(list));
        }

        void Order(string members)
        {
            _sent++;
            depot.PublishSure("ato/train/command", Encoding.UTF8.GetBytes($"{{{members}}}"));
        }
    }

    private sealed record Status(long Version, string[] Ids);
}
