using AtoAdvisor.Core.Advising;
using AtoAdvisor.Formats.Input;

namespace AtoAdvisor.Formats.Messages;

internal static class DriverText
{
    public static DriverType Read(JsonInput word) =>
        word.Choice("person", "ato") == "ato" ? DriverType.Ato : DriverType.Person;
}
