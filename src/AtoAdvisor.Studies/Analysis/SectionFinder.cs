using AtoAdvisor.Core.Estimation;
using AtoAdvisor.Core.Model;
using AtoAdvisor.Core.Planning;
using AtoAdvisor.Formats.Logs;
using AtoAdvisor.Studies.Analysis.Meters;

namespace AtoAdvisor.Studies.Analysis;

/// <summary>
/// Cuts a log at its standstills, and works out each section's measured, modelled and optimal energy.
/// </summary>
public sealed class SectionFinder(Track track, Train nominal, LearnedModel model)
{
    private const double StandS = 3;

    private const double LongestStepS = 3;

    // A longer step is a gap only if it is also this many times the log's usual one.
    private const double GapFactor = 1.8;

    // A section needs its meter for this share of its time.
    private const double MeteredShare = 0.9;

    private readonly Train _train = model.Apply(nominal);
    private readonly ExtraResistance _extra = model.Extra();
    private readonly Route[] _routes = Route.BothWays(track, model.Apply(nominal), model.Extra());
    private readonly Route[] _fileRoutes = Route.BothWays(track, nominal);
    private readonly IPlanner _planner = Planners.CreateOptimal();

    /// <summary>How many sections keep their points and their plan, for plots.</summary>
    public int Plotted { get; init; }

    public bool PlansOptimum { get; init; } = true;

    public LogFindings Find(LogSource source, Action<double> progress)
    {
        using ILog log = source.Open();
        List<LoggedSection> sections = [];
        List<LogGap> gaps = [];
        MeterSurvey meter = source.Meter;
        (long Placed, double FastestMps) seen = default;
        LoggedRun? run = null;
        RunReading? before = null;
        double? usualStepS = null;
        foreach (MeteredStep step in MeteredLog.Steps(source, log, track, nominal, progress))
        {
            (_, Motion motion, bool isNew, _, _, _) = step;
            seen = (seen.Placed + 1, Math.Max(seen.FastestMps, motion.SpeedMps));
            if (run is not null && (isNew || (motion.TimeS - run.Rest?.TimeS > StandS && motion.IsAtRest)))
            {
                Close(run, meter, sections);
                run = null;
            }

            double? stepS = motion.TimeS - before?.Motion.TimeS;
            bool isGap = stepS > LongestStepS && stepS > GapFactor * usualStepS;
            if (isGap && before?.Motion is { } last)
            {
                gaps.Add(new LogGap(last.TimeS, motion.TimeS, last.PositionM, motion.PositionM, IsBridged: !isNew));
            }

            before = isNew ? null : before;
            stepS = isNew ? null : stepS;
            bool isBridged = isGap && !isNew;
            RunReading now = new(motion, isBridged && !step.IsCounted ? null : step.LineJ, isBridged);
            usualStepS = now.FollowsGap ? GapFactor * usualStepS : stepS ?? usualStepS;
            run ??= motion.IsAtRest
                ? null
                : new LoggedRun(
                    new WheelWork(_routes, model.Losses),
                    new WheelWork(_fileRoutes, losses: default),
                    before ?? now,
                    _train.LengthM,
                    sections.Count < Plotted
                )
                {
                    FirstMovedS = motion.TimeS,
                };
            run?.Add(now);
            before = now;
        }

        if (run is not null)
        {
            Close(run, meter, sections);
        }

        return new LogFindings(sections, gaps, log.BadRows)
        {
            WhyNoSection = sections.Count > 0 ? null : WhyNoSection(seen.Placed, seen.FastestMps),
        };
    }

    private static string WhyNoSection(long placed, double fastestMps) =>
        (placed, fastestMps) switch
        {
            (0, _) => "none of its positions lies on the track. Check that it is the right one, "
                + "and that latitude and longitude are not swapped.",
            (_, 0) => "the train never moves in it. Check the columns and units of its speed and position.",
            _ => $"the train never runs {LoggedRun.ShortestM} m without a halt or a gap. Check the units of its times, "
                + "speeds and positions.",
        };

    /// <summary>With the same drive as the logged run, although the planner has left its losses out.</summary>
    private double EnergyJ(Plan plan)
    {
        Func<double, double, double> extraW = model.Losses.ExtraW(_train);
        double energyJ = plan.EnergyJ;
        for (int row = 0; row + 1 < plan.TimesS.Length; row++)
        {
            double meanMps = (plan.SpeedsMps.Span[row] + plan.SpeedsMps.Span[row + 1]) / 2;
            energyJ += extraW(plan.ForcesN.Span[row], meanMps) * (plan.TimesS.Span[row + 1] - plan.TimesS.Span[row]);
        }

        return energyJ;
    }

    private void Close(LoggedRun run, MeterSurvey meter, List<LoggedSection> sections)
    {
        (Motion start, Motion end) = (run.Start, run.Last.Motion);
        if (run.IsTooShort)
        {
            return;
        }

        run.Close();
        LoggedSection section = new(
            run.StartM,
            end.PositionM,
            run.StartS,
            run.EndS,
            start.SpeedMps,
            run.Rest is not null
        )
        {
            From = start.IsAtRest ? NearStop.Of(track, start.PositionM) : null,
            To = run.Rest is null ? null : NearStop.Of(track, end.PositionM),
            MeasuredJ = run.MeasuredJ(meter.AuxiliaryW(start.TimeS, _train), _train, MeteredShare),
            FileJ = run.FileWork!.LineJ,
            ModelJ = run.Work.LineJ,
            ModelTractionJ = run.Work.TractionJ / _train.TractionEfficiency,
            GapS = run.GapS,
            Points = run.Points,
            Slowings = run.Slowings.Find(track, _train.LengthM),
        };
        Plan? plan = section.EndsAtRest && PlansOptimum ? Optimum(section) : null;
        sections.Add(
            section with
            {
                OptimalJ = plan is null ? null : EnergyJ(plan),
                Optimal = run.Points.Count > 0 ? plan : null,
            }
        );
    }

    /// <summary>A run that was faster than the model allows is compared with the fastest plan.</summary>
    private Plan? Optimum(LoggedSection section)
    {
        Route route = new(track, _train, [section.StartM, section.EndM], null, _extra);
        Waypoint stop = new Waypoint(section.To ?? "the end", route.LengthM, IsStop: true).DueAt(section.TimeS);
        return route.LengthM > Formats.Input.Limits.LineLengthM
            ? null
            : _planner
                .Plan(
                    new PlanningProblem(
                        route,
                        new TrainState(0, section.StartSpeedMps, 0),
                        [stop],
                        new DrivingRules { BestEffort = true }
                    )
                )
                .Plan;
    }
}
