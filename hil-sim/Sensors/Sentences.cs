using System.Text;
using AtoAdvisor.Core.Estimation;

namespace AtoAdvisor.HilSim.Sensors;

/// <summary>Samples as the lines that a device would send.</summary>
public static class Sentences
{
    public static byte[] Pato(in Sample sample) =>
        Line(
            $"PATO,{sample.TimeS:F3},{sample.PositionM:F3},{sample.SpeedMps:F3},"
                + $"{sample.LineVoltageV:F1},{sample.LinePowerW / sample.LineVoltageV:F1}"
        );

    public static byte[] Nmea(in Sample sample)
    {
        DateTimeOffset time = DateTimeOffset.FromUnixTimeMilliseconds((long)Math.Round(sample.TimeS * 1e3));
        string place = sample.Gnss is { } fix
            ? $"{Angle(fix.LatitudeDeg, 2)},{(fix.LatitudeDeg < 0 ? 'S' : 'N')},"
                + $"{Angle(fix.LongitudeDeg, 3)},{(fix.LongitudeDeg < 0 ? 'W' : 'E')}"
            : ",,,";
        bool hasFix = sample.Gnss is not null;
        return
        [
            .. Line($"GNGGA,{time:HHmmss.fff},{place},{(hasFix ? "1,11,0.9" : "0,00,")},,M,,M,,"),
            .. Line(
                $"GNRMC,{time:HHmmss.fff},{(hasFix ? 'A' : 'V')},{place},"
                    + $"{sample.GnssSpeedMps * 3600 / 1852:F3},,{time:ddMMyy},,,{(hasFix ? 'A' : 'N')}"
            ),
        ];

        static string Angle(double degrees, int digits) =>
            Math.Round(Math.Abs(degrees) * 60, 6) is double minutes
                ? $"{((int)(minutes / 60)).ToString($"D{digits}", null)}{minutes % 60:00.000000}"
                : "";
    }

    public static byte[] Line(string body) =>
        Encoding.ASCII.GetBytes($"${body}*{body.Aggregate(0, (sum, next) => sum ^ next):X2}\r\n");
}
