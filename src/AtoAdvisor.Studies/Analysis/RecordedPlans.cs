using AtoAdvisor.Core.Advising;
using AtoAdvisor.Core.Journeys;
using AtoAdvisor.Core.Planning;
using AtoAdvisor.Core.Planning.Tables;
using AtoAdvisor.Formats.Logs;

namespace AtoAdvisor.Studies.Analysis;

/// <summary>Plans again with the planner that the journal names, at the sample at which its answer came.</summary>
internal sealed class RecordedPlans(AdvisorSetup setup, Func<Journey> journey) : IPlanSource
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
