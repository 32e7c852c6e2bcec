using System.IO.Compression;
using AtoAdvisor.Formats.Input;
using ExcelDataReader;

namespace AtoAdvisor.Formats.Workbooks;

/// <summary>One sheet of a workbook, without its empty rows.</summary>
internal sealed class Sheet(string place, string name, List<SheetRow> rows)
{
    private const int MostColumns = 64;
    private const int MostRowsOfASheet = 1 << 20;
    private const int SoughtRows = 20;

    public string Place => place;

    public string Name => name;

    public IReadOnlyList<SheetRow> Rows => rows;

    public bool IsEmpty => rows.Count == 0;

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

    /// <summary>
    /// The table that would begin at each of the first rows, since a title may stand above the header.
    /// </summary>
    public IEnumerable<SheetTable> Tables() =>
        Enumerable.Range(0, Math.Min(rows.Count, SoughtRows)).Select(at => new SheetTable(place, rows.Skip(at)));

    /// <summary>It lists the row that has the most words, which is the header and not a title.</summary>
    public InputException LacksHeader(string columns)
    {
        IEnumerable<string> headers = rows.Take(SoughtRows)
            .Select(row =>
                row.Cells.Where(cell => !cell.IsNumber && !cell.IsEmpty).Select(cell => Spelling.Shorten(cell.Text))
            )
            .MaxBy(cells => cells.Count())!;
        return new InputException(
            place,
            $"needs a header row with the columns {columns}. Its columns are: {string.Join(", ", headers)}."
        );
    }

    private static Sheet Read(IExcelDataReader reader, string place)
    {
        List<SheetRow> rows = [];
        for (int number = 1; reader.Read(); number++)
        {
            SheetCell[] cells = [.. Enumerable.Range(0, Math.Min(reader.FieldCount, MostColumns)).Select(Cell)];
            if (cells.Any(cell => !cell.IsEmpty))
            {
                rows.Add(new SheetRow($"{place}, row {number}", cells));
            }

            if (rows.Count > Limits.TableRows + SoughtRows || number > MostRowsOfASheet)
            {
                throw new InputException(place, $"has more rows than the limit of {Limits.TableRows}.");
            }
        }

        return new Sheet(place, Spelling.Printable(reader.Name), rows);

        SheetCell Cell(int column) =>
            reader.GetValue(column) is { } value
                ? SheetCell.Of(value, reader.GetNumberFormatString(column))
                : SheetCell.Empty;
    }
}
