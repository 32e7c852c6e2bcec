namespace AtoAdvisor.Core.Journeys;

/// <summary>Names one run of a network's trip.</summary>
/// <param name="Date">Its service day.</param>
/// <param name="StartS">Its departure in the seconds of that day. A trip that runs by frequency has several.</param>
public sealed record TripKey(string Line, string Id, DateOnly Date, int StartS);

/// <summary>The trip that a vehicle on a network is on.</summary>
/// <param name="IsSure">Otherwise it is only the likeliest so far.</param>
/// <param name="DutyId">The duty command that was in force when the vehicle took it up.</param>
public sealed record WorkedTrip(TripKey Key, bool IsSure, string? DutyId);
