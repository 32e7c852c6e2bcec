using AtoAdvisor.Core.Duties;
using AtoAdvisor.Core.Journeys;
using AtoAdvisor.Formats.Networks;

namespace AtoAdvisor.HilSim.Savings;

/// <summary>Energies of a year, net and without auxiliaries, and the advised driver's timed arrivals in it.</summary>
public readonly record struct YearFigures(double AdvisedJ, double SteadyJ, double FlatOutJ)
{
    public double Arrivals { get; init; }

    public double OnTime { get; init; }

    /// <summary>Their times cannot be kept by any driver, and they came as soon as they could.</summary>
    public double Unkeepable { get; init; }

    public double SavedJ => SteadyJ - AdvisedJ;

    public double? Percent => Saving.PercentOf(AdvisedJ, SteadyJ);

    public static YearFigures Sum(IEnumerable<YearFigures> parts) =>
        parts.Aggregate(default(YearFigures), (sum, part) => sum.Plus(part, 1));

    internal YearFigures Plus(YearFigures other, double times) =>
        new(AdvisedJ + times * other.AdvisedJ, SteadyJ + times * other.SteadyJ, FlatOutJ + times * other.FlatOutJ)
        {
            Arrivals = Arrivals + times * other.Arrivals,
            OnTime = OnTime + times * other.OnTime,
            Unkeepable = Unkeepable + times * other.Unkeepable,
        };
}

/// <param name="Year">Null if the train got through none of its trips.</param>
/// <param name="Simulated">So many of its patterns.</param>
public sealed record RouteSaving(RouteCount Route, YearFigures? Year, int Simulated);

/// <param name="Routes">Those that run within the year, the greatest saving first.</param>
/// <param name="Strandings">For each pattern that the train did not get through.</param>
public sealed record NetworkSaving(IReadOnlyList<RouteSaving> Routes, int Drivers, IReadOnlyList<string> Strandings)
{
    public YearFigures Year => YearFigures.Sum(Routes.Select(route => route.Year).OfType<YearFigures>());
}

/// <summary>Measures what the advice saves on a network in a year.</summary>
/// <param name="Terms">The train, its drivers and what they meet. Its track is replaced by each line in turn.</param>
public sealed record NetworkStudy(NetworkCensus Network, SavingStudy Terms)
{
    public const double UsualBudgetKm = 800;

    /// <summary>About so far is simulated with each driver.</summary>
    public double BudgetKm { get; init; } = UsualBudgetKm;

    /// <summary>For each pattern. The default is as many as the budget leaves room for, up to the usual.</summary>
    public int? Drivers { get; init; }

    /// <summary>What is known of the resistance. It takes the place of the terms' model.</summary>
    public GroundModel? Ground { get; init; }

    /// <param name="progress">Hears the share that is done.</param>
    public NetworkSaving Run(Action<double> progress, CancellationToken cancellation)
    {
        double budgetM = 1000 * BudgetKm;
        SampledPattern[] sample = PatternSample.Of(Network.Routes, budgetM);
        double sampleM = sample.Sum(each => each.Count.Pattern.LengthM);
        int drivers = Drivers ?? (int)Math.Clamp(budgetM / sampleM, 1, SavingStudy.UsualSeeds);
        Outcome[] outcomes = SavingStudy.InParallel(sample.Length, progress, (index, advance) =>
        {
            Outcome outcome = Drive(sample[index], drivers, firstSeed: 1 + index * drivers, cancellation);
            advance(1);
            return outcome;
        });
        IEnumerable<RouteSaving> routes = outcomes.GroupBy(outcome => outcome.Sampled.Route, Scaled);
        return new NetworkSaving(
            [.. routes.OrderByDescending(route => route.Year?.SavedJ)],
            drivers,
            [.. outcomes.Select(outcome => outcome.Stranding).OfType<string>()]
        );
    }

    /// <summary>The patterns that were got through stand for the others too, by distance.</summary>
    private static RouteSaving Scaled(RouteCount route, IEnumerable<Outcome> outcomes)
    {
        Outcome[] driven = [.. outcomes.Where(outcome => outcome.Stranding is null)];
        double share = driven.Sum(outcome => outcome.Sampled.MetresAYear) / route.MetresAYear;
        YearFigures year = default;
        foreach ((SampledPattern sampled, YearFigures trip, _) in driven)
        {
            year = year.Plus(trip, times: sampled.MetresAYear / share / sampled.Count.Pattern.LengthM);
        }

        return new RouteSaving(route, driven.Length > 0 ? year : null, driven.Length);
    }

    private Outcome Drive(SampledPattern sampled, int drivers, int firstSeed, CancellationToken cancellation)
    {
        NetworkTrip trip = sampled.Count.First;
        SavingStudy study = Terms with
        {
            Track = trip.Pattern.Line,
            Model = Ground?.On(trip.Pattern.Line, Terms.Train),
            Seeds = drivers,
            FirstSeed = firstSeed,
        };
        Timetable timetable = trip.Pattern.Timetable(Timetable.AnyDayS + trip.StartS, TimeZoneInfo.Utc);
        SavingTrial[] trials = study.Run(timetable, _ => { }, cancellation);
        if (trials.Select(trial => trial.Stranding).OfType<string>().FirstOrDefault() is { } why)
        {
            return new Outcome(sampled, default, $"On trip '{trip.Id}' of route {sampled.Route.Name}, {why}.");
        }

        Saving saving = Saving.OfJourney(trials);
        YearFigures figures = new(saving.AdvisedJ, saving.SteadyJ, saving.FlatOutJ)
        {
            Arrivals = Mean(Enum.GetValues<Punctuality>().Where(kind => kind != Punctuality.Untimed)),
            OnTime = Mean([Punctuality.Kept]),
            Unkeepable = Mean([Punctuality.Impossible]),
        };
        return new Outcome(sampled, figures, Stranding: null);

        double Mean(IEnumerable<Punctuality> kinds) => (double)kinds.Sum(saving.Count) / drivers;
    }

    /// <param name="Trip">Of one trip.</param>
    private sealed record Outcome(SampledPattern Sampled, YearFigures Trip, string? Stranding);
}
