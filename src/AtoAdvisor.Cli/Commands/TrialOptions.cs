using System.CommandLine;
using AtoAdvisor.Cli.Reports;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.Formats.Output;
using AtoAdvisor.HilSim.Scenarios;
using AtoAdvisor.HilSim.Trials;

namespace AtoAdvisor.Cli.Commands;

/// <summary>The options of <c>ato sim</c> that make a fleet's trial.</summary>
internal sealed class TrialOptions(AtoCommand command, Terminal terminal)
{
    private readonly Option<string> _folder = command.Text(
        "--trial",
        "FOLDER",
        "Let a fleet work the scenario's trip, dark and lit by turns, and write its journals here for 'ato report'."
    );
    private readonly Option<double?> _vehicles = command.Number(
        "--vehicles",
        "N",
        $"For --trial. Default: {FleetTrial.UsualVehicles}.",
        1,
        1000,
        whole: true
    );
    private readonly Option<double?> _days = command.Number(
        "--days",
        "N",
        $"For --trial. Default: {FleetTrial.UsualDays}.",
        1,
        1000,
        whole: true
    );
    private readonly Option<double?> _following = command.Number(
        "--following",
        "PERCENT",
        $"For --trial: how many drivers follow the advice. Default: {100 * FleetTrial.UsualFollowingShare}.",
        0,
        100
    );

    /// <param name="welcome">The command's other options that go with a trial.</param>
    public bool IsWanted(ParseResult given, params Option[] welcome)
    {
        bool isWanted = given.GetValue(_folder) is not null;
        Option[] own = [_folder, _vehicles, _days, _following];
        IEnumerable<Option> idle = isWanted ? command.Options.Except([.. own, .. welcome]) : own;
        return idle.FirstOrDefault(option => given.GetResult(option) is { Implicit: false }) is { } misfit
            ? throw new InputException(misfit.Name, $"{(isWanted ? "does not go" : "goes")} with {_folder.Name}.")
            : isWanted;
    }

    public void Run(ParseResult given, Story[] stories, bool asJson, CancellationToken cancellation)
    {
        string folder = given.GetValue(_folder)!;
        if (stories is not [{ Block: null, Scenarios: [Scenario line] }])
        {
            throw new InputException(
                _folder.Name,
                "give one scenario of one line, such as hil-sim/stories/on-time.json."
            );
        }

        if (
            folder.Length == 0
            || File.Exists(folder)
            || (Directory.Exists(folder) && Directory.EnumerateFileSystemEntries(folder).Any())
        )
        {
            throw new InputException(
                _folder.Name,
                "name a new or empty folder, so that no real journals get mixed with these."
            );
        }

        FleetTrial trial = new(line)
        {
            Vehicles = (int?)given.GetValue(_vehicles) ?? FleetTrial.UsualVehicles,
            Days = (int?)given.GetValue(_days) ?? FleetTrial.UsualDays,
            FollowingShare = given.GetValue(_following) / 100 ?? FleetTrial.UsualFollowingShare,
        };

        TrialTruth truth = terminal.WithProgress("Trips", show => trial.Run(folder, show, cancellation), cancellation);
        terminal.Out.WriteLine(asJson ? Json(trial, truth) : Summary(trial, truth, folder));
    }

    private static string Json(FleetTrial trial, TrialTruth truth) =>
        JsonOutput.Text(json =>
        {
            json.WriteNumber("vehicles", trial.Vehicles);
            json.WriteNumber("days", trial.Days);
            json.Number("true_saving_percent", 100 * truth.SavedShare, 2);
        });

    private static string Summary(FleetTrial trial, TrialTruth truth, string folder) =>
        $"{folder} has the journals of {Plural.Of(trial.Vehicles, "vehicle")} on {Plural.Of(trial.Days, "day")}. "
        + (
            truth.SavedShare is { } share
                ? $"The true saving of their lit trips is {100 * share:F1}%."
                : "No trip was lit."
        );
}
