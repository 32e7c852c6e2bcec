using System.Text;

namespace AtoAdvisor.Formats.Input;

/// <summary>Matches names as people type them, and suggests the nearest where none matches.</summary>
public static class Spelling
{
    internal const string LayoutSigns =
        "\u061C\u200E\u200F\u2028\u2029\u202A\u202B\u202C\u202D\u202E\u2066\u2067\u2068\u2069";
    private const int MostListed = 12;
    private const char FullWidthBang = '\uFF01';
    private const char FullWidthTilde = '\uFF5E';

    /// <summary>A key or header without its case, spaces and punctuation.</summary>
    public static string Fold(string name) =>
        string.Concat(Ordinary(name).Where(char.IsLetterOrDigit)).ToLowerInvariant();

    /// <summary>
    /// Text with ordinary signs for full-width ones, fixed spaces and squares. Unicode's own normalisation needs ICU,
    /// which the program runs without.
    /// </summary>
    internal static string Ordinary(string text) => string.Concat(text.Select(Ordinary));

    /// <summary>The one of some words that was meant, whatever its case.</summary>
    public static string Choose(string given, IReadOnlyCollection<string> words, string place) =>
        words.FirstOrDefault(word => Fold(word) == Fold(Shorten(given)))
        ?? throw new InputException(place, $"'{Shorten(given)}' is unknown. {Suggest(Shorten(given), words)}");

    /// <summary>"Did you mean …?" for a near miss, otherwise the choices.</summary>
    public static string Suggest(string given, IEnumerable<string> choices)
    {
        string[] all = [.. choices];
        return Nearest(given, all) is { } nearest
            ? $"Did you mean '{nearest}'?"
            : $"Use one of: {string.Join(", ", all.Take(MostListed))}{(all.Length > MostListed ? $", … ({all.Length} in all)" : "")}.";
    }

    public static string? Nearest(string given, IEnumerable<string> choices)
    {
        string folded = Fold(Shorten(given));
        return choices
            .Select(choice => (Choice: choice, Edits: Edits(folded, Fold(choice))))
            .Where(match => match.Edits <= Math.Min(1 + folded.Length / 5, 3) && match.Edits < folded.Length)
            .OrderBy(match => match.Edits)
            .Select(match => match.Choice)
            .FirstOrDefault();
    }

    /// <summary>Users' text made fit for a message: short, and without control characters.</summary>
    public static string Shorten(ReadOnlySpan<char> text) => Shorten(text, mostChars: 60);

    public static string Shorten(ReadOnlySpan<char> text, int mostChars) =>
        text.Length > mostChars ? Printable(text[..mostChars]) + "…" : Printable(text);

    public static string Printable(ReadOnlySpan<char> text)
    {
        StringBuilder clean = new(text.Length);
        foreach (Rune rune in text.EnumerateRunes())
        {
            clean.Append(rune.IsBmp && IsUnprintable((char)rune.Value) ? " " : rune.ToString());
        }

        return clean.ToString();
    }

    /// <summary>It commands a terminal, breaks the line, or turns round the text that follows it.</summary>
    public static bool IsUnprintable(char sign) => char.IsControl(sign) || LayoutSigns.Contains(sign);

    private static char Ordinary(char sign) =>
        sign switch
        {
            >= FullWidthBang and <= FullWidthTilde => (char)(sign - FullWidthBang + '!'),
            '²' => '2',
            _ when char.IsSeparator(sign) => ' ',
            _ => sign,
        };

    /// <summary>Insertions, deletions, changes and swaps of neighbours.</summary>
    private static int Edits(string a, string b)
    {
        int[,] cost = new int[a.Length + 1, b.Length + 1];
        for (int i = 0; i <= a.Length; i++)
        {
            for (int j = 0; j <= b.Length; j++)
            {
                cost[i, j] =
                    i == 0 || j == 0
                        ? i + j
                        : Math.Min(
                            Math.Min(cost[i - 1, j], cost[i, j - 1]) + 1,
                            cost[i - 1, j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1)
                        );
                if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                {
                    cost[i, j] = Math.Min(cost[i, j], cost[i - 2, j - 2] + 1);
                }
            }
        }

        return cost[a.Length, b.Length];
    }
}
