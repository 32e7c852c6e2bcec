using AtoAdvisor.Core.Model;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.Formats.Output;
using AtoAdvisor.Studies.Proof;

namespace AtoAdvisor.Cli.Reports.Proof;

/// <summary>A row for each run, written as it comes.</summary>
internal sealed class RunsCsv : IDisposable
{
    private static readonly Column[] Usual =
    [
        new("vehicle", run => CsvOutput.Text(run.Vehicle)),
        new("day", run => DayText.Of(run.Day)),
        new("departure", run => TimeText.Write(run.StartS)),
        new("route", run => CsvOutput.Text(run.Route)),
        new("trip", run => CsvOutput.Text(run.Trip ?? "")),
        new("from", run => CsvOutput.Text(run.Section.From)),
        new("to", run => CsvOutput.Text(run.Section.To)),
        new("shadow", run => run.IsDark ? "true" : "false"),
        new("distance_m", run => Number(run.LengthM, 0)),
        new("time_s", run => Number(run.TimeS, 1)),
        new("halts", run => Number(run.Halts, 0)),
        new("delay_s", run => Number(run.DelayS, 1)),
        new("energy", run => run.Energy switch
            {
                null => "",
                { IsMetered: true } => "metered",
                _ => "modelled",
            }),
        new("mass_t", run => Number(run.Energy?.MassKg / 1e3, 1)),
        new("used_kwh", run => Kwh(run.Energy?.UsedJ)),
        new("steady_kwh", run => Kwh(run.Energy?.SteadyJ)),
        new("lost_kwh", run => Kwh(run.Energy?.LostJ)),
        new("advised_percent", run => Number(100 * run.AdvisedS / run.MovingS, 1)),
        new("followed_percent", run => Number(100 * run.FollowedS / run.AdvisedS, 1)),
    ];

    private readonly StreamWriter _text;
    private readonly Column[] _columns;

    public RunsCsv(Stream file, bool namesDrivers)
    {
        _text = new StreamWriter(file, leaveOpen: true) { NewLine = "\n" };
        _columns = namesDrivers ? [.. Usual, new("driver", run => CsvOutput.Text(run.Driver ?? ""))] : Usual;
        _text.WriteLine(string.Join(',', _columns.Select(column => column.Name)));
    }

    public void Write(FleetRun run) => _text.WriteLine(string.Join(',', _columns.Select(column => column.Cell(run))));

    public void Dispose() => _text.Dispose();

    private static string Number(double? value, int decimals) =>
        value is { } known && double.IsFinite(known) ? CsvOutput.Number(known, decimals) : "";

    private static string Kwh(double? energyJ) => Number(energyJ / Units.JoulesPerKwh, 3);

    private sealed record Column(string Name, Func<FleetRun, string> Cell);
}
