using System.Buffers.Text;
using System.Globalization;
using AtoAdvisor.Core.Estimation;
using AtoAdvisor.Formats.Input;

namespace AtoAdvisor.Formats.Serial;

/// <summary>
/// Turns the bytes of a serial line into samples. A line that is damaged or impossible is counted and dropped.
/// </summary>
/// <param name="onSample">Hears each sample, and whether it came from a GNSS receiver.</param>
/// <param name="nowS">The Unix time, which dates the fixes of a receiver that sends no date.</param>
public sealed class SentenceReader(Action<Sample, bool> onSample, Func<double> nowS)
{
    private const int MostFields = 24;
    private readonly byte[] _line = new byte[Limits.SentenceBytes];
    private readonly GnssEpochs _gnss = new(nowS);
    private int _length;
    private long _dropped;

    public long Dropped => Interlocked.Read(ref _dropped);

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
                if (_length > _line.Length || !Read(_line.AsSpan(0, _length)))
                {
                    Interlocked.Increment(ref _dropped);
                }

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
        Sample? sample = isOurs ? ReadOurs(ref fields) : _gnss.Read(ref fields);
        if (fields.IsSound && sample is { } sound)
        {
            onSample(sound, !isOurs);
        }

        return fields.IsSound;
    }

    private static Sample ReadOurs(ref Fields fields)
    {
        double? timeS = fields.Number(1, 0, TimeText.LatestUnixS),
            voltageV = fields.Number(4, -100, 60_000);
        fields.Require(fields.Count == 6 && timeS is not null);
        return new Sample(Math.Round(timeS ?? 0, 3))
        {
            PositionM = fields.Number(2, -1e8, 1e8),
            SpeedMps = fields.Number(3, 0, 180),
            LineVoltageV = voltageV,
            LinePowerW = voltageV * fields.Number(5, -50_000, 50_000),
        };
    }
}

/// <summary>The fields of one sentence. Reading a bad one makes the whole sentence unsound.</summary>
internal ref struct Fields(ReadOnlySpan<byte> body, ReadOnlySpan<Range> ranges)
{
    private readonly ReadOnlySpan<byte> _body = body;
    private readonly ReadOnlySpan<Range> _ranges = ranges;

    public bool IsSound { get; private set; } = true;

    public readonly int Count => _ranges.Length;

    public readonly ReadOnlySpan<byte> this[int index] => index < _ranges.Length ? _body[_ranges[index]] : [];

    public void Require(bool holds) => IsSound &= holds;

    public double? Number(int index, double least, double most)
    {
        if (this[index].IsEmpty)
        {
            return null;
        }

        bool isGood =
            Utf8Parser.TryParse(this[index], out double value, out int used)
            && used == this[index].Length
            && value >= least
            && value <= most;
        Require(isGood);
        return isGood ? value : null;
    }
}
