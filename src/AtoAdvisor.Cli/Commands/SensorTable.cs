using System.Diagnostics;
using AtoAdvisor.Cli.Reports;
using AtoAdvisor.Formats.Output;
using AtoAdvisor.Onboard.Sensors;
using AtoAdvisor.Onboard.Settings;

namespace AtoAdvisor.Cli.Commands;

/// <summary>What <c>ato check --sensors</c> shows.</summary>
internal sealed class SensorTable(Terminal terminal)
{
    /// <summary>How long to read where nobody is watching.</summary>
    public const double UnwatchedS = 5;
    private static readonly TimeSpan ReadEvery = TimeSpan.FromSeconds(0.25);

    /// <param name="seconds">Null goes on until it is interrupted, if a person is watching.</param>
    /// <returns>The exit status.</returns>
    public int Show(SensorSettings settings, double? seconds, bool asJson, CancellationToken cancellation)
    {
        if (settings is { Serial: null, GnssSerial: null, Gpsd: null, UsesGpio: false, Meter: null })
        {
            throw SettingValues.Missing("Serial", "give --serial DEVICE, or --config with the sensors in it.");
        }

        double forS = seconds ?? (terminal.IsInteractive && !asJson ? double.PositiveInfinity : UnwatchedS);
        using SensorCheck check = new(settings, new Devices());
        InputState[] inputs = check.Read();
        terminal.WithLiveTable(show =>
        {
            long began = Stopwatch.GetTimestamp();
            while (Stopwatch.GetElapsedTime(began).TotalSeconds < forS && !cancellation.WaitHandle.WaitOne(ReadEvery))
            {
                inputs = check.Read();
                show(Table(inputs), Faults(inputs));
            }
        });

        if (asJson)
        {
            terminal.Out.WriteLine(Json(inputs));
        }
        else
        {
            terminal.WriteTable(Table(inputs));
            Array.ForEach(Faults(inputs), terminal.Out.WriteLine);
        }

        return inputs.Any(input => input.Fault is not null) ? Ato.Failed : Ato.Done;
    }

    private static TextTable Table(InputState[] inputs) =>
        new(
            ["Input", "State", "Hz", "Value", "Raw"],
            inputs.Select(input =>
                new[] { input.Name, input.Fault is null ? "ok" : "FAULT", $"{input.RateHz:F1}", input.Value, input.Raw }
            )
        );

    private static string[] Faults(InputState[] inputs) =>
        [
            .. inputs
                .Where(input => input.Fault is not null)
                .GroupBy(input => input.Fault, input => input.Name)
                .Select(names => $"{string.Join(", ", names)}: {names.Key}"),
        ];

    private static string Json(InputState[] inputs) => JsonOutput.Text(json => json.Objects("sensors", inputs, input =>
            {
                json.WriteString("name", input.Name);
                json.WriteString("raw", input.Raw);
                json.WriteString("value", input.Value);
                json.Number("rate_hz", input.RateHz, 1);
                json.WriteString("fault", input.Fault);
            }));
}
