using System.CommandLine;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.Onboard;
using AtoAdvisor.Onboard.Operations;
using AtoAdvisor.Onboard.Settings;

namespace AtoAdvisor.Cli.Commands;

internal sealed class RunCommand : AtoCommand
{
    private readonly Terminal _terminal;
    private readonly SettingOptions _settings;

    public RunCommand(Terminal terminal)
        : base(
            "run",
            "Run the onboard service.",
            "ato run --config config/service.json --serial /dev/ttyUSB0 --display 8080"
        )
    {
        _terminal = terminal;
        _settings = new SettingOptions(this, terminal)
            .ForLine()
            .ForBroker("Default: one of its own, on loopback.")
            .Add("--fleet", "NAME", "The fleet whose list of restrictions applies.", "Fleet")
            .Add("--serial", "DEVICE", "The port that sends $PATO or NMEA sentences.", "Serial")
            .Add("--state-dir", "FOLDER", "For commands, the learned model, tables and the journal.", "StateDir")
            .Add("--driver", "person|ato", "Who follows the advice. Default: person.", "Driver")
            .Add("--planners", "LIST", "The ladder. Default: coasting,optimal,table,greedy.", "Planners")
            .Add("--budget", "S", "The time for planning, at most 2. Default: 1.", "Budget")
            .Add("--model", "FILE", "A model from 'ato learn' to start from.", "Model")
            .Add("--display", "PORT", "Serve the display, /health and /metrics on this port.", "Web.Port");
    }

    protected override async Task<int> RunAsync(ParseResult given, CancellationToken cancellation)
    {
        SettingValues values = new();
        bool areAllRead = false;
        try
        {
            _settings.ReadInto(values, given);
            areAllRead = true;
            await ServiceHost.RunAsync(Check(ServiceSettings.Read(values, _terminal.Warn)), cancellation);
        }
        catch (InputException error) when (areAllRead || values.Text("TrainId") is not null)
        {
            // A broken file may hide the id, and the usual one would then speak for another vehicle.
            await FailedStart.AnnounceAsync(values, error.Message);
            throw;
        }

        return Ato.Done;
    }

    private static ServiceSettings Check(ServiceSettings settings) =>
        settings.Sensors is { Serial: null, GnssSerial: null, Gpsd: null, TakesMqttSamples: false, Tachometer: null }
            ? throw SettingValues.Missing("Serial", "give --serial DEVICE, or set up another sensor.")
            : settings;
}
