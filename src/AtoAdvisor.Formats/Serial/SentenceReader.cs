using System.Globalization;
using AtoAdvisor.Core.Estimation;
using AtoAdvisor.Formats.Input;

namespace AtoAdvisor.Formats.Serial;

/// <summary>
/// Turns the bytes of a serial line into samples. A line that is damaged or impossible is counted and dropped.
/// </summary>
/// <param name="onSample">Hears each sample, and whether it came from a GNSS receiver.</param>
/// <param name="nowS">
/// The Unix time. It dates the fixes of a receiver that sends no date, and shows the pauses between its reports.
/// </param>
public sealed class SentenceReader(Action<Sample, bool> onSample, Func<double> nowS)
{
    private const int MostFields = 24;
    private readonly byte[] _line = new byte[Limits.SentenceBytes];
    private readonly GnssEpochs _gnss = new();
    private int _length;
    private long _dropped;
    private long _sound;

    public long Dropped => Interlocked.Read(ref _dropped);

    /// <summary>The lines that were not dropped, whether or not they gave a sample.</summary>
    public long Sound => Interlocked.Read(ref _sound);

    /// <summary>Null until a GNSS receiver has spoken.</summary>
    public ReceiverState? Receiver => _gnss.State;

    public static int Checksum(ReadOnlySpan<byte> body)
    {
        int sum = 0;
        foreach (byte next in body)
        {
            sum ^= next;
        }

        return sum;
    }

    public void Feed(ReadOnlySpan<byte> bytes)
    {
        foreach (byte next in bytes)
        {
            // A '$' always starts a line, so noise before it costs no sample.
            if (next is (byte)'\r' or (byte)'\n' or (byte)'$' && _length > 0)
            {
                bool isSound = _length <= _line.Length && Read(_line.AsSpan(0, _length));
                Interlocked.Increment(ref isSound ? ref _sound : ref _dropped);
                _length = 0;
            }

            if (next is not ((byte)'\r' or (byte)'\n') && _length <= _line.Length)
            {
                _line[Math.Min(_length++, _line.Length - 1)] = next;
            }
        }
    }

    private bool Read(ReadOnlySpan<byte> line)
    {
        line = line.TrimEnd((byte)' ');
        if (
            line is not [(byte)'$', .. var body, (byte)'*', _, _]
            || !int.TryParse(line[^2..], NumberStyles.AllowHexSpecifier, null, out int sum)
            || sum != Checksum(body)
        )
        {
            return false;
        }

        Span<Range> ranges = stackalloc Range[MostFields];
        int count = 0;
        foreach (Range range in body.Split((byte)','))
        {
            ranges[Math.Min(count++, MostFields - 1)] = range;
        }

        Fields fields = new(body, ranges[..Math.Min(count, MostFields)]);
        bool isOurs = fields[0].SequenceEqual("PATO"u8);
        Sample? sample = isOurs ? ReadOurs(ref fields) : ReadNmea(ref fields);
        if (fields.IsSound && sample is { } sound)
        {
            onSample(sound, !isOurs);
        }

        return fields.IsSound;
    }

    private Sample? ReadNmea(ref Fields fields)
    {
        NmeaSentence sentence = NmeaSentence.Read(ref fields);
        return fields.IsSound ? _gnss.Add(sentence, nowS()) : null;
    }

    private static Sample ReadOurs(ref Fields fields)
    {
        double? timeS = fields.Number(1, 0, TimeText.LatestUnixS),
            voltageV = fields.Number(4, Limits.LeastLineVoltageV, Limits.LineVoltageV);
        fields.Require(fields.Count == 6 && timeS is not null);
        return new Sample(Math.Round(timeS ?? 0, 3))
        {
            PositionM = fields.Number(2, -Limits.PositionM, Limits.PositionM),
            SpeedMps = fields.Number(3, 0, Limits.SensorSpeedMps),
            LineVoltageV = voltageV,
            LinePowerW = voltageV * fields.Number(5, -Limits.LineCurrentA, Limits.LineCurrentA),
        };
    }
}
