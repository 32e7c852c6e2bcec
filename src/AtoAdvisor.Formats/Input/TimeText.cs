using System.Globalization;
using System.Text.RegularExpressions;
using AtoAdvisor.Core.Journeys;

namespace AtoAdvisor.Formats.Input;

/// <summary>Dates and times in their usual spellings, read alike under every locale.</summary>
public static partial class TimeText
{
    /// <summary>The start of the year 2200: no later time is believed.</summary>
    public const double LatestUnixS = 7_258_118_400;

    private const string Advice = "Write it like 2027-03-01T08:15:00+01:00, or 08:15:00.";
    private static readonly string[] NamedMonths =
    [
        "d MMM yyyy",
        "d MMMM yyyy",
        "MMM d yyyy",
        "MMMM d yyyy",
        "d MMM yy",
        "ddd d MMM yyyy",
        "dddd d MMMM yyyy",
        "dddd MMMM d yyyy",
        "ddd MMM d yyyy",
    ];

    /// <summary>ISO 8601 in UTC, to the millisecond.</summary>
    public static string Write(double unixS) =>
        DateTime
            .UnixEpoch.AddTicks(
                (long)Math.Round(Math.Clamp(unixS, -LatestUnixS, 2 * LatestUnixS) * 1000) * TimeSpan.TicksPerMillisecond
            )
            .ToString("yyyy-MM-dd'T'HH:mm:ss.fff'Z'", CultureInfo.InvariantCulture);

    public static WrittenTime Read(string text, string place) =>
        TryRead(text, out WrittenTime time) is { } fault ? throw new InputException(place, fault) : time;

    /// <returns>Why the text is no time, or null.</returns>
    public static string? TryRead(string text, out WrittenTime time)
    {
        time = default;
        text = text.Trim().TrimStart('\'');
        Match match =
            text.Length > 64 ? Match.Empty
            : Spelt().Match(text) is { Success: true } spelt ? spelt
            : Compact().Match(text);
        if (!match.Success)
        {
            return $"'{Spelling.Shorten(text)}' is not a time. {Advice}";
        }

        DateOnly? date = null;
        if (match.Groups["date"].Success && TryReadDate(match.Groups["date"].Value, out date) is { } fault)
        {
            return fault;
        }

        int hours = Whole(match.Groups["h"]),
            minutes = Whole(match.Groups["m"]),
            offsetHours = Whole(match.Groups["oh"]),
            offsetMinutes = Whole(match.Groups["om"]);
        double seconds = match.Groups["s"].Success
            ? double.Parse(match.Groups["s"].Value.Replace(',', '.'), CultureInfo.InvariantCulture)
            : 0;
        Group half = match.Groups["half"];
        if (hours > (half.Success ? 12 : 47) || minutes > 59 || seconds >= 61 || offsetHours > 14 || offsetMinutes > 59)
        {
            return $"'{text}' is not on the clock. {Advice}";
        }

        hours = half.Success ? hours % 12 + (half.Value is "p" or "P" ? 12 : 0) : hours;
        int? offset =
            match.Groups["zone"].Length > 0
                ? (match.Groups["sign"].Value == "-" ? -1 : 1) * (60 * offsetHours + offsetMinutes)
                : null;
        time = new WrittenTime(date, 3600 * hours + 60 * minutes + seconds, offset);
        return null;
    }

    public static TimeZoneInfo Zone(string? name, string place) =>
        string.IsNullOrWhiteSpace(name) ? TimeZoneInfo.Local
        : TimeZoneInfo.TryFindSystemTimeZoneById(name.Trim(), out TimeZoneInfo? zone) ? zone
        : throw new InputException(
            place,
            $"'{Spelling.Shorten(name)}' is not a time zone. "
                + (
                    Spelling.Nearest(name, TimeZoneInfo.GetSystemTimeZones().Select(known => known.Id)) is { } near
                        ? $"Did you mean '{near}'?"
                        : "Use a name such as Europe/Zurich or UTC."
                )
        );

    private static string? TryReadDate(string text, out DateOnly? date)
    {
        date = null;
        int year = 0,
            month = 0,
            day = 0;
        if (NumericDate().Match(text) is { Success: true } match)
        {
            (int a, int b, int c) = (Whole(match.Groups["a"]), Whole(match.Groups["b"]), Whole(match.Groups["c"]));
            bool yearFirst = match.Groups["a"].Length == 4,
                dotted = text.Contains('.');
            if (!yearFirst && (match.Groups["c"].Length != 4 ? !dotted : !dotted && a <= 12 && b <= 12 && a != b))
            {
                return $"'{text}' may have the day or the month first. Write the date like 2027-03-01.";
            }

            (year, month, day) =
                yearFirst ? (a, b, c)
                : dotted || a > 12 ? (c < 100 ? 2000 + c : c, b, a)
                : (c, a, b);
        }
        else if (
            DateOnly.TryParseExact(
                string.Join(' ', text.Split([' ', ',', '-', '.'], StringSplitOptions.RemoveEmptyEntries)),
                NamedMonths,
                CultureInfo.InvariantCulture,
                DateTimeStyles.None,
                out DateOnly named
            )
        )
        {
            (year, month, day) = named;
        }

        if (year is < 1970 or >= 2200 || month is < 1 or > 12 || day < 1 || day > DateTime.DaysInMonth(year, month))
        {
            return $"'{text}' is not a date between 1970 and 2199. Write it like 2027-03-01.";
        }

        date = new DateOnly(year, month, day);
        return null;
    }

    private static int Whole(Group digits) =>
        digits.Success ? int.Parse(digits.ValueSpan, CultureInfo.InvariantCulture) : 0;

    [GeneratedRegex(
        @"^((?<date>.*?[0-9日])(T|,?\s+|_))??(?<h>[0-9]{1,2})[:h：](?<m>[0-9]{2})([:：](?<s>[0-9]{2}([.,][0-9]+)?))?\s*((?<half>[ap])\.?m\.?)?\s*(?<zone>(Z|UTC|GMT)?((?<sign>[-+])(?<oh>[0-9]{1,2})(:?(?<om>[0-9]{2}))?)?)$",
        RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture
    )]
    private static partial Regex Spelt();

    [GeneratedRegex(
        @"^(?<date>[0-9]{8})T(?<h>[0-9]{2})(?<m>[0-9]{2})(?<s>[0-9]{2}([.,][0-9]+)?)?(?<zone>Z|(?<sign>[-+])(?<oh>[0-9]{2})(?<om>[0-9]{2})?)?$",
        RegexOptions.ExplicitCapture
    )]
    private static partial Regex Compact();

    [GeneratedRegex(
        @"^((?<a>[0-9]{1,4})[-/.年](?<b>[0-9]{1,2})[-/.月](?<c>[0-9]{1,4})日?|(?<a>[0-9]{4})(?<b>[0-9]{2})(?<c>[0-9]{2}))$",
        RegexOptions.ExplicitCapture
    )]
    private static partial Regex NumericDate();
}
