namespace AtoAdvisor.Cli.Reports;

/// <summary>A table of text, for the terminal or a page.</summary>
internal sealed record TextTable(string[] Headers, string[][] Rows)
{
    public TextTable(string[] headers, IEnumerable<string[]> rows)
        : this(headers, [.. rows]) { }

    /// <summary>A last row with totals.</summary>
    public string[]? Footer { get; init; }

    /// <summary>Those in which a negative number is a loss.</summary>
    public int[] SavingColumns { get; init; } = [];

    public string[][] RowsAndFooter => Footer is null ? Rows : [.. Rows, Footer];

    public int[] FilledColumns() =>
        [.. Enumerable.Range(0, Headers.Length).Where(column => Rows.Any(row => row[column].Length > 0))];

    public bool IsNumeric(int column) =>
        Rows.All(row => row[column] is "" or "-" || double.TryParse(row[column], out _));
}
