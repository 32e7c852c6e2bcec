using System.IO.Hashing;
using System.Runtime.InteropServices;
using AtoAdvisor.Core.Advising;
using AtoAdvisor.Core.Model;
using AtoAdvisor.Core.Planning;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.Formats.Journals;
using AtoAdvisor.HilSim.Physics;
using AtoAdvisor.Studies.Proof.Reading;

namespace AtoAdvisor.Studies.Proof;

/// <summary>Holds the runs of one line against steady driving and against the best plan. Not thread-safe.</summary>
internal sealed class RunValuer(LineFile line, Yardstick yardstick)
{
    private const double SteadyStepS = 0.1;

    // A train that starts or stops is too slow for its sensors for about this long in all.
    private const double UnseenS = 0.3;

    // A model that is slower still, flat out, is not of this run. The train may have ignored a restriction.
    private const double MostSlower = 1.1;
    private const double MostSlowerS = 5;

    private static readonly DrivingRules Reserves = AdvisorSetup.UsualRules with { MinHoldS = 0, MinSpeedMps = 0 };

    private readonly Line _ground = new(line.Track);
    private readonly RealDrive _meteredDrive = RealDrive.With(yardstick.Losses, line.Train);
    private readonly IPlanner _planner = Planners.CreateOptimal();

    public FleetRun Value(JournalledRun run, DateOnly day, string vehicle, JournalLabel file)
    {
        bool isOwnLine = file is { NetworkVersion: null, Route: null };
        SectionName section = new(isOwnLine ? line.Track.Name : "", run.From, run.To);
        RecordedPiece first = run.Pieces[0];
        RecordedPiece last = run.Pieces[^1];
        return new FleetRun(vehicle, day, file.Route ?? line.Track.Name, section, run.IsDark)
        {
            Trip = file.Trip,
            Train = line.Train.Name,
            Edition = line.Edition,
            Driver = run.Driver,
            StartS = first.StartS,
            TimeS = last.EndS - first.StartS,
            LengthM = run.Pieces.Sum(piece => piece.LengthM),
            Halts = run.Pieces.Count - 1,
            DelayS = run.Heading.Stop == run.To ? last.EndS - run.Heading.DueS : null,
            MovingS = run.MovingS,
            AdvisedS = run.AdvisedS,
            FollowedS = run.FollowedS,
            Energy = run.IsMixed || run.Pieces.Exists(piece => piece.HasGap) ? null : EnergyOf(run),
            Identity = (long)
                XxHash3.HashToUInt64(
                    MemoryMarshal.AsBytes([first.StartS, last.EndS, last.EndM, run.DarkS, last.Braking?.RateMps2 ?? 0])
                ),
        };
    }

    private RunEnergy? EnergyOf(JournalledRun run)
    {
        bool isMetered = run.Pieces.TrueForAll(piece => piece.MeteredJ is not null);
        RunEnergy sum = new(isMetered, MassKg: 0, UsedJ: 0, SteadyJ: 0, SizeJ: 0) { LostJ = run.IsDark ? null : 0 };
        foreach (RecordedPiece piece in run.Pieces)
        {
            Train train = isMetered ? piece.Modelled with { MassKg = piece.MassKg } : piece.Modelled;
            if (SteadyJ(piece, train, isMetered ? _meteredDrive : null) is not { } steadyJ)
            {
                return null;
            }

            double meanMps = piece.LengthM / piece.RunningS;
            double kineticJ = train.InertiaKg * meanMps * meanMps / 2;
            sum = sum with
            {
                MassKg = train.MassKg,
                UsedJ = sum.UsedJ + (isMetered ? piece.MeteredJ!.Value : piece.ModelledJ),
                SteadyJ = sum.SteadyJ + steadyJ,
                SizeJ = sum.SizeJ + Math.Max(Math.Abs(steadyJ), kineticJ),
                LostJ = run.IsDark ? null : sum.LostJ + LostJ(piece),
            };
        }

        return sum;
    }

    /// <returns>Null if the model cannot keep the time, or the piece is longer than any line.</returns>
    private double? SteadyJ(RecordedPiece piece, Train train, RealDrive? drive)
    {
        if (piece.LengthM > Math.Min(Limits.LineLengthM, 2 * train.MaxSpeedMps * piece.RunningS))
        {
            return null;
        }

        TrainPhysics physics = new(train, _ground) { Sign = piece.Sign, Restrictions = [.. piece.Restrictions] };

        SimulatedTrain start = new(physics, piece.StartM, drive: drive);
        SteadyDriver driver = new(start, piece.EndM, piece.EndM, yardstick.Habit) { StepS = SteadyStepS };
        PieceRun flatOut = driver.Drive(SteadySpeed.FlatOut, withinS: MostSlower * piece.RunningS + MostSlowerS);
        if (!double.IsFinite(flatOut.RunningS))
        {
            return null;
        }

        PieceRun steady = driver.Drive(driver.SpeedFor(piece.RunningS + UnseenS, flatOut, CancellationToken.None));
        return double.IsFinite(steady.RunningS) ? steady.EnergyJ : null;
    }

    /// <summary>A run that was faster than the reserves allow has lost nothing that a plan could keep.</summary>
    private double LostJ(RecordedPiece piece)
    {
        Route route = new(line.Track, piece.Modelled, [piece.StartM, piece.EndM], piece.Restrictions);
        Waypoint stop = new Waypoint("the end", route.LengthM, IsStop: true).DueAt(piece.RunningS);
        Plan? best = _planner.Plan(new PlanningProblem(route, new TrainState(0, 0, 0), [stop], Reserves)).Plan;
        return Math.Max(piece.ModelledJ - best?.EnergyJ ?? 0, 0);
    }
}
