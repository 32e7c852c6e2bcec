namespace AtoAdvisor.Studies.Searches;

internal sealed class Individual(double[] genes)
{
    public double[] Genes { get; } = genes;

    public double Score { get; set; } = double.PositiveInfinity;

    public double[] Velocity { get; } = new double[genes.Length];

    /// <summary>The best genes that this individual has had.</summary>
    public double[] BestGenes { get; } = [.. genes];

    public double BestScore { get; set; } = double.PositiveInfinity;
}

/// <summary>
/// The individuals of a search, and the genetic and swarm operators on them. One generator draws every random number
/// on one thread, and only the fitness runs in parallel, so a seed gives the same result on any number of cores.
/// </summary>
internal sealed class Population
{
    private const double CrossoverRate = 0.9;
    private const double FastestGeneStep = 0.25;
    private readonly Chromosomes _chromosomes;
    private readonly Random _random;
    private Individual[] _members;

    public Population(Chromosomes chromosomes, int size, Random random)
    {
        (_chromosomes, _random) = (chromosomes, random);

        // Half begin with all sub-intervals driven alike, which a long line would not find by chance.
        _members =
        [
            .. Enumerable
                .Range(0, size)
                .Select(member =>
                {
                    double[] alike = [.. Enumerable.Range(0, 4).Select(_ => random.NextDouble())];
                    return new Individual([
                        .. Enumerable
                            .Range(0, chromosomes.Genes)
                            .Select(gene => member % 2 == 0 ? alike[gene % 4] : random.NextDouble()),
                    ]);
                }),
        ];
        Score();
    }

    public Individual Best => _members.MinBy(member => member.BestScore)!;

    /// <summary>Tournament selection, blend crossover and Gaussian mutation. The elite lives on unchanged.</summary>
    /// <param name="progress">From 0 to 1; mutations shrink as it grows.</param>
    public void Breed(double progress, double eliteShare)
    {
        Individual[] ranked = [.. _members.OrderBy(member => member.BestScore)];
        _members =
        [
            .. ranked.Select((member, rank) => rank < Math.Max(eliteShare * ranked.Length, 1) ? member : Child()),
        ];
        Score();

        Individual Child()
        {
            double[] mother = Parent(),
                father = _random.NextDouble() < CrossoverRate ? Parent() : mother,
                genes = new double[mother.Length];
            for (int i = 0; i < genes.Length; i++)
            {
                double mutation =
                    _random.NextDouble() < 1.5 / genes.Length ? Gaussian() * double.Lerp(0.3, 0.02, progress) : 0;
                genes[i] = Math.Clamp(
                    double.Lerp(mother[i], father[i], 1.8 * _random.NextDouble() - 0.4) + mutation,
                    0,
                    1
                );

                // Small steps cannot leave a dip, such as coasting up to a limit where braking at it is better.
                genes[i] = _random.NextDouble() < 0.4 / genes.Length ? _random.NextDouble() : genes[i];
            }

            return new Individual(genes);
        }

        double[] Parent() => ranked[Math.Min(_random.Next(ranked.Length), _random.Next(ranked.Length))].BestGenes;
    }

    /// <summary>
    /// One step of the swarm. Inertia falls, and trust moves from each particle's own best to the swarm's.
    /// </summary>
    /// <param name="walk">The size of a random walk that is added to every velocity.</param>
    public void Fly(double progress, double walk)
    {
        double[] leader = [.. Best.BestGenes];
        double inertia = double.Lerp(0.9, 0.4, progress),
            own = double.Lerp(2.5, 0.5, progress),
            social = double.Lerp(0.5, 2.5, progress);
        foreach (Individual particle in _members)
        {
            for (int i = 0; i < leader.Length; i++)
            {
                double pull =
                    own * _random.NextDouble() * (particle.BestGenes[i] - particle.Genes[i])
                    + social * _random.NextDouble() * (leader[i] - particle.Genes[i]);
                particle.Velocity[i] = Math.Clamp(
                    inertia * particle.Velocity[i] + pull + walk * (1 - progress) * (2 * _random.NextDouble() - 1),
                    -FastestGeneStep,
                    FastestGeneStep
                );
                particle.Genes[i] = Math.Clamp(particle.Genes[i] + particle.Velocity[i], 0, 1);
            }

            particle.Score = double.PositiveInfinity;
        }

        Score();
    }

    private double Gaussian() =>
        Math.Sqrt(-2 * Math.Log(1 - _random.NextDouble())) * Math.Cos(Math.Tau * _random.NextDouble());

    private void Score() => Parallel.ForEach(_members, member =>
        {
            member.Score = double.IsFinite(member.Score) ? member.Score : _chromosomes.RepairAndScore(member.Genes);
            if (member.Score < member.BestScore)
            {
                member.BestScore = member.Score;
                member.Genes.CopyTo(member.BestGenes, 0);
            }
        });
}
