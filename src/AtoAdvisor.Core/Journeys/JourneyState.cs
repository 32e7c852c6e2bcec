namespace AtoAdvisor.Core.Journeys;

/// <summary>
/// Where a train is in its journey. <see cref="JourneyTransitions"/> leads from one state to the next.
/// </summary>
internal abstract record JourneyState
{
    private JourneyState() { }

    /// <summary>It is not known, or the train is on no part of the journey.</summary>
    public sealed record Unlocated : JourneyState;

    /// <summary>
    /// It is drawing into its first platform, or coming up to the timing point at which the journey begins.
    /// </summary>
    public sealed record ApproachingOrigin : JourneyState;

    /// <param name="Call">
    /// Where the train stands, or which it left last. Each visit to a stop is a call of its own.
    /// </param>
    public abstract record AtOrAfter(int Call) : JourneyState;

    /// <summary>It waits at a stop. It may draw up or set back meanwhile.</summary>
    /// <param name="ArrivedS">Null if no minimum dwell is owed: at the origin, or where nobody saw the arrival.</param>
    /// <param name="StoodAtM">The distance at which it last stood still.</param>
    public sealed record Dwelling(int Call, double? ArrivedS, double StoodAtM) : AtOrAfter(Call)
    {
        public double DepartureS(Journey journey)
        {
            double scheduledS = journey.Calls[Call].Departure.EarliestS;
            return Math.Max(scheduledS, ArrivedS + journey.Calls[Call].MinDwellS ?? scheduledS);
        }
    }

    /// <summary>It is due to run, or does, towards the end of the section that begins at the call.</summary>
    /// <param name="Halt">When it stood a little short of the next stop.</param>
    public sealed record Running(int Call, TimeWindow? Halt = null) : AtOrAfter(Call)
    {
        /// <summary>A signal has brought it to a stand near its next stop.</summary>
        public bool IsWaiting { get; init; }
    }

    /// <summary>It has stopped at the last stop, or passed the last timing point.</summary>
    public sealed record Completed(int Call, double? ArrivedS) : AtOrAfter(Call);
}
