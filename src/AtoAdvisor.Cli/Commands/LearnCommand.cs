using System.CommandLine;
using AtoAdvisor.Cli.Reports;
using AtoAdvisor.Core.Model;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.Formats.Output;
using AtoAdvisor.Formats.State;
using AtoAdvisor.Studies.Analysis;
using AtoAdvisor.Studies.Analysis.Meters;

namespace AtoAdvisor.Cli.Commands;

internal sealed class LearnCommand : AtoCommand
{
    private readonly Terminal _terminal;
    private readonly Argument<string[]> _paths = new("LOG")
    {
        Description = "Journals or CSV logs with a meter.",
        Arity = ArgumentArity.OneOrMore,
    };
    private readonly LineOptions _line;
    private readonly LogOptions _logs;
    private readonly Option<string> _out;
    private readonly ReportOptions _report;
    private readonly ScaleOptions _scale;
    private readonly Option<bool> _json;

    public LearnCommand(Terminal terminal)
        : base(
            "learn",
            "Fit a model of the train and the line to logs.",
            $"ato learn monday.csv tuesday.csv {LineOptions.ExampleLine} --out model.json"
        )
    {
        Arguments.Add(_paths);
        (_terminal, _line, _logs) = (terminal, new LineOptions(this, terminal), new LogOptions(this, terminal));
        (_out, _report, _json) = (
            Outputs.Add("--out", "MODEL", "Write the model, for plan, run and replay."),
            new ReportOptions(this),
            JsonFlag()
        );
        _scale = new ScaleOptions(this);
    }

    protected override void Run(ParseResult given, CancellationToken cancellation)
    {
        ((Track track, Train train), string[] paths) = (_line.Read(given), given.GetRequiredValue(_paths));
        Scale scale = _scale.Read(given);
        LogSource[] logs = [.. paths.Select(path => _logs.Source(given, path, track, train))];
        Outputs.RefuseInputs(given);
        ModelFit fit = _terminal.WithProgress("Learning", show => ModelFit.Of(track, train, logs, show), cancellation);
        paths.Zip(fit.BadRows).ToList().ForEach(log => _logs.Warn(log.First, log.Second));
        if (fit.Model.MassKg is null)
        {
            throw new InputException(
                paths[0],
                $"there is nothing to learn from: {fit.WhyNoSection ?? WhyNothing(logs)}"
            );
        }

        if (ModelReport.PoorFit(fit) is { } caution)
        {
            _terminal.Warn(caution);
        }

        if (Outputs.PathOf(given, _out) is { } path)
        {
            ModelFile.Write(path, fit.Model, track, train);
        }

        _report.Write(given, () => ModelReport.Of(fit, track, train, scale));
        if (given.GetValue(_json))
        {
            _terminal.Out.WriteLine(Json(fit, train));
            return;
        }

        _terminal.WriteFigures(ModelReport.Figures(fit));
        _terminal.Out.WriteLine(ModelReport.MassRestsOn(train));
        _terminal.Out.WriteLine(
            fit.Thin.Count == 0
                ? "Every stretch that was run is measured."
                : "Too little evidence, mostly where the train brakes:"
        );
        _terminal.WriteTable(ModelReport.Thin(fit, scale));
    }

    private static string WhyNothing(LogSource[] logs)
    {
        // A counter's step is as much as a whole start takes, if it is over this.
        const double CoarseStepJ = 0.2 * Units.JoulesPerKwh;
        MeterSurvey[] meters = [.. logs.Select(log => log.Meter).Where(meter => meter.HasReadings)];
        if (meters.Length == 0)
        {
            return "it has no meter. That takes line power, "
                + "as line_voltage_v with line_current_a or as power_kw, or energy_kwh.";
        }

        if (meters.Min(meter => meter.UsualStepS) is var stepS && stepS > ModelFit.LongestStepS)
        {
            return $"its rows are {stepS:F0} s apart, and learning needs a rate of one every "
                + $"{ModelFit.LongestStepS} s or faster.";
        }

        return meters.Min(meter => meter.CounterStepJ) is > CoarseStepJ and double stepJ
            ? $"its counter has steps of {Units.ToKwh(stepJ):0.##} kWh, which are too coarse to show the force."
            : "no start in it fits a mass within 60 to 160% of the train's. Check the meter's unit, and the train.";
    }

    private static string Json(ModelFit fit, Train train) =>
        JsonOutput.Text(json =>
        {
            ModelFile.WriteMembers(json, fit.Model);
            json.Number("assumed_efficiency_percent", 100 * train.TractionEfficiency, 1);
            json.WriteNumber("runs", fit.Runs);
            json.Number("error_before_percent", 100 * fit.ErrorBefore, 3);
            json.Number("error_after_percent", 100 * fit.ErrorAfter, 3);
            json.Objects("too_little_evidence", fit.Thin, thin =>
            {
                json.Number("from_m", thin.FromM, 0);
                json.Number("to_m", thin.ToM, 0);
                json.WriteNumber("direction", thin.Direction.Sign());
            });
            LogOptions.WriteJson(json, fit.BadRows);
        });
}
