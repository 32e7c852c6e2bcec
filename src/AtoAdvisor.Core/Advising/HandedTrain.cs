using AtoAdvisor.Core.Model;
using AtoAdvisor.Core.Planning;

namespace AtoAdvisor.Core.Advising;

/// <summary>What one advisor tells the next of a train that it has followed up to now.</summary>
/// <param name="PositionM">The front's, on the track of the advisor that holds this.</param>
public sealed record HandedTrain(double TimeS, double PositionM, double PositionSigmaM, Direction Direction)
{
    public double SpeedMps { get; init; }

    public double SpeedSigmaMps { get; init; }

    /// <summary>Readings have borne the position out.</summary>
    public bool IsConfirmed { get; init; }

    /// <summary>The way that the cab faces, if that is known.</summary>
    public Direction? Facing { get; init; }

    public bool IsSensorAtRear { get; init; }

    public ShownInstruction? Shown { get; init; }
}

/// <summary>The instruction on the display, in terms that hold on any line.</summary>
/// <param name="TargetMps">Null for coasting.</param>
/// <param name="BrakingEndsInM">Null unless it is a braking to a place.</param>
/// <param name="SinceS">In Unix seconds.</param>
public sealed record ShownInstruction(Regime Regime, double? TargetMps, double? BrakingEndsInM, double SinceS);
