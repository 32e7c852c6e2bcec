using System.Diagnostics;
using AtoAdvisor.Core.Estimation;
using AtoAdvisor.Core.Journeys;
using AtoAdvisor.HilSim;
using AtoAdvisor.HilSim.Scenarios;

namespace AtoAdvisor.Benchmarks;

/// <summary>How soon the service advises, and what it takes at 10 Hz: on one line, and on a large network.</summary>
internal static class ServiceFigures
{
    private const int Starts = 7;
    private const double StandsForS = 30;

    // The first 30 s, with the compiler and the tables, are left out.
    private const double MeasuredFromS = 50;
    private const double MeasuredUntilS = 170;

    // The simulator's 5 Hz at twice real time are 10 samples a second.
    private const double Speed = 2;

    public static async Task OnLineAsync(string ato)
    {
        Scenario valley = ScenarioFile.Read("hil-sim/stories/on-time.json", TimeZoneInfo.Utc);
        string[] line = ["--config", "config/service.json", "--driver", "ato"];
        Sample standing = new(valley.Timetable.Near(Timetable.AnyDayS).DepartureS - StandsForS)
        {
            PositionM = 0,
            SpeedMps = 0,
        };
        List<double> startsS = [];
        for (int start = 0; start < Starts; start++)
        {
            await using ServiceProcess fresh = await ServiceProcess.CreateAsync(SensorKind.Pato);
            startsS.Add(await fresh.TimeFirstAdviceAsync(ato, line, standing));
        }

        Console.WriteLine($"Process start to first advice in s: {Spread.Of(startsS)}");
        await using ServiceProcess rig = await ServiceProcess.CreateAsync(SensorKind.Pato);
        rig.Start(ato, line);
        await MeasureAsync(rig, valley);
    }

    public static async Task OnNetworkAsync(string ato, string folder)
    {
        Block block = WorkingDay.On(folder);
        string[] network = WorkingDay.Arguments(block);
        GnssFix hub = new(LargeNetwork.FirstHub.LatitudeDeg, LargeNetwork.FirstHub.LongitudeDeg);
        Sample standing = new(LargeNetwork.DepartureS - StandsForS) { Gnss = hub, GnssSpeedMps = 0 };
        List<double> recognisedS = [];
        List<double> resumedS = [];
        List<double> peaksMb = [];
        for (int start = 0; start < Starts; start++)
        {
            await using ServiceProcess fresh = await ServiceProcess.CreateAsync(SensorKind.Nmea);
            recognisedS.Add(await fresh.TimeFirstAdviceAsync(ato, network, standing));
            await Task.Run(() => block.Announce(fresh));
            await Task.Delay(TimeSpan.FromSeconds(1));
            fresh.Service.Refresh();
            peaksMb.Add(fresh.Service.PeakWorkingSet64 / 1e6);
            await fresh.KillAsync();
            resumedS.Add(await fresh.TimeFirstAdviceAsync(ato, network, standing with { TimeS = standing.TimeS + 10 }));
        }

        Console.WriteLine(
            $"Process start to first advice in s, with no duty where 20 lines meet: {Spread.Of(recognisedS)}"
        );
        Console.WriteLine($"Peak memory by then, and after a duty, in MB: {Spread.Of(peaksMb, "F0")}");
        Console.WriteLine($"Process start to first advice in s, with a stored duty: {Spread.Of(resumedS)}");
        await using ServiceProcess rig = await ServiceProcess.CreateAsync(SensorKind.Nmea);
        rig.Start(ato, network);
        await Task.Run(() => block.Announce(rig));
        await MeasureAsync(rig, block.Trips[0]);
    }

    private static async Task MeasureAsync(ServiceProcess rig, Scenario scenario)
    {
        TimeSpan cpu = default;
        long since = 0;
        bool isEnough = false;
        await Task.Run(() =>
            new Simulation(scenario, rig)
            {
                Speed = Speed,
                Watcher = Watch,
                IsGivenUp = () => isEnough,
            }.Run()
        );
        rig.Service.Refresh();
        Console.WriteLine($"Serial in to advice out in ms, re-plans included: {Spread.Of(rig.LatenciesMs)}");
        Console.WriteLine(
            $"At 10 Hz: {rig.Service.WorkingSet64 / 1e6:F0} MB (peak {rig.Service.PeakWorkingSet64 / 1e6:F0}), "
                + $"{(rig.Service.TotalProcessorTime - cpu) / Stopwatch.GetElapsedTime(since):P2} of a core"
        );

        void Watch(TracePoint point, HilSim.Drivers.SeenAdvice? _)
        {
            if (since == 0 && point.TimeS > MeasuredFromS)
            {
                rig.LatenciesMs.Clear();
                cpu = rig.Service.TotalProcessorTime;
                since = Stopwatch.GetTimestamp();
            }

            isEnough = point.TimeS > MeasuredUntilS;
        }
    }
}
