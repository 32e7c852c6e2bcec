using System.Xml.Linq;
using AtoAdvisor.Formats.Input;

namespace AtoAdvisor.Formats.Sfera.Live;

/// <summary>A train's number and the day on which it starts. Its text is one level of a topic.</summary>
public sealed record SferaTrainId(string Number, DateOnly Date)
{
    private const int MostChars = 20;

    public static SferaTrainId Read(string text, string place) =>
        text.Trim().Split('_') is [{ Length: > 0 and <= MostChars } number, var day]
        && number.All(sign => char.IsAsciiLetterOrDigit(sign) || sign == '-')
            ? new SferaTrainId(number, DayText.Read(day, place))
            : throw new InputException(
                place,
                $"'{Spelling.Shorten(text)}' should be a number and a day, such as 9001_2027-03-01."
            );

    public override string ToString() => $"{Number}_{DayText.Of(Date)}";

    public XElement ToXml(string company) =>
        new(
            "TrainIdentification",
            new XElement(
                "OTN_ID",
                new XElement("teltsi_Company", company),
                new XElement("teltsi_OperationalTrainNumber", Number),
                new XElement("teltsi_StartDate", DayText.Of(Date))
            )
        );

    /// <summary>Unless it names another. Senders differ in a number's leading zeros.</summary>
    internal bool MayBeThatOf(XElement journey)
    {
        string? number = Part("teltsi_OperationalTrainNumber");
        bool hasNumber = number is null || number.TrimStart('0') == Number.TrimStart('0');
        return hasNumber && Part("teltsi_StartDate")?.StartsWith(DayText.Of(Date), StringComparison.Ordinal) != false;

        string? Part(string name) =>
            journey.Elements("TrainIdentification").Descendants(name).FirstOrDefault()?.Value.Trim();
    }
}
