using System.CommandLine;
using AtoAdvisor.Cli.Reports;
using AtoAdvisor.Core.Advising;
using AtoAdvisor.Formats.Restrictions;
using AtoAdvisor.Onboard.Depot;
using AtoAdvisor.Onboard.Settings;

namespace AtoAdvisor.Cli.Commands;

internal sealed class FleetCommand : AtoCommand
{
    private readonly Terminal _terminal;
    private readonly SettingOptions _settings;
    private readonly Option<string> _restrictions;
    private readonly Option<bool> _json;

    public FleetCommand(Terminal terminal)
        : base(
            "fleet",
            "Show every vehicle of a fleet, and post its restrictions.",
            "ato fleet --broker depot:1883 --fleet north --restrictions config/restrictions.csv"
        )
    {
        _terminal = terminal;
        _settings = new SettingOptions(this, terminal)
            .Add("--broker", "HOST:PORT", "The depot's MQTT broker.", "Broker")
            .Add("--fleet", "NAME", "As in the vehicles' setting Fleet.", "Fleet")
            .Add("--date-order", TimeOptions.OrderForms, TimeOptions.OrderHelp, "DateOrder");
        _restrictions = Text(
            "--restrictions",
            "FILE",
            "First post this CSV file or workbook as the whole list. What it lacks is lifted."
        );
        _json = JsonFlag();
    }

    protected override async Task<int> RunAsync(ParseResult given, CancellationToken cancellation)
    {
        SettingValues values = _settings.Read(given);
        BrokerSettings broker = BrokerSettings.Read(values)
            ?? throw SettingValues.Missing("Broker", "give --broker HOST:PORT.");
        string fleet = Topics.ReadFleet(values) ?? throw SettingValues.Missing("Fleet", "give --fleet NAME.");
        RestrictCommand[]? entries = given.GetValue(_restrictions) is { } path
            ? RestrictionsFile.Read(path, values.Reading(_terminal.Warn))
            : null;

        using FleetLink link = await FleetLink.OpenAsync(broker, fleet, cancellation);
        if (entries is not null)
        {
            RestrictionList? before = link.List;
            await link.PostAsync(entries, cancellation);
            await _terminal.Error.WriteLineAsync(FleetReport.Changes(before, entries));
        }

        FleetReport report = new(fleet, link.List, link.Vehicles);
        foreach (string warning in report.Warnings().Prepend(link.ListFault).OfType<string>())
        {
            _terminal.Warn(warning);
        }

        if (given.GetValue(_json))
        {
            await _terminal.Out.WriteLineAsync(report.Json());
        }
        else
        {
            report.Write(_terminal);
        }

        return Ato.Done;
    }
}
