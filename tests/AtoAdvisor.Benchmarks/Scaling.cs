using System.Diagnostics;
using AtoAdvisor.Formats.Tracks;

namespace AtoAdvisor.Benchmarks;

/// <summary>
/// The whole <c>ato plan</c> on a 2,000 km line against a tenth of it, and <c>ato replay</c> on a day's log.
/// </summary>
internal static class Scaling
{
    private const string Train = "config/trains/demo-emu.json";

    public static void Run(string ato)
    {
        DirectoryInfo folder = Directory.CreateTempSubdirectory("ato-bench-");
        foreach (int tenths in new[] { 1, 10 })
        {
            Random random = new(1);
            string path = Path.Combine(folder.FullName, "line.json");
            File.WriteAllText(
                path,
                TrackOutput.Json(
                    new Track
                    {
                        Stops =
                        [
                            .. Enumerable
                                .Range(0, 30 * tenths)
                                .Select(i => new Stop($"S{i}", Math.Round(200e3 * tenths * i / (30 * tenths - 1)))),
                        ],
                        SpeedLimitsMps = new StepProfile(
                            Enumerable.Range(0, 50 * tenths).Select(i => new Step(4000 * i, 22 + random.Next(12)))
                        ),
                        Slopes = new StepProfile(
                            Enumerable
                                .Range(0, 2000 * tenths)
                                .Select(i => new Step(100 * i, 0.02 * (random.NextDouble() - 0.5)))
                        ),
                    }
                )
            );
            string output = Time(
                $"{200 * tenths} km",
                ato,
                "plan",
                "--track",
                path,
                "--train",
                Train,
                "--supplement",
                "10",
                "--repeat",
                "3",
                "--json"
            );
            Console.WriteLine(
                "  of which one solve: "
                    + $"{System.Text.Json.JsonElement.Parse(output).GetProperty("solve_ms").GetDouble():F0} ms"
            );
        }

        string log = Path.Combine(folder.FullName, "day.csv");
        using (StreamWriter rows = new(log))
        {
            rows.WriteLine("time,position_m,speed_kmh,line_voltage_v,line_current_a");
            HilSim.Scenarios.Scenario day = ValleyDay.Scenario();
            Core.Estimation.Sample? before = null;
            new HilSim.Simulation(day, new HilSim.Links.DirectLink(new(day.Track, day.Train, day.Timetable)))
            {
                Sampled = Write,
            }.Run();

            // The simulator samples at 5 Hz, so a row goes between each two. None lies halfway between the train's
            // ends.
            void Write(Core.Estimation.Sample now)
            {
                bool changesEnds = Math.Abs(now.PositionM - before?.PositionM ?? 0) > day.Train.LengthM / 2;
                foreach (
                    Core.Estimation.Sample other in before is { } last && !changesEnds ? new[] { last, now } : [now]
                )
                {
                    rows.WriteLine(
                        $"{Formats.Input.TimeText.Write((now.TimeS + other.TimeS) / 2)},"
                            + $"{(now.PositionM + other.PositionM) / 2:F2},{1.8 * (now.SpeedMps + other.SpeedMps):F2},"
                            + $"{now.LineVoltageV:F1},{(now.LinePowerW + other.LinePowerW) / 2 / now.LineVoltageV:F1}"
                    );
                }

                before = now;
            }
        }

        Time(
            $"A log of {File.ReadLines(log).Count() - 1} rows",
            ato,
            "replay",
            log,
            "--track",
            "config/tracks/valley-line.json",
            "--train",
            Train,
            "--json"
        );
        folder.Delete(recursive: true);
    }

    public static string Time(string what, string program, params string[] arguments)
    {
        (long began, long peakBytes) = (Stopwatch.GetTimestamp(), 0);
        using Process process = Process.Start(
            new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true }
        )!;
        Task<string> output = process.StandardOutput.ReadToEndAsync();
        while (!process.WaitForExit(10))
        {
            try
            {
                process.Refresh();
                peakBytes = Math.Max(peakBytes, process.PeakWorkingSet64);
            }
            catch (InvalidOperationException)
            {
                // It has just ended.
            }
        }

        Console.WriteLine(
            $"{what}: {Stopwatch.GetElapsedTime(began).TotalSeconds:F2} s, {peakBytes / 1e6:F0} MB, "
                + $"exit status {process.ExitCode}"
        );
        return output.Result;
    }
}
