using System.CommandLine;
using AtoAdvisor.Core.Duties;
using AtoAdvisor.Core.Estimation;
using AtoAdvisor.Core.Model;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.Formats.Networks;
using AtoAdvisor.Formats.State;
using AtoAdvisor.HilSim.Drivers;
using AtoAdvisor.HilSim.Savings;

namespace AtoAdvisor.Cli.Commands;

/// <summary>
/// The options that say what a saving is measured on: the line, the train, the drivers and what they meet.
/// </summary>
internal sealed class StudyOptions(AtoCommand command, Terminal terminal)
{
    private const double MostHaltsPerKm = 10;
    private readonly LineOptions _line = new(command, terminal, takesNetwork: true);
    private readonly Option<string> _model = command.Text("--model", "FILE", LineOptions.ModelHelp);
    private readonly Option<double?> _receptivity = command.Number(
        "--receptivity",
        "PERCENT",
        "How much of what the train regenerates the line takes. Default: the model's or the train's.",
        0,
        100
    );
    private readonly Option<double?> _halts = command.Number(
        "--halts",
        "PER_KM",
        "Add unplanned halts of 10 to 30 s, such as traffic lights.",
        0,
        MostHaltsPerKm
    );
    private readonly Option<double?> _seeds = command.Number(
        "--seeds",
        "N",
        $"How many drivers to simulate. Default: {SavingStudy.UsualSeeds}.",
        1,
        100,
        whole: true
    );
    private readonly Option<string> _driver = command.Text(
        "--driver",
        "experienced|ato",
        "Who follows the advice. Default: experienced."
    );
    private readonly Option<double?> _reaction = command.Number(
        "--reaction-time",
        "S",
        "Advise as with the setting ReactionTime.",
        0,
        10
    );
    private readonly Option<double?> _budget = command.Number(
        "--sample-km",
        "KM",
        $"On a network: about how far to simulate. Default: {NetworkStudy.UsualBudgetKm}.",
        1,
        1e7
    );

    /// <param name="others">Options that go only with a track.</param>
    /// <returns>Null if no network is named.</returns>
    public NetworkStudy? ReadNetwork(ParseResult given, Option[] others, CancellationToken cancellation)
    {
        if (_line.OpenNetwork(given, others) is not { } network)
        {
            return given.GetValue(_budget) is null
                ? null
                : throw new InputException(_budget.Name, "goes with --network.");
        }

        Train train = _line.ReadTrain(given);
        NetworkCensus census = terminal.WithProgress("Reading", show => new NetworkCensus(network, show), cancellation);
        GroundModel? ground = given.GetValue(_model) is { } path
            ? NetworkModel.Read(path, census.Lines, train, terminal.Warn)
            : null;
        SavingStudy terms = Terms(given, DutyKeeper.NoLine, train, ground?.Vehicle);
        return new NetworkStudy(census, terms)
        {
            BudgetKm = given.GetValue(_budget) ?? NetworkStudy.UsualBudgetKm,
            Drivers = (int?)given.GetValue(_seeds),
            Ground = ground is null ? null : ground with { Vehicle = terms.Model! },
        };
    }

    public SavingStudy Read(ParseResult given)
    {
        (Track track, Train train) = _line.Read(given);
        LearnedModel? model = given.GetValue(_model) is { } path
            ? ModelFile.Read(path, track, train, terminal.Warn)
            : null;
        return Terms(given, track, train, model);
    }

    private SavingStudy Terms(ParseResult given, Track track, Train train, LearnedModel? model)
    {
        train = model?.Apply(train) ?? train;
        double? percent = given.GetValue(_receptivity);
        if (percent is > 0 and <= 1)
        {
            terminal.Warn($"{_receptivity.Name} is in percent, so the line is taken to take {percent}%.");
        }

        string driver = Spelling.Choose(given.GetValue(_driver) ?? "experienced", ["experienced", "ato"], _driver.Name);
        return new SavingStudy(track, train with { Receptivity = percent / 100 ?? train.Receptivity })
        {
            Seeds = (int?)given.GetValue(_seeds) ?? SavingStudy.UsualSeeds,
            Driver = Enum.Parse<DriverKind>(driver, ignoreCase: true),
            ReactionS = given.GetValue(_reaction),
            HaltsPerKm = given.GetValue(_halts) ?? 0,
            Model = model is null ? null : model with { Receptivity = null },
        };
    }
}
