namespace AtoAdvisor.Core.Planning;

public readonly record struct TrainState(double DistanceM, double SpeedMps, double TimeS);
