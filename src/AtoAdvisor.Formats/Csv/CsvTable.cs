using AtoAdvisor.Formats.Input;
using AtoAdvisor.Formats.Measures;
using nietras.SeparatedValues;

namespace AtoAdvisor.Formats.Csv;

/// <summary>
/// Streams a table as spreadsheets save it: any of four separators, either decimal mark, a title above the header,
/// empty rows, and headers in any case.
/// </summary>
internal sealed class CsvTable : IDisposable
{
    private readonly IReadOnlyList<ColumnKind> _kinds;
    private readonly HashSet<string> _ownHeaders;
    private readonly StreamReader _file;
    private readonly SepReader _reader;
    private readonly string[] _headers;
    private readonly DecimalMark _mark;
    private readonly bool _mayGroupWithPoints;
    private long _rowsRead;

    /// <param name="kinds">The columns that the table may have.</param>
    /// <param name="ownHeaders">Further headers that it is said to have.</param>
    public CsvTable(string path, IReadOnlyList<ColumnKind> kinds, IEnumerable<string>? ownHeaders = null)
    {
        Path = path;
        _kinds = kinds;
        _ownHeaders = [.. (ownHeaders ?? []).Select(Spelling.Fold)];
        Head = CsvHead.Read(path, header => IsKnown(header) || _ownHeaders.Contains(Spelling.Fold(header)))
            ?? throw new InputException(
                path,
                $"is empty. It needs a header with columns from: {string.Join(", ", kinds.Select(kind => kind.Key))}."
            );
        _headers = Head.Headers;
        _mark = Head.Mark;
        _mayGroupWithPoints = Head.Separator == ';' && _mark == DecimalMark.Unknown;
        _file = TextFile.Open(path);
        for (int line = 0; line <= Head.HeaderLine; line++)
        {
            _file.ReadLine();
        }

        _reader = CsvHead.Options(Head.Separator).From(new BoundedLines(_file, path));
    }

    public string Path { get; }

    public CsvHead Head { get; }

    /// <summary>
    /// That of the present row, from 1. Sep reads the first row ahead, and then gives it the next one's number.
    /// </summary>
    public long Line => Head.HeaderLine + 1 + (_rowsRead == 1 ? 1 : _reader.Current.LineNumberFrom);

    public string Place => $"{Path}, line {Line}";

    /// <summary>From 0 to 1.</summary>
    public double ShareRead => (double)_file.BaseStream.Position / Math.Max(_file.BaseStream.Length, 1);

    /// <summary>A second reader, from the first row.</summary>
    public CsvTable Reopen() => new(Path, _kinds, _ownHeaders);

    /// <summary>The columns that have the best of a kind's names. They differ in their units.</summary>
    public Column[] FindAll(ColumnKind kind)
    {
        List<(Column Column, (bool LacksUnit, int Rank) Order)> found = [];
        foreach ((int index, string header) in _headers.Index())
        {
            if (kind.Match(header) is var (unit, rank))
            {
                RefuseTwice(header);
                bool lacksUnit = kind.KeyUnit is not null && unit is null;
                found.Add((new Column(index, kind, unit), (lacksUnit, rank)));
            }
        }

        return [.. found.Where(each => each.Order == found.Min(other => other.Order)).Select(each => each.Column)];
    }

    public Column? Find(ColumnKind kind) => FindAll(kind).FirstOrDefault();

    public Column Require(ColumnKind kind, string advice = "") => Find(kind) ?? throw Lacks(kind.Key, advice);

    /// <summary>The index of the column that has just this header.</summary>
    public int Require(string header)
    {
        RefuseTwice(header);
        int index = Array.FindIndex(_headers, other => Spelling.Fold(other) == Spelling.Fold(header));
        return index >= 0 ? index : throw Lacks(header, "");
    }

    /// <summary>
    /// Refuses a header that is nearly a missing one, because that column would be ignored in silence.
    /// </summary>
    /// <param name="found">The columns that are in use.</param>
    /// <param name="notMissed">Kinds that the table can do without, whatever its other headers are.</param>
    public void RefuseMisspelt(IReadOnlyCollection<Column> found, params ColumnKind[] notMissed)
    {
        string[] missing =
        [
            .. _kinds.Except(found.Select(column => column.Kind)).Except(notMissed).Select(kind => kind.Key),
        ];
        foreach ((int index, string header) in _headers.Index())
        {
            bool isUnderstood = IsKnown(header) || found.Any(column => column.Index == index);
            if (!isUnderstood && Spelling.Nearest(header, missing) is { } near)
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
                _rowsRead++;
                bool isComment = Cell(0).StartsWith("# ") && _reader.Current.ColCount < _headers.Length;
                if (!isComment && FilledWidth() > 0)
                {
                    return true;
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
        if (count > _headers.Length && FilledWidth() > _headers.Length)
        {
            throw new InputException(
                Place,
                $"has {FilledWidth()} cells, but the header has {_headers.Length}. "
                    + "Put text or a number that holds the separator in quotation marks."
            );
        }

        if (!mayBeShort && count < _headers.Length && _headers[count].Length > 0)
        {
            throw new InputException(Place, $"has {count} cells, but the header has {_headers.Length}.");
        }
    }

    /// <summary>Trimmed; empty for a column that the table or the row lacks.</summary>
    public ReadOnlySpan<char> Cell(Column? column) => column is null ? [] : Cell(column.Index);

    /// <summary>In SI where the column holds a quantity. Null for an empty cell.</summary>
    public double? Number(Column? column)
    {
        ReadOnlySpan<char> text = Cell(column);
        if (text.IsEmpty)
        {
            return null;
        }

        return TryRead(text, column!, out double value) is { } fault ? throw Fault(column!, fault) : value;
    }

    /// <returns>Why the text is no value for this column, or null.</returns>
    public string? TryRead(ReadOnlySpan<char> text, Column column, out double value)
    {
        value = 0;
        bool isInKilometres = column.Kind.Quantity == UnitTable.Length && UnitTable.IsLong(column.Unit);
        bool mayBeGrouped =
            text is [>= '1' and <= '9', .., '.', _, _, >= '0' and <= '9'] && text.Length <= "999.999".Length;
        if (_mayGroupWithPoints && mayBeGrouped && !isInKilometres)
        {
            return $"'{text}' may have a decimal point or a thousands separator. "
                + "Write it without the separator, or with another number of decimals.";
        }

        if (column.Kind.Quantity is not { } quantity)
        {
            return NumberText.TryRead(text, _mark, out value);
        }

        if (quantity.TryRead(text, _mark, column.Unit, out Measure measure) is { } fault)
        {
            return fault;
        }

        if (column.Kind.KeyUnit is not null && (measure.Unit ?? column.Unit) is null)
        {
            return $"'{text}' has no unit. State it in the header, as in '{column.Kind.Key}'.";
        }

        value = measure.ToSi(column.Unit ?? quantity.Usual);
        return null;
    }

    public string Header(Column column) => _headers[column.Index];

    public InputException Fault(Column column, string cause) => new($"{Place}, '{Header(column)}'", cause);

    public void Dispose()
    {
        _reader.Dispose();
        _file.Dispose();
    }

    private bool IsKnown(string header) => _kinds.Any(kind => kind.Match(header) is not null);

    private ReadOnlySpan<char> Cell(int index) =>
        index < _reader.Current.ColCount ? _reader.Current[index].Span.Trim().Trim("\0\u001A\uFEFF\u200B") : [];

    /// <summary>The row's cells, without the empty ones at its end.</summary>
    private int FilledWidth()
    {
        int count = _reader.Current.ColCount;
        while (count > 0 && Cell(count - 1).IsEmpty)
        {
            count--;
        }

        return count;
    }

    private void RefuseTwice(string header)
    {
        if (_headers.Count(other => Spelling.Fold(other) == Spelling.Fold(header)) > 1)
        {
            throw new InputException(Path, $"has the column '{header}' twice. Keep one.");
        }
    }

    private InputException Lacks(string header, string advice)
    {
        string hint = Spelling.Nearest(header, _headers) is { } near
            ? $"Is '{near}' meant to be it?"
            : Head.ListOfColumns;
        return new InputException(Path, $"has no column '{header}'. {hint}{advice}");
    }
}
