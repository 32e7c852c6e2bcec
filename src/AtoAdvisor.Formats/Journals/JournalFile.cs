using System.Buffers.Binary;
using System.IO.Compression;
using AtoAdvisor.Formats.Input;

namespace AtoAdvisor.Formats.Journals;

/// <summary>The lines of one file of a journal, whether it is compressed or not.</summary>
internal sealed class JournalFile : IDisposable
{
    private readonly FileStream _file;
    private readonly Stream _text;
    private byte[] _buffer = new byte[1 << 16];
    private int _start;
    private int _end;
    private long _textBytes;
    private bool _hasEnded;

    public JournalFile(string path)
    {
        Path = path;
        _file = InputException.Guard(path, "read", () => TextFile.OpenRead(path));
        _text = IsCompressed(path) ? new GZipStream(_file, CompressionMode.Decompress, leaveOpen: true) : _file;
    }

    public string Path { get; }

    /// <summary>That of the line last read, from 1.</summary>
    public long Line { get; private set; }

    /// <summary>The last line read had no end, as after a power cut.</summary>
    public bool IsTorn => _hasEnded;

    /// <summary>The compressed data ended in damage, so what follows it is lost.</summary>
    public bool IsBrokenOff { get; private set; }

    public double ShareRead => (double)_file.Position / Math.Max(_file.Length, 1);

    public static bool IsCompressed(string path) => InputException.Guard(path, "read", () =>
        {
            using FileStream file = TextFile.OpenRead(path);
            return file.CanSeek && file.ReadByte() == 0x1F && file.ReadByte() == 0x8B;
        });

    /// <summary>By its first bytes alone, since another kind of file may have no lines.</summary>
    public bool BeginsAsJournal()
    {
        const int TellingBytes = 64;
        Fill();
        return _buffer.AsSpan(0, Math.Min(_end, TellingBytes)).IndexOf("\"ato-journal\""u8) >= 0;
    }

    /// <summary>The first line.</summary>
    public JsonInput ReadHeader() =>
        JsonInput
            .Parse(System.Text.Encoding.UTF8.GetString(NextLine().GetValueOrDefault().Span).TrimStart('\uFEFF'), Path)
            .RequireFormat(JournalLines.Format, JournalLines.Version);

    /// <summary>Valid until the next call.</summary>
    public ReadOnlyMemory<byte>? NextLine()
    {
        Line++;
        do
        {
            int length = _buffer.AsSpan(_start.._end).IndexOf((byte)'\n');
            if (length >= 0)
            {
                _start += length + 1;
                return _buffer.AsMemory(_start - length - 1, length);
            }
        } while (Fill());

        ReadOnlyMemory<byte> rest = _buffer.AsMemory(_start.._end);
        _start = _end;
        return rest.IsEmpty ? default(ReadOnlyMemory<byte>?) : rest;
    }

    /// <summary>Ask once all is read.</summary>
    public void RequireUnbroken()
    {
        if (IsBrokenOff)
        {
            throw new InputException(Path, "its compressed data is damaged or cut short.");
        }
    }

    public void Dispose()
    {
        _text.Dispose();
        _file.Dispose();
    }

    private bool Fill()
    {
        int unread = _end - _start;
        if (unread >= Limits.FileBytes)
        {
            throw new InputException(
                $"{Path}, line {Line}",
                $"is longer than the limit of {Limits.FileBytes >> 20} MB."
            );
        }

        byte[] room = unread < _buffer.Length / 2 ? _buffer : new byte[2 * _buffer.Length];
        _buffer.AsSpan(_start.._end).CopyTo(room);
        _buffer = room;
        _start = 0;
        _end = unread + (_hasEnded ? 0 : InputException.Guard(Path, "read", () => Read(unread)));
        _hasEnded = _end == unread;
        return !_hasEnded;
    }

    private int Read(int from)
    {
        try
        {
            int count = _text.Read(_buffer.AsSpan(from));
            _textBytes += count;
            IsBrokenOff = count == 0 && _text != _file && !EndsWithItsLength();
            return count;
        }
        catch (InvalidDataException)
        {
            IsBrokenOff = true;
            return 0;
        }
    }

    /// <summary>A gzip file ends with the length of its text. The library takes one that is cut short for whole.</summary>
    private bool EndsWithItsLength()
    {
        Span<byte> trailer = stackalloc byte[sizeof(uint)];
        int count = RandomAccess.Read(_file.SafeFileHandle, trailer, Math.Max(_file.Length - trailer.Length, 0));
        return count == trailer.Length && BinaryPrimitives.ReadUInt32LittleEndian(trailer) == (uint)_textBytes;
    }
}
