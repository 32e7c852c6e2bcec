using System.Globalization;
using System.Text.Json;

namespace AtoAdvisor.Formats.Input;

/// <summary>A day without a time, such as a service day.</summary>
public static class DayText
{
    private static readonly string[] Forms = ["yyyy-MM-dd", "yyyyMMdd", "d.M.yyyy"];

    public static DateOnly Earliest { get; } = new(1970, 1, 1);

    public static DateOnly Latest { get; } = new(2199, 12, 31);

    public static string Of(DateOnly day) => day.ToString(Forms[0], CultureInfo.InvariantCulture);

    /// <summary>The date that a zone's clocks show at a Unix time.</summary>
    public static DateOnly At(double unixS, TimeZoneInfo zone) =>
        DateOnly.FromDateTime(TimeZoneInfo.ConvertTime(DateTimeOffset.UnixEpoch.AddSeconds(unixS), zone).DateTime);

    public static DateOnly Read(string text, string place) =>
        DateOnly.TryParseExact(text, Forms, CultureInfo.InvariantCulture, DateTimeStyles.None, out DateOnly day)
        && day >= Earliest
        && day <= Latest
            ? day
            : throw new InputException(place, $"'{Spelling.Shorten(text)}' should be a day such as 2027-03-01.");

    public static DateOnly Day(this JsonInput value) => Read(value.Text(), value.Place);

    /// <summary>Left out if there is none.</summary>
    public static void Day(this Utf8JsonWriter json, string key, DateOnly? day)
    {
        if (day is { } given)
        {
            json.WriteString(key, Of(given));
        }
    }
}
