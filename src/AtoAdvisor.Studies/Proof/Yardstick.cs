using AtoAdvisor.Core.Model;
using AtoAdvisor.Formats.Journals;
using AtoAdvisor.HilSim.Physics;
using AtoAdvisor.Studies.Analysis.Learning;
using AtoAdvisor.Studies.Proof.Reading;
using MathNet.Numerics.Statistics;

namespace AtoAdvisor.Studies.Proof;

/// <summary>
/// The steady driver and the drive that a kind of train's runs are held against. They are matched to the fleet, since
/// a mismatch costs a hurried run and a leisurely one differently, and the running time would pass for a saving.
/// </summary>
/// <param name="Habit">How the fleet's drivers brake in the dark.</param>
/// <param name="Losses">What its meters show the drive to lose at part load.</param>
internal sealed record Yardstick(BrakingHabit Habit, DriveLosses Losses)
{
    private const int MostChains = 48;
    private const int MostWeighedPieces = 200;
    private const int SpeedSteps = 10;

    // Drivers who use this share of the brakes stop a heavy train more slowly. Those who use less go by feel.
    private const double LimitedByBrakesShare = 0.7;

    /// <param name="chains">Those of one kind of train. Some are read, from all over the trial.</param>
    public static Yardstick Of((JournalChain Chain, LineFile Line)[] chains, CancellationToken cancellation)
    {
        // Copies share their opening, which also shuffles the files in a way that does not depend on their folders.
        IEnumerable<(JournalChain Chain, LineFile Line)> shuffled = chains
            .DistinctBy(each => each.Chain.Files[0].Opening)
            .OrderBy(each => each.Chain.Files[0].Opening);
        Sampled[] pieces =
        [
            .. shuffled
                .Take(MostChains)
                .AsParallel()
                .AsOrdered()
                .WithCancellation(cancellation)
                .SelectMany(each => Pieces(each.Chain, each.Line)),
        ];
        return new Yardstick(HabitOf(pieces), LossesOf(pieces));
    }

    private static IEnumerable<Sampled> Pieces(JournalChain chain, LineFile line)
    {
        Line ground = new(line.Track);
        return from file in new ChainReader(chain, line, period: default).Files()
            from each in file.Runs
            from piece in each.Run.Pieces
            where !piece.HasGap
            select new Sampled(piece, each.Run.IsDark, line, ground);
    }

    /// <summary>A fit is of one line, so it takes the one with the most pieces.</summary>
    private static DriveLosses LossesOf(Sampled[] pieces)
    {
        IGrouping<LineFile, WeighedRun>? runs = pieces
            .Where(each => each.Piece.Balances is not null)
            .GroupBy(each => each.Line, each => each.Piece.Balances!)
            .MaxBy(line => line.Count());

        return runs is null ? default : new JointFit([.. runs.Take(MostWeighedPieces)], runs.Key.Train).Losses;
    }

    private static BrakingHabit HabitOf(Sampled[] pieces)
    {
        (double RateMps2, double Share)[] brakings =
        [
            .. from each in pieces
            where each is { IsDark: true, Piece.Braking: not null }
            let rateMps2 = each.Piece.Braking!.Value.RateMps2
            select (rateMps2, rateMps2 / FullRateMps2(each.Piece, each.Ground)),
        ];

        if (brakings.Length == 0)
        {
            return BrakingHabit.Reserves;
        }

        double share = brakings.Select(braking => braking.Share).Median();
        return share >= LimitedByBrakesShare
            ? BrakingHabit.Reserves with
            {
                Share = Math.Min(share, 1),
            }
            : BrakingHabit.Reserves with
            {
                Share = 1,
                MostMps2 = brakings.Select(braking => braking.RateMps2).Median(),
            };
    }

    /// <summary>The even rate that costs as much time as full braking would have.</summary>
    private static double FullRateMps2(RecordedPiece piece, Line ground)
    {
        TrainPhysics physics = new(piece.Modelled with { MassKg = piece.MassKg }, ground) { Sign = piece.Sign };
        double fromMps = piece.Braking!.Value.FromMps;
        double lostS = 0;
        for (int step = 0; step < SpeedSteps; step++)
        {
            double speedShare = (step + 0.5) / SpeedSteps;
            double stepS = fromMps / SpeedSteps / physics.DecelerationMps2(piece.EndM, speedShare * fromMps, share: 1);
            lostS += (1 - speedShare) * stepS;
        }

        return fromMps / (2 * lostS);
    }

    private sealed record Sampled(RecordedPiece Piece, bool IsDark, LineFile Line, Line Ground);
}
