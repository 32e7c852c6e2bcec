using System.Text.Json;
using AtoAdvisor.Core.Estimation;
using AtoAdvisor.Formats.Input;

namespace AtoAdvisor.Formats.Serial;

/// <summary>Turns gpsd's JSON lines into samples. A line that is damaged or impossible is counted and dropped.</summary>
public sealed class GpsdReports
{
    /// <summary>gpsd makes this error estimate of an HDOP of 1.</summary>
    private const double EphPerHdopM = 19;

    private const int LeastFixMode = 2;

    // These statuses are dead reckoning, and a simulation within the receiver.
    private const int Reckoned = 5;
    private const int Simulated = 8;

    // Of several receivers one is followed, until it has had no fix for this long.
    private const double PatienceS = 3;

    private readonly byte[] _line = new byte[Limits.LineChars];
    private int _length;
    private long _dropped;
    private long _sound;
    private (string? Device, double TimeS)? _lastFix;

    /// <summary>What a client must send to get any reports.</summary>
    public static ReadOnlySpan<byte> Watch => """?WATCH={"enable":true,"json":true};"""u8;

    public long Dropped => Interlocked.Read(ref _dropped);

    /// <summary>The lines that were not dropped, whether or not they gave a sample.</summary>
    public long Sound => Interlocked.Read(ref _sound);

    /// <summary>The rest of the line that was being read will not come.</summary>
    public void Reconnected() => _length = 0;

    public void Feed(ReadOnlySpan<byte> bytes, Action<Sample> onSample)
    {
        foreach (byte next in bytes)
        {
            if (next != '\n')
            {
                // An overlong line is cut, and is then no JSON.
                _line[Math.Min(_length, _line.Length - 1)] = next;
                _length = Math.Min(_length + 1, _line.Length);
            }
            else if (TryReadLine() is { } sample)
            {
                onSample(sample);
            }
        }
    }

    private static double? Number(JsonElement report, string key, double least, double most)
    {
        if (!report.TryGetProperty(key, out JsonElement value))
        {
            return null;
        }

        double number = value.GetDouble();
        return number >= least && number <= most ? number : throw new FormatException();
    }

    private static GnssFix? FixOf(JsonElement report)
    {
        bool isMeasured =
            Number(report, "mode", 0, 3) >= LeastFixMode
            && Number(report, "status", 0, 99) is not (Reckoned or Simulated);
        double? hdop = Number(report, "eph", 0, double.MaxValue) / EphPerHdopM;
        return
            isMeasured
            && (Number(report, "lat", -90, 90), Number(report, "lon", -180, 180)) is ({ } latitude, { } longitude)
            ? new GnssFix(latitude, longitude, GnssEpochs.SigmaM(hdop))
            : null;
    }

    private Sample? TryReadLine()
    {
        try
        {
            using var line = JsonDocument.Parse(_line.AsMemory(0, _length));
            Sample? sample = line.RootElement.GetProperty("class").ValueEquals("TPV") ? Read(line.RootElement) : null;
            Interlocked.Increment(ref _sound);
            return sample;
        }
        catch (Exception error) when (JsonInput.IsMalformed(error))
        {
            Interlocked.Increment(ref _dropped);
            return null;
        }
        finally
        {
            _length = 0;
        }
    }

    private Sample? Read(JsonElement report)
    {
        if (!report.TryGetProperty("time", out JsonElement time))
        {
            return null;
        }

        double timeS = time.GetDateTimeOffset().ToUnixTimeMilliseconds() / 1e3;
        Sample sample = new(timeS is >= 0 and <= TimeText.LatestUnixS ? timeS : throw new FormatException());
        string? device = report.TryGetProperty("device", out JsonElement named) ? named.GetString() : null;
        bool isOwn = _lastFix?.Device == device;
        bool isRepeat = timeS == _lastFix?.TimeS;
        if (isRepeat || (!isOwn && Math.Abs(timeS - _lastFix?.TimeS ?? PatienceS) < PatienceS))
        {
            return null;
        }

        if (FixOf(report) is not { } fix)
        {
            // A receiver that has never had a fix may send any date.
            return isOwn && _lastFix is not null ? sample : null;
        }

        sample = sample with { Gnss = fix, GnssSpeedMps = Number(report, "speed", 0, Limits.SensorSpeedMps) };
        _lastFix = (device, timeS);
        return sample;
    }
}
