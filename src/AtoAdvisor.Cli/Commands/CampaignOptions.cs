using System.CommandLine;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.HilSim;
using AtoAdvisor.HilSim.Scenarios;

namespace AtoAdvisor.Cli.Commands;

/// <summary>The options of <c>ato sim</c> that draw random journeys.</summary>
internal sealed class CampaignOptions(AtoCommand command, Terminal terminal)
{
    private static readonly double[] UsualLoads = [0.95, 1.05];
    private readonly Option<double?> _random = command.Number(
        "--random",
        "N",
        "Run N journeys with random drivers, sensors, faults, delays, restrictions, signals and loads. They run on the "
            + "scenarios' lines, or with no scenario on bundled and generated ones.",
        1,
        1e6,
        whole: true
    );
    private readonly Option<double?> _seed = command.Number(
        "--seed",
        "N",
        "For the noise and the driver, or with --random the first journey's. Default: the scenario's, or 1.",
        0,
        1e9,
        whole: true
    );
    private readonly Option<string> _loads = command.Text(
        "--loads",
        "LIGHTEST,HEAVIEST",
        "For --random, as factors on the mass. Default: 0.95,1.05."
    );

    public Option Seed => _seed;

    /// <summary>Null unless a campaign is asked for.</summary>
    public int? Journeys(ParseResult given) => (int?)given.GetValue(_random);

    public Scenario Seeded(ParseResult given, Scenario scenario) =>
        scenario with
        {
            Seed = (int?)given.GetValue(_seed) ?? scenario.Seed,
        };

    public Verdict[] Run(ParseResult given, Scenario[] lines, int journeys, CancellationToken cancellation)
    {
        double[] loads = given.GetValue(_loads) is { } text ? AtoCommand.Numbers(_loads, text) : UsualLoads;
        if (loads is not [>= 0.5 and double lightest, <= 2 and double heaviest] || lightest > heaviest)
        {
            throw new InputException(_loads.Name, "the factors should rise, within 0.5 to 2.");
        }

        int firstSeed = (int?)given.GetValue(_seed) ?? lines.FirstOrDefault()?.Seed ?? 1;
        return terminal.WithProgress(
            "Journeys",
            show => Campaign.Run(journeys, Draw, show, cancellation),
            cancellation
        );

        Scenario Draw(int index)
        {
            int seed = firstSeed + index;
            return Campaign.Draw(Campaign.DrawLine(seed, lines), seed, lightest, heaviest);
        }
    }
}
