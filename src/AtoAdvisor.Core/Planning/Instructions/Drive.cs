namespace AtoAdvisor.Core.Planning.Instructions;

/// <summary>A train on its way under an instruction, and what its run has cost so far.</summary>
internal struct Drive
{
    public double DistanceM;
    public double SpeedMps;
    public double TimeS;
    public double EnergyJPerKg;
    public Instruction Instruction;

    /// <summary>When the instruction took effect.</summary>
    public double SinceS;

    /// <summary>Until then, only safety may change the instruction.</summary>
    public double HeldUntilS;

    /// <summary>Until then, it is not told to coast.</summary>
    public double SettledS;

    public int Stretch;
    public int Instructions;

    /// <summary>
    /// The instructions that were replaced too soon. One that just falls short counts as a part of one.
    /// </summary>
    public double Brief;

    /// <summary>
    /// The run follows a sequence in use. It may use the margin under a limit, which a new sequence keeps clear
    /// of, so that a train a little off its plan brings no new instruction.
    /// </summary>
    public bool IsLive;

    /// <summary>It has come to rest where it was not meant to.</summary>
    public bool IsStalled;

    public readonly TrainState State => new(DistanceM, SpeedMps, TimeS);

    public readonly bool IsWaitingToStart => SpeedMps == 0 && Instruction == Instruction.Stand;

    public readonly bool HasStopped => IsStalled || (SpeedMps == 0 && Instruction.IsStop);
}
