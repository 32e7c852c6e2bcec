using AtoAdvisor.Core.Model;

namespace AtoAdvisor.Core.Planning.Instructions;

/// <summary>
/// One section as it is driven by instructions. It moves a train on, gives the instructions that limits, stops and
/// climbs demand, and says when another may be given by choice. Searching, fitting and advising all go by these rules.
/// </summary>
internal sealed class DrivingModel
{
    private const double PrecisionM = 0.1;

    // No slope speeds up a coasting train faster than this.
    private const double SteepestMps2 = 0.7;
    private readonly Tuning _tuning;
    private readonly double _slackS;
    private readonly Route _cautious;

    /// <param name="section">Up to one stop or, without one, to its last timing point.</param>
    /// <param name="cautious">The same route, for the heaviest train that this may be.</param>
    /// <param name="haltM">Where the train must stand if a signal does not clear.</param>
    public DrivingModel(
        PlanningProblem section,
        Route cautious,
        Handling handling,
        double longestStretchM,
        Tuning tuning,
        double? haltM = null
    )
    {
        _tuning = tuning;
        _slackS = handling.SlackS;
        _cautious = cautious;
        Section = section;
        Handling = handling;
        Profile = new SpeedProfile(section, cautious, handling, tuning, haltM);
        Profile.AddStages();
        Stretch[] stretches = Stretches.Lay(section, cautious, Profile.Zones, longestStretchM, tuning);
        Motion = new InstructedMotion(section.Route.Train, stretches, tuning);
    }

    private DrivingModel(DrivingModel fine, double longestStretchM)
    {
        _tuning = fine._tuning;
        _slackS = fine._slackS;
        _cautious = fine._cautious;
        Section = fine.Section;
        Handling = fine.Handling;
        Profile = fine.Profile;
        Stretch[] stretches = Stretches.Lay(Section, _cautious, Profile.Zones, longestStretchM, _tuning);
        Motion = new InstructedMotion(Section.Route.Train, stretches, _tuning);
    }

    public PlanningProblem Section { get; }

    public Handling Handling { get; }

    public SpeedProfile Profile { get; }

    public InstructedMotion Motion { get; }

    /// <summary>How long an instruction is planned to last.</summary>
    public double HoldS => Section.Rules.MinHoldS + (Section.Rules.MinHoldS > 0 ? _tuning.HoldReserveS : 0);

    /// <summary>The same section in about so many stretches, for a quick and rough search.</summary>
    public DrivingModel Coarsened(int stretches) => new(this, (Motion.EndM - Section.Start.DistanceM) / stretches);

    /// <summary>Moves on by one step, which ends where a new instruction is demanded.</summary>
    /// <returns>Whether one was given.</returns>
    public bool Step(ref Drive drive, double untilM)
    {
        Drive before = drive;
        Motion.Step(ref drive, untilM);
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

    /// <summary>The instruction that must replace the present one here, if any.</summary>
    public Instruction? FindDemand(in Drive drive)
    {
        Instruction present = drive.Instruction;
        Prospect prospect = ProspectOf(drive);
        if (Profile.FindDue(prospect) is { } due)
        {
            BrakingTarget target = Profile.StageUnderWay(due, drive) ?? due;
            return target.Instruction == present ? null : target.Instruction;
        }

        // A position that is corrected backwards does not take back a target that was raised in time.
        double topMps = Profile.Zones.LowestTop(drive.DistanceM + Handling.DoubtM, prospect.LateM);
        if (present.BrakesAt(drive.DistanceM) && present.TargetMps <= topMps)
        {
            return null;
        }

        if (present.TargetMps > topMps || IsOverLimit(drive) || (present.IsCoast && RollsUpTo(topMps, drive, prospect)))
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
        Profile.Zones.LowestTop(drive.DistanceM, drive.DistanceM + _slackS * drive.SpeedMps);

    /// <summary>Gives an instruction by choice. A target under the train's speed becomes a braking.</summary>
    public void Choose(ref Drive drive, Instruction chosen)
    {
        // A driver is not told to brake to a speed that the plan never means to reach.
        bool isSlowing = drive.Instructions > 0 && drive.Instruction.BrakesAt(drive.DistanceM);
        drive.Brief += isSlowing && drive.SpeedMps > drive.Instruction.TargetMps + _tuning.HeadroomMps ? 1 : 0;
        if (chosen.IsStop && Profile.Stop is { } stop)
        {
            Give(ref drive, Profile.Steepest(drive.DistanceM, drive.SpeedMps, stop).Instruction);
        }
        else
        {
            Give(ref drive, chosen.IsCoast ? chosen : GoGentlyTo(chosen.TargetMps, drive));
        }
    }

    public void Give(ref Drive drive, Instruction instruction)
    {
        if (!instruction.IsLike(drive.Instruction, _tuning.DistinctMps))
        {
            // One that is replaced as it begins is never shown.
            double shortS =
                drive.TimeS > drive.SinceS || drive.Instructions > 0 ? HoldS - (drive.TimeS - drive.SinceS) : 0;
            drive.Brief += Math.Clamp(shortS / _tuning.HoldReserveS, 0, 1);
            drive.Instructions++;
            drive.SinceS = drive.TimeS;
            drive.HeldUntilS = drive.TimeS + HoldS;
        }

        drive.Instruction = instruction;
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
        double floorMps = Instruction.NearestWholeKmh(Dynamics.Speed(Motion.Stretches[slowed.Stretch].FloorAt(endM)));
        return targetMps < floorMps ? GoTo(Math.Min(floorMps, TopFor(drive)), drive, _tuning.GentleBrakeShare) : wanted;
    }

    private Instruction GoTo(double targetMps, in Drive drive, double brakeShare)
    {
        if (drive.SpeedMps <= targetMps + _tuning.NearTargetMps)
        {
            return Instruction.Speed(targetMps);
        }

        double rateMps2 =
            brakeShare * Profile.Service.RateMps2(drive.SpeedMps, Motion.Stretches[drive.Stretch].Terrain);
        double excess = Dynamics.Kinetic(drive.SpeedMps) - Dynamics.Kinetic(targetMps);
        return Instruction.Slow(targetMps, drive.DistanceM + excess / rateMps2);
    }

    private Prospect ProspectOf(in Drive drive)
    {
        double accelerationMps2 = Motion.AccelerationMps2(drive);
        double levelsAtMps = drive.Instruction.LevelsAtMps(drive.SpeedMps, accelerationMps2);
        return Prospect.After(_slackS, drive.State, accelerationMps2, levelsAtMps);
    }

    /// <summary>A train that is only over the margin is left to settle.</summary>
    private bool IsOverLimit(in Drive drive) =>
        drive.SpeedMps > drive.Instruction.TargetMps + _tuning.NearTargetMps
        && drive.SpeedMps > Profile.Zones.TopAt(drive.DistanceM + Handling.DoubtM) + _tuning.NearTargetMps;

    private bool RollsUpTo(double topMps, in Drive drive, in Prospect prospect)
    {
        double mostMps = MostRollingMps(topMps, drive);
        double lateS = drive.IsLive ? Math.Max(_slackS, _tuning.CheckingRollS) : _slackS;
        if (drive.SpeedMps + SteepestMps2 * lateS < mostMps)
        {
            return false;
        }

        // The slope may steepen while a slow driver has not acted yet.
        double gainMps2 = Motion.AccelerationMps2(drive);
        double laterMps2 = Motion.CoastingMps2(prospect.LateM, drive.SpeedMps);
        double lateMps = drive.SpeedMps + lateS * Math.Max(gainMps2, (gainMps2 + laterMps2) / 2);
        return Math.Max(gainMps2, lateMps - drive.SpeedMps) > 0 && lateMps > mostMps;
    }

    /// <summary>The reserve under the limit is given up in steps: as a coast is chosen, and as it is shown.</summary>
    private double MostRollingMps(double topMps, in Drive drive)
    {
        double plannedMps = topMps - _tuning.RollingReserveMps2 * _slackS;
        double shownMps = topMps + Section.Rules.LimitMarginMps;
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
            double creepMps = Instruction.NearestWholeKmh(slowestMps + _tuning.DistinctMps);
            return present.IsCoast ? Instruction.Speed(Math.Min(creepMps, topMps)) : null;
        }

        bool pushesAlready =
            !present.IsCoast && (Dynamics.Kinetic(present.TargetMps) >= floor || present.TargetMps >= topMps);
        return pushesAlready ? null : Instruction.Speed(topMps);
    }
}
