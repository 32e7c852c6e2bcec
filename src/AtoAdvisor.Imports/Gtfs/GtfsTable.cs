using System.Globalization;
using AtoAdvisor.Formats.Csv;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.Imports.Sources;
using nietras.SeparatedValues;

namespace AtoAdvisor.Imports.Gtfs;

/// <summary>Streams one table of a feed. A column that it lacks reads as empty.</summary>
internal sealed class GtfsTable : IDisposable
{
    private const int SniffedBytes = 1 << 18;
    private const int LatestHour = 240;
    private const int HeaderAndOneRow = 2;
    private readonly string _name;
    private readonly StreamReader _text;
    private readonly SepReader _reader;
    private readonly Dictionary<string, int> _columns = [];
    private readonly Action<string> _note;
    private int _lastCells = int.MaxValue;
    private int _fewestCellsBefore = int.MaxValue;
    private int _rows;

    public GtfsTable(string name, Func<Stream> open, Workload work, Action<string> note)
    {
        _name = name;
        _note = note;
        byte[] head = Guarded(() => Head(open));
        System.Text.Encoding encoding = TextFile.Detect(name, head, isWhole: head.Length < SniffedBytes);

        // A table that was saved again by a spreadsheet may have another separator.
        string header = encoding.GetString(head).TrimStart('\uFEFF', '\r', '\n').Split('\n', 2)[0];
        char separator = ",;\t".MaxBy(sign => header.Count(letter => letter == sign));
        _text = new StreamReader(work.Counted(open()), encoding, detectEncodingFromByteOrderMarks: true, 1 << 16);
        _reader = Guarded(() => CsvHead.Options(separator).From(new BoundedLines(_text, name)));
        for (int column = 0, count = MoveNext() ? _reader.Current.ColCount : 0; column < count; column++)
        {
            _columns.TryAdd(Text(column).ToLowerInvariant(), column);
        }
    }

    public int Line => _reader.Current.LineNumberFrom;

    public string Place => $"{_name}, line {Line}";

    /// <summary>
    /// Once all is read: the last row has fewer cells than every other, as where a download broke off.
    /// </summary>
    public bool IsCutShort => _rows > HeaderAndOneRow && _lastCells < _fewestCellsBefore;

    public ReadOnlySpan<char> this[int column] =>
        column >= 0 && column < _reader.Current.ColCount ? _reader.Current[column].Span.Trim() : [];

    public int Optional(string column) => _columns.GetValueOrDefault(column, -1);

    /// <summary>A table without even a header needs none.</summary>
    public int Required(string column) =>
        Optional(column) >= 0 || _columns.Count == 0
            ? Optional(column)
            : throw new InputException(
                _name,
                $"has no column '{column}'. Its columns are: {Spelling.Shorten(string.Join(", ", _columns.Keys))}."
            );

    /// <summary>Moves to the next row that is not empty.</summary>
    public bool MoveNext()
    {
        try
        {
            while (_reader.MoveNext())
            {
                if (!_reader.Current.Span.Trim(",; \t\0\u001A").IsEmpty)
                {
                    _fewestCellsBefore = Math.Min(_fewestCellsBefore, _lastCells);
                    _lastCells = _reader.Current.ColCount;
                    _rows++;
                    return true;
                }
            }

            if (IsCutShort)
            {
                _note($"{_name}: its last row is incomplete, so the file may be cut short.");
            }

            return false;
        }
        catch (Exception error) when (error is NotSupportedException or InvalidDataException)
        {
            throw Unreadable();
        }
    }

    public string Text(int column) => Spelling.Printable(this[column]);

    public string Text(string column) => Text(Optional(column));

    /// <returns>Null for an empty cell.</returns>
    public double? Number(int column)
    {
        if (this[column].IsEmpty)
        {
            return null;
        }

        DecimalMark mark = this[column].Contains('.') ? DecimalMark.Point : DecimalMark.Comma;
        return NumberText.TryRead(this[column], mark, out double value) is { } fault
            ? throw new InputException(Place, fault)
            : value;
    }

    /// <summary>Seconds of the service day. Null for an empty cell.</summary>
    public int? ClockS(int column)
    {
        ReadOnlySpan<char> text = this[column];
        if (text.IsEmpty)
        {
            return null;
        }

        Span<Range> parts = stackalloc Range[4];
        int count = text.Split(parts, ':');
        int hours = Whole(text[parts[0]], LatestHour);
        int minutes = count > 1 ? Whole(text[parts[1]], 59) : -1;
        int seconds = count > 2 ? Whole(text[parts[2]], 59) : 0;
        return count < 4 && hours >= 0 && minutes >= 0 && seconds >= 0
            ? 3600 * hours + 60 * minutes + seconds
            : throw new InputException(Place, $"'{Spelling.Shorten(text)}' is not a time such as 25:35:00.");
    }

    public DateOnly Date(int column) =>
        DateOnly.TryParseExact(
            this[column],
            ["yyyyMMdd", "yyyy-MM-dd"],
            CultureInfo.InvariantCulture,
            DateTimeStyles.None,
            out DateOnly date
        )
            ? date
            : throw new InputException(Place, $"'{Spelling.Shorten(this[column])}' is not a date such as 20270301.");

    public void Dispose()
    {
        _reader.Dispose();
        _text.Dispose();
    }

    private static int Whole(ReadOnlySpan<char> digits, int most) =>
        int.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out int value) && value <= most
            ? value
            : -1;

    private static byte[] Head(Func<Stream> open)
    {
        using Stream stream = open();
        byte[] head = new byte[SniffedBytes];
        return head[..stream.ReadAtLeast(head, head.Length, throwOnEndOfStream: false)];
    }

    private T Guarded<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is NotSupportedException or InvalidDataException)
        {
            throw Unreadable();
        }
    }

    private InputException Unreadable() => new(_name, "is damaged, or has a quotation mark that is never closed.");
}
