using AtoAdvisor.Core.Planning;

namespace AtoAdvisor.Core.Advising;

/// <summary>Where the advice leads the train to a stand before a signal.</summary>
/// <param name="DistanceM">Along the journey. It is the journey's end if the signal stands beyond that.</param>
/// <param name="Approach">The run up to there. Null once the train stands.</param>
public sealed record PlannedHalt(double DistanceM, Plan? Approach);
