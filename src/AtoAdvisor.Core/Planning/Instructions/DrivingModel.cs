using AtoAdvisor.Core.Braking;
using AtoAdvisor.Core.Model;

namespace AtoAdvisor.Core.Planning.Instructions;

/// <summary>
/// One section as it is driven by instructions. It moves a train on, gives the instructions that limits, stops and
/// climbs demand, and says when another may be given by choice. Searching, fitting and advising all go by these rules.
/// Immutable.
/// </summary>
internal sealed class DrivingModel
{
    private const double PrecisionM = 0.1;

    // A bound at a timing point holds over this length.
    private const double PointM = 1;

    // No slope speeds up a coasting train faster than this.
    private const double SteepestMps2 = 0.7;
    private readonly Tuning _tuning;
    private readonly double _slackS;

    private DrivingModel(PlanningProblem section, BrakingModel braking, double longestStretchM, Tuning tuning)
    {
        _tuning = tuning;
        _slackS = braking.Way.Handling.SlackS;
        Section = section;
        Braking = braking;
        LongestStretchM = longestStretchM;
        Stretch[] stretches = Stretches.Lay(section, braking.Way.Cautious, Ceiling, longestStretchM, tuning);
        Motion = new InstructedMotion(section.Route.Train, stretches, tuning);
    }

    /// <summary>Up to one stop or, without one, to its last timing point.</summary>
    public PlanningProblem Section { get; }

    public BrakingModel Braking { get; }

    public InstructedMotion Motion { get; }

    public double LongestStretchM { get; }

    public Handling Handling => Braking.Way.Handling;

    public SpeedCeiling Ceiling => Braking.Ceiling;

    public double HoldS => Braking.HoldS;

    /// <param name="cautious">The same route, for the heaviest train that this may be.</param>
    /// <param name="haltM">Where the train must stand if a signal does not clear.</param>
    public static DrivingModel Lay(
        PlanningProblem section,
        Route cautious,
        Handling handling,
        double? haltM,
        Tuning tuning
    )
    {
        Waypoint end = section.Waypoints[^1];
        IEnumerable<Restriction> bounds = section
            .Waypoints.Where(point => !point.IsStop && double.IsFinite(point.MaxSpeedMps))
            .Select(point => new Restriction(point.DistanceM, point.DistanceM + PointM, point.MaxSpeedMps));
        Way way = new(section.Route, cautious, section.Rules, handling, section.Start.DistanceM, end.DistanceM)
        {
            EndsAtStop = end.IsStop,
            HaltM = haltM,
            Bounds = [.. bounds],
        };
        double stretchM = Math.Max(section.LengthM / tuning.MostStretches, tuning.ShortestStretchM);
        return new DrivingModel(section, new BrakingModel(way, tuning), stretchM, tuning);
    }

    /// <summary>The same section, finer or rougher.</summary>
    public DrivingModel InStretchesOf(double longestM) =>
        longestM == LongestStretchM ? this : new(Section, Braking, longestM, _tuning);

    /// <summary>Moves on by one step, which ends where a new instruction is demanded.</summary>
    /// <returns>Whether one was given.</returns>
    public bool Step(ref Drive drive, double untilM)
    {
        Drive before = drive;
        Motion.Step(ref drive, untilM);
        LetLevelOff(ref drive, before);
        drive.Brief += ScrapingChance(drive, before);
        if (drive.IsStalled || FindDemand(drive) is not { } demand)
        {
            return false;
        }

        before.Stretch = drive.Stretch;
        Drive probe = drive;
        double clearM = before.DistanceM;
        double dueM = drive.DistanceM;
        double dueMps = drive.SpeedMps;
        while (dueM - clearM > PrecisionM)
        {
            probe.DistanceM = (clearM + dueM) / 2;
            double share = (probe.DistanceM - before.DistanceM) / (drive.DistanceM - before.DistanceM);
            probe.SpeedMps = Dynamics.Speed(
                double.Lerp(Dynamics.Kinetic(before.SpeedMps), Dynamics.Kinetic(drive.SpeedMps), share)
            );
            if (FindDemand(probe) is { } earlier)
            {
                demand = earlier;
                dueM = probe.DistanceM;
                dueMps = probe.SpeedMps;
            }
            else
            {
                clearM = probe.DistanceM;
            }
        }

        drive = before;
        Motion.MoveTo(ref drive, dueM, dueMps);
        Give(ref drive, demand);
        return true;
    }

    /// <returns>Whether an instruction had to replace the present one here.</returns>
    public bool GiveDemand(ref Drive drive)
    {
        if (drive.SpeedMps == 0 || FindDemand(drive) is not { } demand)
        {
            return false;
        }

        Give(ref drive, demand);
        return true;
    }

    private Instruction? FindDemand(in Drive drive)
    {
        Instruction present = drive.Instruction;
        Prospect prospect = present.ProspectOf(drive.State, Motion.AccelerationMps2(drive));
        if (Braking.FindDue(prospect) is { } due)
        {
            bool isOnStage =
                present.BrakesAt(drive.DistanceM)
                && due.HasStage(present.ByM, present.TargetMps, prospect, toldAgoS: Handling.ReactionS);
            return isOnStage || present == Instruction.Brake(due) ? null : present.BrakeFor(due, drive.State, Braking);
        }

        // A position that is corrected backwards does not take back a target that was raised in time.
        double lateM = prospect.After(_slackS).DistanceM;
        double topMps = Ceiling.LowestTop(drive.DistanceM + Handling.DoubtM, lateM);
        if (present.BrakesAt(drive.DistanceM) && present.TargetMps <= topMps)
        {
            return null;
        }

        if (present.TargetMps > topMps || IsOverLimit(drive) || (present.IsCoast && RollsUpTo(topMps, drive, lateM)))
        {
            double targetMps = present.IsCoast ? topMps : Math.Min(topMps, present.TargetMps);
            Instruction held = GoTo(targetMps, drive, brakeShare: 1);
            return held == present ? null : held;
        }

        return FindPush(drive, topMps);
    }

    /// <summary>Whether the driver is free to take up another instruction.</summary>
    public bool MayChange(in Drive drive) => drive.TimeS >= drive.HeldUntilS && drive.DistanceM >= FreeFromM(drive);

    /// <summary>A braking is shown until it has ended, lest a quick driver break it off.</summary>
    public double FreeFromM(in Drive drive) =>
        drive.Instruction.Kind == InstructionKind.Brake
            ? drive.Instruction.ByM + Handling.ReactionS * drive.Instruction.TargetMps
            : double.NegativeInfinity;

    /// <summary>The highest target that may be given here.</summary>
    public double TopFor(in Drive drive) =>
        Ceiling.LowestTop(drive.DistanceM, drive.DistanceM + _slackS * drive.SpeedMps);

    /// <summary>Gives an instruction by choice. A target under the train's speed becomes a braking.</summary>
    public void Choose(ref Drive drive, Instruction chosen)
    {
        if (chosen.IsStop && Braking.Stop is { } stop)
        {
            Give(ref drive, Instruction.Brake(Braking.Steepest(drive.State, stop)));
        }
        else
        {
            Give(ref drive, chosen.IsCoast ? chosen : GoGentlyTo(chosen.TargetMps, drive));
        }
    }

    private void Give(ref Drive drive, Instruction instruction)
    {
        if (!instruction.IsLike(drive.Instruction, _tuning.DistinctMps))
        {
            // One that is replaced as it begins is never shown.
            double shortS =
                drive.TimeS > drive.SinceS || drive.Instructions > 0 ? HoldS - (drive.TimeS - drive.SinceS) : 0;
            drive.Brief += Math.Clamp(shortS / _tuning.HoldReserveS, 0, 1);

            // A driver is not told to slow to a speed that the plan never means to reach.
            bool isSlowing = drive is { Instructions: > 0, Instruction.Kind: InstructionKind.Slow };
            drive.Brief += isSlowing && drive.SpeedMps > drive.Instruction.TargetMps + _tuning.HeadroomMps ? 1 : 0;
            drive.Instructions++;
            drive.SinceS = drive.TimeS;
            drive.HeldUntilS = drive.TimeS + HoldS;
        }

        drive.Instruction = instruction;
    }

    /// <summary>Where a late hand would add much speed, the train levels off at its target before it coasts.</summary>
    private void LetLevelOff(ref Drive drive, in Drive before)
    {
        double scatterMps = Handling.Traits.ScatterS * (drive.SpeedMps - before.SpeedMps);
        bool isTouchy = !drive.IsLive && scatterMps > _tuning.ScatterMps * (drive.TimeS - before.TimeS);
        drive.SettledS = isTouchy && !drive.Instruction.IsCoast ? drive.TimeS + _tuning.LevellingS : drive.SettledS;
    }

    /// <summary>The chance that a coast which only just gets under a lower limit ends in a sudden braking.</summary>
    private double ScrapingChance(in Drive drive, in Drive before)
    {
        if (drive.IsLive || !drive.Instruction.IsCoast)
        {
            return 0;
        }

        double topMps = Ceiling.TopAt(drive.DistanceM);
        double spareMps = Math.Max(topMps + _tuning.MetMps - drive.SpeedMps, 0);
        bool scrapes = spareMps < Handling.Traits.WanderMps && topMps < Ceiling.TopAt(before.DistanceM);
        return scrapes ? _tuning.ScrapingChance * (1 - spareMps / Handling.Traits.WanderMps) : 0;
    }

    /// <summary>A braking by choice never ends under the speed that a climb or a timing point needs.</summary>
    private Instruction GoGentlyTo(double targetMps, in Drive drive)
    {
        Instruction wanted = GoTo(targetMps, drive, _tuning.GentleBrakeShare);
        if (wanted.Kind != InstructionKind.Slow)
        {
            return wanted;
        }

        double endM = Math.Min(wanted.ByM, Motion.EndM);
        Drive slowed = Motion.Place(new TrainState(endM, targetMps, 0), wanted);
        double floorMps = Units.NearestWholeKmh(Dynamics.Speed(Motion.Stretches[slowed.Stretch].FloorAt(endM)));
        return targetMps < floorMps ? GoTo(Math.Min(floorMps, TopFor(drive)), drive, _tuning.GentleBrakeShare) : wanted;
    }

    private Instruction GoTo(double targetMps, in Drive drive, double brakeShare)
    {
        if (drive.SpeedMps <= targetMps + _tuning.NearTargetMps)
        {
            return Instruction.Speed(targetMps);
        }

        double lengthM = Braking.Service.LengthM(drive.SpeedMps, targetMps, Motion.Stretches[drive.Stretch].Terrain);
        return Instruction.Slow(targetMps, drive.DistanceM + lengthM / brakeShare);
    }

    /// <summary>A train that is only over the margin is left to settle.</summary>
    private bool IsOverLimit(in Drive drive) =>
        drive.SpeedMps > drive.Instruction.TargetMps + _tuning.NearTargetMps
        && drive.SpeedMps > Ceiling.TopAt(drive.DistanceM + Handling.DoubtM) + _tuning.NearTargetMps;

    private bool RollsUpTo(double topMps, in Drive drive, double lateM)
    {
        double mostMps = MostRollingMps(topMps, drive);
        double lateS = drive.IsLive ? Math.Max(_slackS, _tuning.CheckingRollS) : _slackS;
        if (drive.SpeedMps + SteepestMps2 * lateS < mostMps)
        {
            return false;
        }

        // The slope may steepen while a slow driver has not acted yet.
        double gainMps2 = Motion.AccelerationMps2(drive);
        double laterMps2 = Motion.AccelerationMps2(Effort.Coast, lateM, drive.SpeedMps);
        double lateMps = drive.SpeedMps + lateS * Math.Max(gainMps2, (gainMps2 + laterMps2) / 2);
        return Math.Max(gainMps2, lateMps - drive.SpeedMps) > 0 && lateMps > mostMps;
    }

    /// <summary>The reserve under the limit is given up in steps: as a coast is chosen, and as it is shown.</summary>
    private double MostRollingMps(double topMps, in Drive drive)
    {
        double plannedMps = topMps - _tuning.RollingReserveMps2 * _slackS;
        double shownMps = topMps + _tuning.RollingMarginShare * Section.Rules.LimitMarginMps;
        if (!drive.IsLive)
        {
            return plannedMps;
        }

        return drive.Instructions == 0 ? shownMps : (plannedMps + shownMps) / 2;
    }

    /// <summary>Power for a train that is under the speed it needs.</summary>
    private Instruction? FindPush(in Drive drive, double topMps)
    {
        double floor = Motion.Stretches[drive.Stretch].FloorAt(drive.DistanceM);
        Instruction present = drive.Instruction;
        if (Dynamics.Kinetic(drive.SpeedMps) >= floor || present.IsStop)
        {
            return null;
        }

        double slowestMps = Section.Rules.MinSpeedMps;
        bool needsMomentum = floor > Dynamics.Kinetic(slowestMps + _tuning.MetMps);
        if (!needsMomentum)
        {
            double creepMps = Units.NearestWholeKmh(slowestMps + _tuning.DistinctMps);
            return present.IsCoast ? Instruction.Speed(Math.Min(creepMps, topMps)) : null;
        }

        bool pushesAlready =
            !present.IsCoast && (Dynamics.Kinetic(present.TargetMps) >= floor || present.TargetMps >= topMps);
        return pushesAlready ? null : Instruction.Speed(topMps);
    }
}
