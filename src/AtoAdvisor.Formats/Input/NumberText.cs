using System.Globalization;
using System.Text.RegularExpressions;

namespace AtoAdvisor.Formats.Input;

public enum DecimalMark
{
    Unknown,
    Point,
    Comma,
}

/// <summary>Numbers as people and spreadsheets write them, read alike under every locale.</summary>
public static partial class NumberText
{
    /// <param name="mark">What the rest of the file uses, which settles a number such as 1,234.</param>
    /// <returns>Why the text is no number, or null.</returns>
    public static string? TryRead(ReadOnlySpan<char> text, DecimalMark mark, out double value)
    {
        text = text.Trim();
        if ((mark != DecimalMark.Comma || !text.Contains('.')) && TryPlain(text, out value))
        {
            return null;
        }

        value = 0;
        string plain = text.TrimStart('\'').ToString().Replace('\u2212', '-');
        if (Unclear().IsMatch(plain) && (plain.Contains(',') ? mark != DecimalMark.Comma : mark == DecimalMark.Comma))
        {
            return $"'{plain}' may have a decimal mark or a thousands separator. "
                + "Write it without a thousands separator, and with the decimal mark of the other numbers.";
        }

        if (!Unclear().IsMatch(plain) && Grouped().Match(plain) is { Success: true } grouped)
        {
            plain = plain.Replace(grouped.Groups["gap"].Value, "", StringComparison.Ordinal);
        }

        return TryPlain(plain.Replace(',', '.'), out value) ? null : $"'{Spelling.Shorten(text)}' is not a number.";
    }

    /// <summary>The mark that a text can only have as its decimal mark.</summary>
    internal static DecimalMark MarkOf(string text) =>
        Unclear().IsMatch(text) || Fraction().Match(text) is not { Success: true } match ? DecimalMark.Unknown
        : match.Groups["mark"].Value == "," ? DecimalMark.Comma
        : DecimalMark.Point;

    private static bool TryPlain(ReadOnlySpan<char> text, out double value) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out value) && double.IsFinite(value);

    [GeneratedRegex(@"^[-+]?[1-9][0-9]{0,2}[.,][0-9]{3}$")]
    private static partial Regex Unclear();

    [GeneratedRegex(
        @"^[-+]?[1-9][0-9]{0,2}(?<gap>[.,' \u00A0\u202F\u2019])[0-9]{3}(\k<gap>[0-9]{3})*((?!\k<gap>)[.,][0-9]+)?$"
    )]
    private static partial Regex Grouped();

    [GeneratedRegex(@"^[-+]?[0-9]+(?<mark>[.,])[0-9]+$")]
    private static partial Regex Fraction();
}
