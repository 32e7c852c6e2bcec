namespace AtoAdvisor.Core.Model;

/// <summary>
/// How a real drive differs from a constant efficiency. It has the file's only at full force and full power, and loses
/// more everywhere else. Planners leave it out; it counts where energy is held against a meter.
/// </summary>
/// <param name="FixedW">Lost whenever the drive pulls at all, mostly in the converter.</param>
/// <param name="FullForceW">Lost in the windings at full force. It goes with the square of the force.</param>
public readonly record struct DriveLosses(double FixedW, double FullForceW)
{
    /// <summary>Under this share of its full force, a drive counts as switched off.</summary>
    internal const double LeastLoad = 0.01;

    /// <summary>
    /// Gives what the line supplies beyond the constant efficiency, for a force in N and a speed in m/s.
    /// </summary>
    internal Func<double, double, double> ExtraW(Train train)
    {
        DriveLosses losses = this;
        double fullN = train.Traction.NewtonsAt(0);
        double atPeakShare = (FixedW + FullForceW) / train.PeakTractionW();
        return (forceN, speedMps) =>
        {
            double load = Math.Min(forceN / fullN, 1);
            return load < LeastLoad
                ? 0
                : losses.FixedW + losses.FullForceW * load * load - atPeakShare * forceN * speedMps;
        };
    }
}
