using AtoAdvisor.Core.Planning;
using AtoAdvisor.Core.Planning.Grids;
using AtoAdvisor.Core.Planning.Pricing;
using AtoAdvisor.Core.Planning.Strategies;

namespace AtoAdvisor.Studies.Searches;

/// <param name="Progress">Hears the share done and the best energy so far, in J, after every generation.</param>
public sealed record SearchOptions(
    int Seed = 1,
    int Population = 60,
    int Generations = 120,
    Action<double, double>? Progress = null
);

/// <summary>The planners that search over switch points.</summary>
public static class SearchPlanners
{
    public static IReadOnlyList<string> Names { get; } = ["ga", "pso", "ga-pso", "pso-ga", "walk-pso"];

    public static IPlanner Create(string name, SearchOptions options) =>
        Names.Contains(name)
            ? new StrategyPlanner(course => new SwitchPointSearch(course, name, options))
            : throw new ArgumentException($"There is no search '{name}'.", nameof(name));
}

internal sealed class SwitchPointSearch(Course course, string name, SearchOptions options) : IStrategySearch
{
    private const double CellsPerSection = 60;
    private const double RandomWalk = 0.1;
    private readonly Grid _mesh = new();

    public string Name => name;

    public string? FindUnsupported(PlanningProblem problem) => TimedPart.FindTimingPoint(problem);

    public void Search(Strategy strategy, Span<double> aimsS, CancellationToken cancellation)
    {
        _mesh.Coarsen(course.Grid, Math.Min(course.MeanSectionS / CellsPerSection, 8));
        Random random = new(options.Seed);
        List<TimedPart> parts = TimedPart.Split(course, aimsS);
        double doneJ = 0;
        for (int p = 0; p < parts.Count; p++)
        {
            Chromosomes chromosomes = new(course, _mesh, parts[p]);
            Population population = new(chromosomes, options.Population, random);
            for (int generation = 0; generation < options.Generations; generation++)
            {
                cancellation.ThrowIfCancellationRequested();
                Advance(population, (double)generation / options.Generations);
                options.Progress?.Invoke(
                    (p + (generation + 1.0) / options.Generations) / parts.Count,
                    doneJ + population.Best.BestScore
                );
            }

            doneJ += population.Best.BestScore;
            chromosomes.Write(population.Best.BestGenes, strategy);
        }
    }

    private void Advance(Population population, double progress)
    {
        if (name == "ga" || (name == "ga-pso" && progress < 0.5) || (name == "pso-ga" && progress >= 0.5))
        {
            population.Breed(progress, eliteShare: 0.08);
        }
        else
        {
            population.Fly(progress, name == "walk-pso" ? RandomWalk : 0);
        }
    }
}
