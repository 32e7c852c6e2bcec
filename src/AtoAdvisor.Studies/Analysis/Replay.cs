using System.Text;
using AtoAdvisor.Core.Advising;
using AtoAdvisor.Core.Estimation;
using AtoAdvisor.Core.Journeys;
using AtoAdvisor.Core.Model;
using AtoAdvisor.Core.Planning;
using AtoAdvisor.Core.Planning.Tables;
using AtoAdvisor.Formats.Journals;
using AtoAdvisor.Formats.Logs;
using AtoAdvisor.Formats.Messages;

namespace AtoAdvisor.Studies.Analysis;

/// <param name="Compared">The advice messages that a journal recorded and the replay could check.</param>
public sealed record ReplayResult(IReadOnlyList<LoggedSection> Sections, long Samples, long Compared, long Different);

/// <summary>Sends a log through the production advisor, and adds punctuality and obedience to its sections.</summary>
/// <param name="model">Overrides a journal's own.</param>
/// <param name="timetable">Overrides a journal's own. A log without one is advised against its own stops and times.</param>
public sealed class Replay(Track track, Train train, LearnedModel? model, Timetable? timetable)
{
    private const double SameRegimeMps2 = 0.08;
    private const double SameSpeedMps = 1;

    /// <summary>Hears each advice as it is made.</summary>
    public Action<Advisor, Advice>? Advised { get; init; }

    public ReplayResult Run(LogSource source, IReadOnlyList<LoggedSection> sections, Action<double> progress)
    {
        using ILog log = source.Open();
        var journal = log as JournalReader;
        bool isExact = journal is { IsExact: true, IsForThisLine: true } && model is null && timetable is null,
            isScheduled = timetable is not null || journal is not null;
        AdvisorSetup setup = journal?.Setup ?? new AdvisorSetup(track, train, OwnTimetable(sections));
        AdvisorMemory memory = timetable is null && journal is not null ? journal.Memory : AdvisorMemory.Empty;
        memory = memory with
        {
            Model = model ?? (journal is { IsForThisLine: true } ? journal.Memory.Model : LearnedModel.None),
        };
        memory =
            journal is null && !LogTracker.HasPositions(source, track)
                ? memory with
                {
                    RestingM = new Uncertain(source.AssumedStartM, 1),
                }
                : memory;
        Advisor advisor = null!;
        RecordedPlans recorded = new(setup, () => advisor.Journey!);
        advisor = new Advisor(
            setup with
            {
                Timetable = timetable ?? setup.Timetable,
            },
            isExact ? recorded : new DirectPlanSource(Planners.CreateOptimal()),
            memory
        );

        var tallies = new (long Advised, long Followed, double? DueS)[sections.Count];
        (long samples, long compared, long different, int section) = (0, 0, 0, 0);
        foreach (LogEntry entry in log.Entries())
        {
            if (
                entry.Command is { } text
                && CommandMessage.Read(Encoding.UTF8.GetBytes(text), track, journal!.Zone).Command is { } command
            )
            {
                advisor.Order(command);
            }

            recorded.Offer = entry.Offer;
            if (entry.Sample is not { } sample || advisor.Advise(sample) is not { } advice)
            {
                continue;
            }

            if (++samples % 4096 == 0)
            {
                progress(log.ShareRead);
            }

            if (isExact && entry.Advice is { } published)
            {
                (compared, different) = (
                    compared + 1,
                    different + (published.AsSpan().SequenceEqual(AdviceMessage.Write(advice)) ? 0 : 1)
                );
            }

            Advised?.Invoke(advisor, advice);
            section +=
                section < sections.Count
                && advice.TimeS > sections[section].EndS
                && advice.State != AdviceState.Unavailable
                    ? 1
                    : 0;
            if (
                section < sections.Count
                && advice.TimeS >= sections[section].StartS
                && advice is { State: AdviceState.Running, Guidance: { } guidance, Motion: { } motion }
                && advisor.Plan is { } plan
            )
            {
                bool endsThere =
                    Math.Abs(motion.PositionM + motion.Direction.Sign() * guidance.Stop.InM - sections[section].EndM)
                    < 150;
                tallies[section] = (
                    tallies[section].Advised + 1,
                    tallies[section].Followed + (Follows(guidance, motion, plan) ? 1 : 0),
                    endsThere && isScheduled ? guidance.Stop.DueS : null
                );
            }
        }

        return new ReplayResult(
            [
                .. sections.Zip(tallies, (each, tally) =>
                    each with
                    {
                        DelayS = each.EndsAtRest ? each.EndS - tally.DueS : null,
                        FollowedShare = tally.Advised > 0 ? (double)tally.Followed / tally.Advised : null,
                    }
                ),
            ],
            samples,
            compared,
            different
        );
    }

    private static bool Follows(in Guidance guidance, in Motion motion, Plan plan)
    {
        Route route = plan.Problem.Route;
        double distanceM = plan.Problem.Waypoints.First(point => point.IsStop).DistanceM - guidance.Stop.InM;
        double effortMps2 =
            motion.AccelerationMps2
            + route.ResistanceN(distanceM - 1, distanceM, motion.SpeedMps) / route.Train.InertiaKg;
        bool isAtTarget = Math.Abs(motion.SpeedMps - guidance.TargetSpeedMps) < SameSpeedMps;
        return guidance.Regime switch
        {
            Regime.Power => effortMps2 > SameRegimeMps2 || isAtTarget,
            Regime.Cruise => isAtTarget,
            Regime.Coast => Math.Abs(effortMps2) <= SameRegimeMps2,
            _ => effortMps2 < -SameRegimeMps2 || isAtTarget,
        };
    }

    private static Timetable? OwnTimetable(IReadOnlyList<LoggedSection> sections)
    {
        List<TimetableRow> rows = [];
        foreach (LoggedSection section in sections.Where(section => section.EndsAtRest))
        {
            WrittenTime leaves = WrittenTime.FromUnix(section.StartS),
                arrives = WrittenTime.FromUnix(section.EndS);
            if (rows.Count == 0 || Math.Abs(rows[^1].PositionM - section.StartM) > 150)
            {
                rows.Add(new TimetableRow(section.From ?? $"{section.StartM:F0} m", section.StartM, IsStop: true));
            }

            rows[^1] = rows[^1] with { EarliestDeparture = leaves, LatestDeparture = leaves, MinDwellS = 0 };
            if (Math.Abs(section.EndM - rows[^1].PositionM) > 1)
            {
                rows.Add(
                    new TimetableRow(section.To ?? $"{section.EndM:F0} m", section.EndM, IsStop: true)
                    {
                        EarliestArrival = arrives,
                        LatestArrival = arrives,
                    }
                );
            }
        }

        return
            rows.Count > 1
            && rows.Zip(rows.Skip(1), (a, b) => Math.Abs(a.PositionM - b.PositionM)).Sum() < Timetable.LongestJourneyM
            ? new Timetable(rows, TimeZoneInfo.Utc)
            : null;
    }

    /// <summary>Plans again with the planner that the journal names, at the sample at which its answer came.</summary>
    private sealed class RecordedPlans(AdvisorSetup setup, Func<Journey> journey) : IPlanSource
    {
        private readonly LineTables _tables = new();
        private readonly Dictionary<string, IPlanner> _planners = [];
        private PlanningProblem? _problem;

        public RecordedOffer? Offer { get; set; }

        public void Request(PlanningProblem problem) => _problem = problem;

        public PlanOffer? Take()
        {
            if (Offer is not { } offer || _problem is null)
            {
                return null;
            }

            if (offer.Planner is not { } name || !Planners.Names.Contains(name))
            {
                return new PlanOffer(
                    new PlanResult(new Refusal(RefusalKind.Invalid, offer.Refusal ?? "")),
                    offer.IsBest,
                    offer.IsFinal
                );
            }

            foreach (
                TableKey key in name == Planners.Table
                    ? TableKey
                        .AllOf(journey())
                        .Where(key => !_tables.All.ContainsKey(key) && TableKey.AllIn(_problem).Any(key.EndsLike))
                    : []
            )
            {
                _tables.Build(setup.Track, setup.Train, key);
            }

            IPlanner planner = _planners[name] = _planners.GetValueOrDefault(name) ?? Planners.Create(name, _tables);
            return new PlanOffer(planner.Plan(_problem), offer.IsBest, offer.IsFinal);
        }
    }
}
