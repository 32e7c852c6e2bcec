using AtoAdvisor.Core.Model;

namespace AtoAdvisor.Core.Commands;

/// <summary>How a train stands to the end of its authority at one sample, in the authority's direction.</summary>
/// <param name="BeyondM">Negative before the end.</param>
/// <param name="DoubtM">The train is surely past the end only beyond this.</param>
/// <param name="MovedM">By how much the estimate has moved since the last sample.</param>
/// <param name="IsJump">That is further than the train can have.</param>
internal readonly record struct AuthorityEvidence(double BeyondM, double DoubtM, double MovedM, bool IsJump)
{
    public double RanM => IsJump ? 0 : MovedM;

    public bool HasJumpedBackOverEnd => IsJump && BeyondM <= 0 && BeyondM - MovedM > 0;
}

/// <summary>
/// The end of an authority keeps its place and its direction, whatever the journey does. All transitions are in
/// <see cref="Next"/>.
/// </summary>
internal abstract record AuthorityState
{
    private AuthorityState() { }

    public AuthorityState Next(in AuthorityEvidence seen, Tuning tuning) =>
        this switch
        {
            Ahead ahead when seen.BeyondM > seen.DoubtM => new Passed(ahead.Direction, RunM: 0).Next(seen, tuning),
            Passed passed when seen.BeyondM <= 0 => new Ahead(passed.Direction),
            Passed passed when passed.RunAfterM(seen) >= tuning.LeftBehindM => new None(passed.Direction),
            Passed passed => passed with { RunM = passed.RunAfterM(seen) },

            // It was the estimate that had left the end behind, and not the train.
            None { Left: { } direction } when seen.HasJumpedBackOverEnd => new Ahead(direction),
            _ => this,
        };

    /// <summary>The train may run on.</summary>
    /// <param name="Left">The direction of the last end, if the train has left that behind.</param>
    public sealed record None(Direction? Left = null) : AuthorityState;

    /// <summary>It holds a train that runs this way.</summary>
    public sealed record Ahead(Direction Direction) : AuthorityState;

    /// <summary>The train is beyond it, and gets no advice.</summary>
    /// <param name="RunM">How much of the way beyond it was the train's own movement.</param>
    public sealed record Passed(Direction Direction, double RunM) : AuthorityState
    {
        public double RunAfterM(in AuthorityEvidence seen) => Math.Clamp(RunM + seen.RanM, 0, seen.BeyondM);
    }
}
