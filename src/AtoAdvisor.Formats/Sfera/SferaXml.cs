using System.Globalization;
using System.Xml;
using System.Xml.Linq;
using AtoAdvisor.Core.Journeys;
using AtoAdvisor.Core.Model;
using AtoAdvisor.Formats.Input;

namespace AtoAdvisor.Formats.Sfera;

/// <summary>Reads the values of SFERA's attributes. Each is null where it is absent.</summary>
internal static class SferaXml
{
    public static string? Text(this XElement element, string name) =>
        element.Attribute(name) is { } given ? Spelling.Printable(given.Value).Trim() : null;

    public static double? Number(this XElement element, string name, double least, double most)
    {
        if (element.Text(name) is not { } text)
        {
            return null;
        }

        string? fault = NumberText.TryRead(text, DecimalMark.Point, out double value);
        return fault is null && value >= least && value <= most
            ? value
            : throw element.Fault(name, fault ?? $"{value} should be from {least} to {most}.");
    }

    public static double Required(this XElement element, string name, double least, double most) =>
        element.Number(name, least, most) ?? throw element.Fault(name, "it is missing.");

    /// <summary>Also null for 0, which is no speed to run at.</summary>
    public static double? SpeedMps(this XElement element, string name) =>
        element.Number(name, 0, Limits.SpeedKmh) is >= 1 and double kmh ? Units.FromKmh(kmh) : null;

    public static bool IsSet(this XElement element, string name) => element.Text(name) is "true" or "1";

    /// <summary>At any time of a journey.</summary>
    public static bool IsInForce(this XElement constraint, TimeWindow times) =>
        !(constraint.TimeS("endTime") < times.EarliestS || constraint.TimeS("startTime") > times.LatestS);

    /// <summary>In Unix seconds. Without an offset it is UTC, as the standard has all its times.</summary>
    public static double? TimeS(this XElement element, string name)
    {
        if (element.Text(name) is not { } text)
        {
            return null;
        }

        return DateTimeOffset.TryParse(
            text,
            CultureInfo.InvariantCulture,
            DateTimeStyles.AssumeUniversal,
            out DateTimeOffset time
        )
            ? Math.Clamp(time.ToUnixTimeMilliseconds() / 1e3, 0, TimeText.LatestUnixS)
            : throw element.Fault(name, $"'{Spelling.Shorten(text)}' is not a time such as 2027-03-01T08:00:00Z.");
    }

    public static double? DurationS(this XElement element, string name)
    {
        try
        {
            double? seconds = element.Text(name) is { } text ? XmlConvert.ToTimeSpan(text).TotalSeconds : null;
            return seconds is < 0 or > WrittenTime.DayS
                ? throw element.Fault(name, "it should be from 0 to one day.")
                : seconds;
        }
        catch (Exception error) when (error is FormatException or OverflowException)
        {
            throw element.Fault(name, "it is not a duration such as PT1M30S.");
        }
    }

    public static InputException Fault(this XElement element, string name, string cause) =>
        new($"{element.Place()}, {element.Name} '{name}'", cause);
}
