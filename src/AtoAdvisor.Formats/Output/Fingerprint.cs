using System.IO.Hashing;
using System.Runtime.InteropServices;
using AtoAdvisor.Core.Journeys;
using AtoAdvisor.Core.Model;
using AtoAdvisor.Formats.Tracks;

namespace AtoAdvisor.Formats.Output;

/// <summary>
/// Ties stored data to what it was made for. It covers the physics alone, so a file that is renamed or reformatted
/// keeps its fingerprint. Stored files depend on these exact sums: a new property may count only where it is set.
/// </summary>
public static class Fingerprint
{
    public static ulong Of(Track track, Train train) =>
        Hash([
            .. track.Stops.Select(stop => stop.PositionM),
            .. Steps(track.SpeedLimitsMps),
            .. Steps(track.Slopes),
            .. CurvesThatCount(track)
                .SelectMany(curve => new[] { curve.FromM, curve.ToM, curve.StartCurvature, curve.EndCurvature }),
            .. track.Tunnels.SelectMany(tunnel => new[] { tunnel.FromM, tunnel.ToM, tunnel.CrossSectionM2 }),
            .. track.NeutralSections.SelectMany(section => new[] { section.FromM, section.ToM }),
            train.MassKg,
            train.RotatingMassFactor,
            train.LengthM,
            train.MaxSpeedMps,
            train.MaxAccelerationMps2,
            train.MaxDecelerationMps2,
            .. Forces(train.Traction),
            .. Forces(train.RegenerativeBrake),
            train.FrictionBrakeN,
            train.Resistance.R0,
            train.Resistance.R1,
            train.Resistance.R2,
            train.CurveResistance,
            .. train.TunnelDrags.SelectMany(drag => new[] { drag.CrossSectionM2, drag.R2 }),
            train.TractionEfficiency,
            train.RegenerationEfficiency,
            .. track.SpeedLimitsAgainstMps is { } against ? Steps(against) : [],
            .. train.Receptivity < 1 ? [train.Receptivity] : Array.Empty<double>(),
        ]);

    /// <summary>
    /// Of what a learned model rests on in the train. Its forces, brakes, top speed and load may change.
    /// </summary>
    internal static ulong OfLearningBasis(Train train) =>
        Hash([
            train.RotatingMassFactor,
            train.Resistance.R0,
            train.Resistance.R1,
            train.Resistance.R2,
            train.TractionEfficiency,
            train.RegenerationEfficiency,
        ]);

    internal static ulong OfStops(Track track) => Hash([.. track.Stops.Select(stop => stop.PositionM)]);

    public static ulong Of(Timetable timetable) =>
        Hash([
            .. timetable.Rows.SelectMany(row =>
                (double[])
                    [
                        row.PositionM,
                        row.IsStop ? 1 : 0,
                        row.MinDwellS ?? -1,
                        row.MinSpeedMps,
                        row.MaxSpeedMps ?? -1,
                        .. new[]
                        {
                            row.EarliestArrival,
                            row.LatestArrival,
                            row.EarliestDeparture,
                            row.LatestDeparture,
                        }.SelectMany(time =>
                            new[]
                            {
                                time?.Date?.DayNumber ?? -1,
                                time?.ClockS + time?.AfterS ?? -1,
                                time?.OffsetMinutes ?? 1e4,
                            }
                        ),
                    ]
            ),
        ]);

    public static string Text(ulong fingerprint) => $"{fingerprint:x16}";

    /// <summary>Stored fingerprints do not count the short straight that leads into a workbook's first curve.</summary>
    private static IEnumerable<Curve> CurvesThatCount(Track track)
    {
        bool hasLeadIn =
            track.Curves is [{ StartCurvature: 0, EndCurvature: 0 } first, var next, ..]
            && first.FromM == next.FromM - TrackBuilder.CurveEndM;
        return track.Curves.Skip(hasLeadIn ? 1 : 0);
    }

    private static IEnumerable<double> Steps(StepProfile profile) =>
        profile.Steps.SelectMany(step => new[] { step.FromM, step.Value });

    private static double[] Forces(ForceEnvelope envelope) =>
        [
            envelope.MaxForceN,
            envelope.MaxPowerW,
            .. envelope.Curve.SelectMany(point => new[] { point.SpeedMps, point.ForceN }),
        ];

    // Single precision, so that the last bits of a unit's conversion make no difference.
    private static ulong Hash(double[] values) =>
        XxHash3.HashToUInt64(MemoryMarshal.AsBytes<float>([.. values.Select(value => (float)value + 0f)]));
}
