using AtoAdvisor.Core.Estimation;
using AtoAdvisor.Core.Model;
using AtoAdvisor.Formats.Logs;
using AtoAdvisor.Studies.Analysis.Meters;

namespace AtoAdvisor.Studies.Analysis.Learning;

/// <summary>The energy balances of one run between standstills, whose meter has proved itself under power.</summary>
/// <param name="RoughMassKg">By those under power alone.</param>
internal sealed record WeighedRun(
    IReadOnlyList<EnergyWindow> Windows,
    Direction Direction,
    double EndS,
    double RoughMassKg
)
{
    private const double StandS = 3;

    // Beyond the swing of the auxiliaries, less traction than this is none.
    private const double NoiseWPerKg = 0.03;

    public static List<WeighedRun> Of(LogSource source, Track track, Train train, Action<double> progress)
    {
        using ILog log = source.Open();
        EnergyWindows balances = new(track, train);
        List<WeighedRun> runs = [];
        List<EnergyWindow> windows = [];
        Motion moved = default;
        foreach (MeteredStep step in MeteredLog.Steps(source, log, track, train, progress))
        {
            Motion motion = step.Motion;
            bool hasEnded = motion.IsAtRest ? motion.TimeS - moved.TimeS > StandS : motion.Direction != moved.Direction;
            if (hasEnded || step.IsNew)
            {
                EndRun();
            }

            moved = motion.IsAtRest ? moved : motion;
            if (Balance(step, balances, source.Meter, train) is { } window)
            {
                windows.Add(window);
            }
        }

        EndRun();
        return runs;

        void EndRun()
        {
            balances.Break();
            if (Weigh(windows, moved, train) is { } run)
            {
                runs.Add(run);
            }

            windows.Clear();
        }
    }

    private static EnergyWindow? Balance(in MeteredStep step, EnergyWindows balances, MeterSurvey meter, Train train)
    {
        AuxiliaryLoad? load = meter.LoadAt(step.Motion.TimeS);
        double? auxiliaryW = load?.MeanW.Value ?? (train.AuxiliaryPowerW > 0 ? train.AuxiliaryPowerW : null);
        if (
            step.PowerW - auxiliaryW is not { } tractionW
            || step.Motion.PositionSigmaM > TrainLearner.MostPositionSigmaM
        )
        {
            balances.Break();
            return null;
        }

        double noiseW = (load?.SwingW ?? 0) + NoiseWPerKg * train.MassKg;
        if (!step.IsCounted)
        {
            // A train that coasts does no work at all, whatever its heaters are doing.
            return balances.Add(step.Unfiltered, Math.Abs(tractionW) < noiseW ? 0 : tractionW, noiseW);
        }

        noiseW += meter.CounterStepJ / step.StepS;
        return balances.Add(step.Unfiltered, tractionW, noiseW, tractionW * step.StepS) is { } window
            ? window with
            {
                VarianceN2 = window.VarianceN2 + Math.Pow(meter.CounterStepJ / (window.ToM - window.FromM), 2) / 6,
            }
            : null;
    }

    /// <summary>Only a push shows whether the meter works: a dead one agrees with any coasting.</summary>
    public static WeighedRun? Weigh(List<EnergyWindow> windows, in Motion last, Train train)
    {
        double[] massesKg =
        [
            .. windows
                .Where(window => window.EffortMps2 > TrainLearner.PushingMps2)
                .Select(window => window.ForceN / window.EffortMps2)
                .Order(),
        ];
        double massKg = massesKg.ElementAtOrDefault(massesKg.Length / 2);
        bool isPlausible = massKg / train.MassKg is > TrainLearner.LightestShare and < TrainLearner.HeaviestShare;
        return isPlausible ? new WeighedRun([.. windows], last.Direction, last.TimeS, massKg) : null;
    }
}
