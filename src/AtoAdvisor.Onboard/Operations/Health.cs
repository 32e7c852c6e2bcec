using System.Collections.Concurrent;
using System.Diagnostics;
using System.Diagnostics.Metrics;
using AtoAdvisor.Core.Advising;
using AtoAdvisor.Core.Estimation;
using AtoAdvisor.Formats.Messages;
using AtoAdvisor.Formats.Output;
using AtoAdvisor.Onboard.Mqtt;
using AtoAdvisor.Onboard.Storage;

namespace AtoAdvisor.Onboard.Operations;

/// <summary>
/// The service's counters and ages, for the <c>status</c> message, the health check and the metrics. Thread-safe.
/// </summary>
internal sealed class Health : IDisposable
{
    public const string MeterName = "AtoAdvisor";

    private const double BytesInMegabyte = 1e6;
    private static readonly string[] CounterNames =
    [
        "samples",
        "stale_samples",
        "dropped_samples",
        "dropped_lines",
        "lost_edges",
        "set_aside",
        "commands",
        "refused_commands",
        "plans",
        "fallbacks",
        "errors",
    ];
    private readonly Meter _meter = new(MeterName);
    private readonly Histogram<double> _solveS;
    private readonly QuietLog _log;
    private readonly long _startedAt = Stopwatch.GetTimestamp();
    private readonly ConcurrentDictionary<string, long> _counters = new(
        CounterNames.ToDictionary(name => name, _ => 0L)
    );
    private readonly ConcurrentDictionary<string, long> _heardAt = new();
    private readonly ConcurrentDictionary<string, long> _setAsideAt = new();
    private readonly ConcurrentDictionary<string, PlannerRecord> _planners = new();
    private long _loopAt = Stopwatch.GetTimestamp();
    private volatile Advice? _advice;

    public Health(QuietLog log)
    {
        _log = log;
        _solveS = _meter.CreateHistogram(
            "ato.solve",
            "s",
            "Time to plan.",
            advice: new InstrumentAdvice<double>
            {
                HistogramBucketBoundaries = [0.001, 0.003, 0.01, 0.03, 0.1, 0.3, 1, 2],
            }
        );
        foreach (string name in CounterNames)
        {
            _meter.CreateObservableCounter($"ato.{name}", () => _counters[name]);
        }

        _meter.CreateObservableGauge(
            "ato.sensor_age",
            () =>
                _heardAt.Select(heard => new Measurement<double>(
                    AgeS(heard.Value),
                    new KeyValuePair<string, object?>("sensor", heard.Key)
                )),
            "s"
        );
        _meter.CreateObservableGauge<double>(
            "ato.delay",
            () => _advice?.Guidance is { } guidance ? [new Measurement<double>(guidance.Stop.DelayS)] : [],
            "s",
            "Expected delay at the next stop."
        );
    }

    /// <summary>Null until the stored orders have been read.</summary>
    public VehicleView? Vehicle
    {
        get => Volatile.Read(ref field);
        set => Volatile.Write(ref field, value);
    }

    /// <summary>Any thread may call it.</summary>
    public Func<DiskUse?> DiskUse { get; init; } = () => null;

    /// <summary>Whether new files are waiting for a standstill. Any thread may call it.</summary>
    public Func<bool> HasNewFiles { get; set; } = () => false;

    public Advice? Advice => _advice;

    /// <summary>The advice is kept from the driver on purpose, which is no fault.</summary>
    public bool IsInShadow
    {
        get => Volatile.Read(ref field);
        set => Volatile.Write(ref field, value);
    }

    /// <summary>The loop turns, there is advice, and the broker lets everything through.</summary>
    public bool IsWell =>
        AgeS(Interlocked.Read(ref _loopAt)) < 5
        && _advice is { State: not AdviceState.Unavailable }
        && !_log.Faults.Any(fault => fault.Key is MqttLink.Part or Denials.Part);

    public void Count(string name, long more = 1) =>
        _counters.AddOrUpdate(name, static (_, added) => added, static (_, count, added) => count + added, more);

    public void LoopTurned() => Interlocked.Exchange(ref _loopAt, Stopwatch.GetTimestamp());

    public void Heard(in Sample sample)
    {
        Note("sample", true);
        Note("position", sample.PositionM is not null);
        Note("speed", sample.SpeedMps is not null);
        Note("meter", sample.LinePowerW is not null);
        Note("gnss", sample.Gnss is not null);
        Note("wheel", sample.WheelM is not null);

        void Note(string sensor, bool isThere)
        {
            if (isThere)
            {
                _heardAt[sensor] = Stopwatch.GetTimestamp();
            }
        }
    }

    public void Advised(Advice advice)
    {
        _advice = advice;
        if (advice.Motion?.SetAside is { } sensor)
        {
            _setAsideAt[sensor] = Stopwatch.GetTimestamp();
            Count("set_aside");
        }
    }

    public void Solved(string planner, TimeSpan took)
    {
        _solveS.Record(took.TotalSeconds, new KeyValuePair<string, object?>("planner", planner));
        Change(planner, record =>
            record with
            {
                Solved = record.Solved + 1,
                LastMs = took.TotalMilliseconds,
                WorstMs = Math.Max(record.WorstMs, took.TotalMilliseconds),
            }
        );
    }

    public void Dropped(string planner, string why)
    {
        _log.Event("planner", $"{planner} was dropped for this round: {why}");
        Change(planner, record => record with { Dropped = record.Dropped + 1 });
    }

    public byte[] Status() =>
        JsonOutput.Bytes(json =>
        {
            (KeyValuePair<string, string>[] faults, Advice? advice) = (_log.Faults, _advice);
            json.WriteNumber("schema", AdviceMessage.Schema);
            json.WriteString("state", "online");
            json.WriteString("health", IsWell && faults.Length == 0 ? "ok" : "degraded");
            Farewell.WriteSoftware(json);
            json.Time("time", DateTimeOffset.UtcNow.ToUnixTimeSeconds());
            json.Number("uptime_s", AgeS(_startedAt), 0);
            Vehicle?.WriteMembers(json);
            json.WriteBoolean("shadow", IsInShadow);
            json.WriteBoolean("files_waiting", HasNewFiles());
            json.Number("journal_mb", DiskUse()?.JournalBytes / BytesInMegabyte, 2);
            json.Number("free_disk_mb", DiskUse()?.Disk?.FreeBytes / BytesInMegabyte, 1);
            json.WriteNumber("utc_offset_min", UtcOffset(advice).TotalMinutes);
            json.Word("advice", advice?.State ?? AdviceState.Unavailable);
            json.WriteString("planner", advice?.Guidance?.Planner);
            json.Objects("faults", faults, fault =>
            {
                json.WriteString("part", fault.Key);
                json.WriteString("detail", fault.Value);
            });
            json.Objects("sensors", ByName(_heardAt), heard =>
            {
                json.WriteString("name", heard.Key);
                json.Number("age_s", AgeS(heard.Value), 2);
                json.WriteBoolean("set_aside", _setAsideAt.TryGetValue(heard.Key, out long at) && AgeS(at) < 2);
            });
            json.Objects("planners", ByName(_planners), planner =>
            {
                json.WriteString("name", planner.Key);
                json.WriteNumber("solved", planner.Value.Solved);
                json.WriteNumber("dropped", planner.Value.Dropped);
                json.Number("last_ms", planner.Value.LastMs, 2);
                json.Number("worst_ms", planner.Value.WorstMs, 2);
            });
            json.Nested("counters", () => Array.ForEach(CounterNames, name => json.WriteNumber(name, _counters[name])));
        });

    public void Dispose() => _meter.Dispose();

    /// <summary>Sorting it directly would count it and then copy it, and fail if it grew in between.</summary>
    private static IEnumerable<KeyValuePair<string, T>> ByName<T>(ConcurrentDictionary<string, T> live) =>
        live.ToArray().OrderBy(each => each.Key);

    private static double AgeS(long stamp) => Stopwatch.GetElapsedTime(stamp).TotalSeconds;

    /// <summary>At the sensors' time, which may be far from the wall clock.</summary>
    private TimeSpan UtcOffset(Advice? advice) =>
        (Vehicle?.Zone ?? TimeZoneInfo.Utc).GetUtcOffset(
            advice is null ? DateTimeOffset.UtcNow : DateTimeOffset.UnixEpoch.AddSeconds(advice.TimeS)
        );

    private void Change(string planner, Func<PlannerRecord, PlannerRecord> change) =>
        _planners.AddOrUpdate(planner, _ => change(default), (_, record) => change(record));

    private readonly record struct PlannerRecord(long Solved, long Dropped, double LastMs, double WorstMs);
}
