using System.Globalization;
using System.Text.RegularExpressions;
using AtoAdvisor.Formats.Input;

namespace AtoAdvisor.Formats.Workbooks;

/// <summary>A cell as the spreadsheet shows it.</summary>
/// <param name="Label">What its number format writes beside the number, which is often the unit.</param>
internal sealed partial record SheetCell(string Text, bool IsNumber = false, string Label = "")
{
    public static SheetCell Empty { get; } = new("");

    public bool IsEmpty => Text.Length == 0;

    public static SheetCell Of(object? value, string? format)
    {
        if (value is DateTime time)
        {
            // A time of day alone is stored as one on the spreadsheet's day 0.
            const int FirstYear = 1901;
            string form = time.Year < FirstYear ? "HH:mm:ss" : "yyyy-MM-dd HH:mm:ss";
            return new SheetCell(time.AddSeconds(0.5).ToString(form, CultureInfo.InvariantCulture));
        }

        if (value is not (double or int))
        {
            return new SheetCell(Spelling.Printable(Convert.ToString(value, CultureInfo.InvariantCulture)).Trim());
        }

        double number = Convert.ToDouble(value, CultureInfo.InvariantCulture);
        string positive = (format ?? "").Split(';')[0].Replace("General", "", StringComparison.Ordinal);
        bool isPercentage = Literal().Replace(positive, "").Contains('%');
        double shown = isPercentage ? Math.Round(100 * number, 12) : number;
        string label = LiteralOrPlaceholder().Replace(positive, "${text}").Trim();
        return new SheetCell(shown.ToString(CultureInfo.InvariantCulture), IsNumber: true, isPercentage ? "%" : label);
    }

    [GeneratedRegex(
        """
            "[^"]*"|[\\_*].
            """
    )]
    private static partial Regex Literal();

    [GeneratedRegex(
        """
            "(?<text>[^"]*)"|\\(?<text>.)|[_*].|\[[^\]]*\]|[0#?.,]
            """
    )]
    private static partial Regex LiteralOrPlaceholder();
}

/// <summary>A row's cells, and where it is.</summary>
internal sealed record SheetRow(string Place, SheetCell[] Cells)
{
    public SheetCell this[int column] => Cells.ElementAtOrDefault(column) ?? SheetCell.Empty;
}
