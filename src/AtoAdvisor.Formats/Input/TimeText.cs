using System.Globalization;
using System.Text.RegularExpressions;
using AtoAdvisor.Core.Journeys;

namespace AtoAdvisor.Formats.Input;

/// <summary>Times, with or without a date, in their usual spellings, read alike under every locale.</summary>
public static partial class TimeText
{
    /// <summary>The start of the year 2200: no later time is believed.</summary>
    public const double LatestUnixS = 7_258_118_400;

    private const string Advice = "Write it like 2027-03-01T08:15:00+01:00, or 08:15:00.";

    /// <summary>ISO 8601 in UTC, to the millisecond.</summary>
    public static string Write(double unixS) =>
        DateTime
            .UnixEpoch.AddTicks(
                (long)Math.Round(Math.Clamp(unixS, -LatestUnixS, 2 * LatestUnixS) * 1000) * TimeSpan.TicksPerMillisecond
            )
            .ToString("yyyy-MM-dd'T'HH:mm:ss.fff'Z'", CultureInfo.InvariantCulture);

    /// <summary>ISO 8601 to the second, with the date and the offset only where it has them.</summary>
    internal static string Write(WrittenTime time)
    {
        var clock = TimeSpan.FromSeconds(Math.Round(time.ClockS));
        string date = time.Date is { } day ? day.ToString("yyyy-MM-dd'T'", CultureInfo.InvariantCulture) : "";
        string offset = time.OffsetMinutes is { } minutes
            ? $"{(minutes < 0 ? '-' : '+')}{Math.Abs(minutes) / 60:00}:{Math.Abs(minutes) % 60:00}"
            : "";
        return $"{date}{(int)clock.TotalHours:00}:{clock.Minutes:00}:{clock.Seconds:00}{offset}";
    }

    public static WrittenTime Read(string text, string place, DateOrder order = DateOrder.Unknown) =>
        TryRead(text, out WrittenTime time, order) is { } fault ? throw new InputException(place, fault) : time;

    /// <returns>Why the text is no time, or null.</returns>
    public static string? TryRead(string text, out WrittenTime time, DateOrder order = DateOrder.Unknown)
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

        Group day = match.Groups["date"];
        DateOnly date = default;
        if (day.Success && DateText.TryRead(day.Value, order, out date) is { } fault)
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
        time = new WrittenTime(day.Success ? date : null, 3600 * hours + 60 * minutes + seconds, offset);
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
}
