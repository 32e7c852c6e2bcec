namespace AtoAdvisor.Core.Duties;

/// <summary>Which trip a vehicle is on. <see cref="DutyTransitions"/> leads from one state to the next.</summary>
internal abstract record DutyState
{
    private DutyState() { }

    /// <summary>It is on none that is known.</summary>
    /// <param name="Why">For the driver.</param>
    public sealed record Idle(string Why) : DutyState;

    /// <summary>It fits one trip or several, and nobody has said which it is on.</summary>
    /// <param name="Candidates">The likeliest first.</param>
    /// <param name="HasLeft">
    /// Until the vehicle moves, any trip may yet become the likeliest. Then they only get fewer.
    /// </param>
    public sealed record Guessing(IReadOnlyList<Candidate> Candidates, bool HasLeft) : DutyState
    {
        public TripFit[] Fits => [.. Candidates.Select(candidate => candidate.Fit)];
    }

    /// <summary>It is on a trip, or waits to begin it.</summary>
    /// <param name="MovedS">When it last moved on it, or took it up.</param>
    public sealed record Working(DatedTrip Trip, double MovedS) : DutyState
    {
        /// <summary>It has been seen beyond the first stop.</summary>
        public bool HasBegun { get; init; }

        /// <summary>Where it was found on the trip, if it was.</summary>
        public TripFit? Found { get; init; }
    }

    /// <summary>It has come to the end of a trip.</summary>
    /// <param name="IsSure">Otherwise that may have been another trip, of another block.</param>
    public sealed record Arrived(DatedTrip Trip, double AtS, bool IsSure) : DutyState;
}

/// <param name="FittedS">When it last did fit.</param>
internal readonly record struct Candidate(TripFit Fit, double FittedS);
