using System.CommandLine;
using AtoAdvisor.Cli.Reports.Savings;

namespace AtoAdvisor.Cli.Commands;

/// <summary>The options that turn a saving into money and emissions.</summary>
internal sealed class WorthOptions(AtoCommand command)
{
    private const double MostCo2Kg = 3;

    private readonly Option<double?> _price = command.Number(
        "--price",
        "PER_KWH",
        "Give it in money, at this price in any currency.",
        0,
        1e9
    );
    private readonly Option<double?> _co2 = command.Number(
        "--co2",
        "KG_PER_KWH",
        $"Give it in CO2. Over {MostCo2Kg} is taken for grams.",
        0,
        1000 * MostCo2Kg
    );

    public Worth Read(ParseResult given, double? tripsPerYear = null)
    {
        double? co2 = given.GetValue(_co2);
        return new Worth(tripsPerYear, given.GetValue(_price), co2 > MostCo2Kg ? co2 / 1000 : co2);
    }
}
