using AtoAdvisor.Core.Estimation;
using AtoAdvisor.Core.Model;
using AtoAdvisor.Core.Planning;

namespace AtoAdvisor.Studies.Analysis;

internal static class Obedience
{
    private const double SameRegimeMps2 = 0.08;
    private const double SameSpeedMps = 1;

    /// <summary>Whether a train, at a distance along its route, does what the advice says.</summary>
    public static bool Follows(Regime regime, double targetMps, in Motion motion, Route route, double distanceM)
    {
        double resistanceN = route.ResistanceN(distanceM - 1, distanceM, motion.SpeedMps);
        double effortMps2 = motion.AccelerationMps2 + resistanceN / route.Train.InertiaKg;
        bool isAtTarget = Math.Abs(motion.SpeedMps - targetMps) < SameSpeedMps;
        return regime switch
        {
            Regime.Power => effortMps2 > SameRegimeMps2 || isAtTarget,
            Regime.Cruise => isAtTarget,
            Regime.Coast => Math.Abs(effortMps2) <= SameRegimeMps2,
            _ => effortMps2 < -SameRegimeMps2 || isAtTarget,
        };
    }
}
