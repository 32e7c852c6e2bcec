using System.Globalization;
using System.IO.Compression;
using System.Text.RegularExpressions;
using AtoAdvisor.Formats.Input;
using ExcelDataReader;

namespace AtoAdvisor.Formats.Tracks;

/// <summary>A row's cells as text, and where it is.</summary>
internal sealed record SheetRow(string Place, string[] Cells, bool[] IsNumber)
{
    public string this[int column] => column >= 0 && column < Cells.Length ? Cells[column] : "";
}

/// <summary>One sheet of a workbook, whose columns are found by the words in their headers.</summary>
internal sealed partial class Sheet(string place, string name, List<SheetRow> rows)
{
    private const int MostColumns = 64;
    private const int SoughtRows = 20;

    public string Place => place;

    public string Name => name;

    public static List<Sheet> ReadAll(string path, byte[] bytes)
    {
        try
        {
            using (ZipArchive archive = new(new MemoryStream(bytes)))
            {
                if (archive.Entries.Sum(entry => (double)entry.Length) > Limits.UnzippedWorkbookBytes)
                {
                    throw new InputException(
                        path,
                        $"unzips to more than the limit of {Limits.UnzippedWorkbookBytes >> 20} MB."
                    );
                }
            }

            System.Text.Encoding.RegisterProvider(System.Text.CodePagesEncodingProvider.Instance);
            using IExcelDataReader reader = ExcelReaderFactory.CreateOpenXmlReader(new MemoryStream(bytes));
            List<Sheet> sheets = [];
            do
            {
                sheets.Add(Read(reader, $"{path}, sheet '{Spelling.Shorten(reader.Name)}'"));
            } while (sheets.Count < MostColumns && reader.NextResult());

            return sheets;
        }
        catch (Exception error) when (error is not InputException)
        {
            // A damaged workbook fails in the zip, the XML or the library, each in its own way.
            throw new InputException(path, "is damaged, or is not an .xlsx workbook. Save it again as one.");
        }
    }

    public static bool Mentions(string text, string[] words) =>
        Spelling.Fold(text) is var folded
        && words.Any(word =>
            word.Length <= 3 && char.IsAscii(word[0])
                ? Words().Matches(text).Any(found => found.Value.Equals(word, StringComparison.OrdinalIgnoreCase))
                    || folded == word
                    || folded == word + "m"
                    || folded == word + "km"
                : folded.Contains(word, StringComparison.Ordinal)
        );

    /// <summary>
    /// Finds the header row. Each column is a name for messages, then the words that mark it; earlier ones choose
    /// first.
    /// </summary>
    /// <returns>Null if no row has all the columns.</returns>
    public (SheetRow Header, int[] Columns, SheetRow[] Rows)? Table(params string[][] columns)
    {
        for (int at = 0; at < Math.Min(rows.Count, SoughtRows); at++)
        {
            List<int> found = [];
            foreach (string[] words in columns)
            {
                int[] fitting =
                [
                    .. Enumerable
                        .Range(0, rows[at].Cells.Length)
                        .Where(column => !found.Contains(column) && Mentions(rows[at][column], words)),
                ];
                found.Add(fitting.FirstOrDefault(-1));
                if (fitting.Length > 1 && Spelling.Fold(rows[at][fitting[0]]) == Spelling.Fold(rows[at][fitting[1]]))
                {
                    throw new InputException(
                        rows[at].Place,
                        $"the column '{Spelling.Shorten(rows[at][fitting[0]])}' is there twice. Keep one."
                    );
                }
            }

            if (!found.Contains(-1))
            {
                return (
                    rows[at],
                    [.. found],
                    [.. rows.Skip(at + 1).Where(row => found.Any(column => row[column].Length > 0))]
                );
            }
        }

        return null;
    }

    public bool IsEmpty => rows.Count == 0;

    private static Sheet Read(IExcelDataReader reader, string place)
    {
        List<SheetRow> rows = [];
        for (int number = 1; reader.Read(); number++)
        {
            object?[] cells =
            [
                .. Enumerable.Range(0, Math.Min(reader.FieldCount, MostColumns)).Select(reader.GetValue),
            ];
            string[] texts =
            [
                .. cells.Select(cell =>
                    Spelling.Printable(Convert.ToString(cell, CultureInfo.InvariantCulture)).Trim()
                ),
            ];
            rows.AddRange(
                texts.Any(text => text.Length > 0)
                    ? [new SheetRow($"{place}, row {number}", texts, [.. cells.Select(cell => cell is double or int)])]
                    : []
            );
            if (rows.Count > Limits.TableRows + SoughtRows || number > 1 << 20)
            {
                throw new InputException(place, $"has more rows than the limit of {Limits.TableRows}.");
            }
        }

        return new Sheet(place, Spelling.Printable(reader.Name), rows);
    }

    [GeneratedRegex("[A-Za-z]+")]
    private static partial Regex Words();
}
