using AtoAdvisor.Core.Estimation;
using AtoAdvisor.Core.Model;
using AtoAdvisor.Formats.Logs;
using AtoAdvisor.Studies.Analysis.Learning;
using AtoAdvisor.Studies.Analysis.Meters;

namespace AtoAdvisor.Studies.Analysis;

public readonly record struct ThinStretch(double FromM, double ToM, Direction Direction);

/// <summary>One model fitted to many logs, from the same energy balances as on board.</summary>
/// <param name="ErrorBefore">How far the nominal train is from the meter, as a share of the traction energy.</param>
/// <param name="Thin">Stretches that were run but not measured, mostly because the train braked there.</param>
public sealed record ModelFit(
    LearnedModel Model,
    int Runs,
    double? ErrorBefore,
    double? ErrorAfter,
    IReadOnlyList<ThinStretch> Thin,
    IReadOnlyList<BadRows> BadRows
)
{
    // A bin has too little evidence if it has not even halved what was unknown about it.
    private const double ThinShare = 0.5;

    // A mass that is known no better than this has not been learned.
    private const double MostMassSigmaShare = 0.2;

    /// <summary>No longer step between samples shows how the force changes.</summary>
    public static double LongestStepS => EnergyWindows.LongestStepS;

    /// <summary>Null if any log has a section.</summary>
    public string? WhyNoSection { get; init; }

    public static ModelFit Of(Track track, Train nominal, IReadOnlyList<LogSource> logs, Action<double> progress)
    {
        List<WeighedRun> runs = [.. logs.SelectMany((log, i) => WeighedRun.Of(log, track, nominal, Step(i)))];
        LearnedModel model = Fit(runs, nominal) with { AuxiliaryW = MeanAuxiliaryW(logs) };
        model = model with { Receptivity = MeasureReceptivity(logs, track, nominal, model) };
        LogFindings[] before = Sections(LearnedModel.None, 1);
        LogFindings[] after = Sections(model, 2);
        return new ModelFit(
            model,
            runs.Count,
            Error(before),
            Error(after),
            FindThin(model, nominal, after.SelectMany(log => log.Sections)),
            [.. after.Select(log => log.BadRows)]
        )
        {
            WhyNoSection = after.All(log => log.Sections.Count == 0) ? after[0].WhyNoSection : null,
        };

        Action<double> Step(int step) => share => progress((step + share) / (3 * logs.Count));

        LogFindings[] Sections(LearnedModel with, int pass) =>
            [
                .. logs.Select(
                    (log, i) =>
                        new SectionFinder(track, nominal, with) { PlansOptimum = false }.Find(
                            log,
                            Step(pass * logs.Count + i)
                        )
                ),
            ];
    }

    private static LearnedModel Fit(List<WeighedRun> runs, Train nominal)
    {
        JointFit? fit = runs.Count > 0 ? new JointFit(runs, nominal) : null;
        if (fit?.MassKg is not { } massKg || !(massKg.Sigma < MostMassSigmaShare * nominal.MassKg))
        {
            return LearnedModel.None;
        }

        Uncertain runningN = fit.RunningN;
        return new LearnedModel(massKg, AuxiliaryW: null, fit.Bins(runningN.Value))
        {
            RunningN = runningN,
            Losses = fit.Losses,
        };
    }

    /// <summary>They differ from day to day, so the spread includes their scatter.</summary>
    private static Uncertain? MeanAuxiliaryW(IReadOnlyList<LogSource> logs)
    {
        Uncertain[] loadsW = [.. logs.SelectMany(log => log.Meter.Loads).Select(load => load.MeanW)];
        if (loadsW.Length == 0)
        {
            return null;
        }

        double meanW = loadsW.Average(load => load.Value);
        double varianceW2 = loadsW.Average(load =>
            Math.Pow(load.Value - meanW, 2) + load.Sigma * load.Sigma / loadsW.Length
        );
        return new Uncertain(meanW, Math.Sqrt(varianceW2));
    }

    private static Uncertain? MeasureReceptivity(
        IReadOnlyList<LogSource> logs,
        Track track,
        Train nominal,
        LearnedModel model
    )
    {
        BrakingReturn brakings = new(track, nominal);
        ExtraResistance extra = model.Extra();
        foreach (LogSource source in logs.Where(log => log.Meter.ShowsRegeneration && model.MassKg is not null))
        {
            using ILog log = source.Open();
            foreach (MeteredStep step in MeteredLog.Steps(source, log, track, nominal, _ => { }))
            {
                Motion motion = step.Motion;
                double auxiliaryW = source.Meter.AuxiliaryW(motion.TimeS, nominal);
                double extraN = extra.For(motion.Direction).At(motion.PositionM);
                brakings.Add(step.Unfiltered, step.LineJ - auxiliaryW * step.StepS, model.MassKg!.Value.Value, extraN);
            }
        }

        return brakings.Receptivity;
    }

    private static double? Error(LogFindings[] logs) =>
        logs.SelectMany(log => log.Sections).Where(section => section.MeasuredJ is not null).ToArray()
            is { Length: > 0 } metered
            ? metered.Sum(section => Math.Abs(section.ModelJ - section.MeasuredJ!.Value))
                / Math.Max(metered.Sum(section => section.ModelTractionJ), 1)
            : null;

    private static List<ThinStretch> FindThin(LearnedModel model, Train nominal, IEnumerable<LoggedSection> sections)
    {
        const double BinM = ResistanceMap.BinM;
        double mostSigmaN = ThinShare * ResistanceMap.PriorSigmaOfN(nominal.MassKg);
        HashSet<(Direction, double)> known =
        [
            .. model.Resistance.Where(bin => bin.SigmaN < mostSigmaN).Select(bin => (bin.Direction, bin.FromM)),
        ];
        List<ThinStretch> thin = [];
        foreach (
            (Direction direction, double fromM) in sections
                .SelectMany(Bins)
                .Distinct()
                .Where(bin => !known.Contains(bin))
                .Order()
        )
        {
            bool joins = thin.Count > 0 && thin[^1].Direction == direction && thin[^1].ToM == fromM;
            thin.Add(new ThinStretch(joins ? thin[^1].FromM : fromM, fromM + BinM, direction));
            thin.RemoveRange(Math.Max(thin.Count - 2, 0), joins ? 1 : 0);
        }

        return thin;

        static IEnumerable<(Direction, double)> Bins(LoggedSection section)
        {
            int first = (int)Math.Floor((Math.Min(section.StartM, section.EndM) + 5) / BinM),
                last = (int)Math.Floor((Math.Max(section.StartM, section.EndM) - 5) / BinM);
            return Enumerable
                .Range(first, last - first + 1)
                .Select(bin => (Directions.Between(section.StartM, section.EndM), bin * BinM));
        }
    }
}
