using nietras.SeparatedValues;

namespace AtoAdvisor.Formats.Input;

/// <summary>
/// Streams a table as spreadsheets save it: any of four separators, either decimal mark, a title above the header,
/// empty rows, and headers in any case.
/// </summary>
internal sealed class CsvTable : IDisposable
{
    private const int SniffedLines = 200;
    private readonly StreamReader _file;
    private readonly SepReader _reader;
    private readonly string[] _headers;
    private readonly int _linesBefore;
    private readonly DecimalMark _mark;
    private readonly bool _mayGroupWithPoints;

    /// <param name="expected">Headers that the table may have. The line that has most of them is its header.</param>
    public CsvTable(string path, IReadOnlyCollection<string> expected)
    {
        Path = path;
        List<string> head = [];
        using (BoundedLines start = new(TextFile.Open(path), path))
        {
            while (head.Count < SniffedLines && start.ReadLine() is { } line)
            {
                head.Add(line);
            }
        }

        HashSet<string> wanted = [.. expected.Select(Spelling.Fold)];
        (int index, char separator, _headers) = head.SelectMany(
                (line, at) => ",;\t|".Select(mark => (at, mark, Cells: Split(line, mark)))
            )
            .DefaultIfEmpty((0, ',', []))
            .MaxBy(header => header.Item3.Count(cell => wanted.Contains(Spelling.Fold(cell))));
        if (head.All(string.IsNullOrWhiteSpace))
        {
            throw new InputException(
                path,
                $"is empty. It needs a header with columns from: {string.Join(", ", expected)}."
            );
        }

        DecimalMark[] marks =
        [
            .. head.Skip(index + 1).SelectMany(line => Split(line, separator)).Select(NumberText.MarkOf),
        ];
        _mark =
            marks.Contains(DecimalMark.Comma) ? DecimalMark.Comma
            : marks.Contains(DecimalMark.Point) ? DecimalMark.Point
            : DecimalMark.Unknown;
        _mayGroupWithPoints = separator == ';' && _mark == DecimalMark.Unknown;
        _file = TextFile.Open(path);
        for (_linesBefore = 0; _linesBefore <= index; _linesBefore++)
        {
            _file.ReadLine();
        }

        _reader = Options(separator).From(new BoundedLines(_file, path));
    }

    public string Path { get; }

    public IReadOnlyList<string> Headers => _headers;

    public string Place => $"{Path}, line {_linesBefore + _reader.Current.LineNumberFrom}";

    /// <summary>From 0 to 1.</summary>
    public double ShareRead => (double)_file.BaseStream.Position / Math.Max(_file.BaseStream.Length, 1);

    /// <summary>The index of the column with this header, or -1.</summary>
    public int Column(string header)
    {
        int[] found =
        [
            .. Enumerable.Range(0, _headers.Length).Where(i => Spelling.Fold(_headers[i]) == Spelling.Fold(header)),
        ];
        return found.Length > 1
            ? throw new InputException(Path, $"has the column '{header}' twice. Keep one.")
            : found.FirstOrDefault(-1);
    }

    public int RequiredColumn(string header, string advice = "") =>
        Column(header) is >= 0 and int column
            ? column
            : throw new InputException(
                Path,
                $"has no column '{header}'. "
                    + (
                        Spelling.Nearest(header, _headers) is { } near
                            ? $"Is '{near}' meant to be it?"
                            : $"Its columns are: {string.Join(", ", _headers.Take(30))}."
                    )
                    + advice
            );

    /// <summary>Refuses a header that is nearly a known one, because that column would be ignored in silence.</summary>
    /// <param name="sought">The known headers that a near miss could stand for, if not all.</param>
    public void RefuseMisspelt(IReadOnlyCollection<string> known, IEnumerable<string>? sought = null)
    {
        foreach (
            string header in _headers.Where(header => !known.Any(name => Spelling.Fold(name) == Spelling.Fold(header)))
        )
        {
            if (Spelling.Nearest(header, sought ?? known) is { } near && Column(near) < 0)
            {
                throw new InputException(Path, $"the column '{header}' is unknown. Did you mean '{near}'?");
            }
        }
    }

    /// <summary>Moves to the next row that is neither empty nor a comment.</summary>
    public bool MoveNext()
    {
        try
        {
            while (_reader.MoveNext())
            {
                for (
                    int column = 0;
                    column < _reader.Current.ColCount
                        && !(Cell(0).StartsWith("# ") && _reader.Current.ColCount < _headers.Length);
                    column++
                )
                {
                    if (!Cell(column).IsEmpty)
                    {
                        return true;
                    }
                }
            }

            return false;
        }
        catch (Exception error) when (error is NotSupportedException or InvalidDataException)
        {
            throw new InputException(Path, "has a quotation mark that is never closed.");
        }
    }

    /// <summary>Refuses a row whose cells may have slipped into the wrong columns.</summary>
    public void RequireAligned(bool mayBeShort)
    {
        int count = _reader.Current.ColCount;
        while (count > _headers.Length && Cell(count - 1).IsEmpty)
        {
            count--;
        }

        if (count > _headers.Length || (!mayBeShort && count < _headers.Length && _headers[count].Length > 0))
        {
            throw new InputException(
                Place,
                $"has {count} cells, but the header has {_headers.Length}."
                    + (
                        count > _headers.Length
                            ? " Put text or a number that holds the separator in quotation marks."
                            : ""
                    )
            );
        }
    }

    /// <summary>Trimmed; empty for a column that the table or the row lacks.</summary>
    public ReadOnlySpan<char> Cell(int column) =>
        column >= 0 && column < _reader.Current.ColCount
            ? _reader.Current[column].Span.Trim().Trim("\0\u001A\uFEFF\u200B")
            : [];

    public double? Number(int column)
    {
        ReadOnlySpan<char> text = Cell(column);
        if (_mayGroupWithPoints && text is [>= '1' and <= '9', .., '.', _, _, _] && text.Length <= 7)
        {
            throw Fault(
                column,
                $"'{text}' may have a decimal point or a thousands separator. Write it without the separator, or with another number of decimals."
            );
        }

        return text.IsEmpty ? null
            : NumberText.TryRead(text, _mark, out double value) is { } fault ? throw Fault(column, fault)
            : value;
    }

    public InputException Fault(int column, string cause) => new($"{Place}, '{_headers[column]}'", cause);

    public void Dispose()
    {
        _reader.Dispose();
        _file.Dispose();
    }

    private static SepReaderOptions Options(char separator) =>
        new Sep(separator).Reader(options =>
            options with
            {
                HasHeader = false,
                DisableColCountCheck = true,
                Unescape = true,
                Trim = SepTrim.All,
            }
        );

    private static string[] Split(string line, char separator)
    {
        using SepReader reader = Options(separator).FromText(line);
        return reader.MoveNext()
            ?
            [
                .. Enumerable
                    .Range(0, reader.Current.ColCount)
                    .Select(column => Spelling.Shorten(reader.Current[column].Span).Trim()),
            ]
            : [];
    }
}
