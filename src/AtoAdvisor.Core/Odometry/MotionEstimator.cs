using AtoAdvisor.Core.Model;
using AtoAdvisor.Core.Odometry;

namespace AtoAdvisor.Core.Estimation;

/// <summary>
/// Fuses every sensor into one position and speed with their uncertainty, and rejects jumps. Samples come by rising
/// time.
/// </summary>
public sealed class MotionEstimator(Track track, IReadOnlyList<double>? markersM = null, double? wheelError = null)
{
    private const double StopSigmaM = 1.5;
    private readonly Odometer _odometer = new(track, train: null, markersM ?? [], wheelError, Tuning.Usual);

    public bool HasPosition => _odometer.HasPosition;

    /// <summary>The share by which the tachometer reads too much, as a worn wheel makes it.</summary>
    public double WheelError => _odometer.WheelError;

    /// <summary>Forgets all but the wheel, after a gap in which the train may have gone anywhere.</summary>
    public void Restart() => _odometer.Restart();

    /// <summary>Which way a standing train will leave. Positions that say otherwise overrule it.</summary>
    public void Expect(Direction direction) => _odometer.Expect(direction);

    /// <summary>The train is known to stand at a stop. That helps only where the sensors know less.</summary>
    public void StandsAt(double positionM, double sigmaM = StopSigmaM) => _odometer.StandsAt(positionM, sigmaM);

    /// <summary>Its position means nothing until <see cref="HasPosition"/>.</summary>
    public Motion Update(in Sample sample) => _odometer.Update(sample);
}
