using AtoAdvisor.Benchmarks;
using BenchmarkDotNet.Running;

// Run from the checkout's root. ATO is a published executable.
switch (args)
{
    case ["planners", .. string[] rest]:
        BenchmarkSwitcher
            .FromTypes([typeof(PlannerBenchmarks)])
            .RunAll(args: ["--inProcess", "--job", "short", .. rest]);
        break;
    case ["replans"]:
        ReplanTimes.Run();
        break;
    case ["campaign", string count] when int.TryParse(count, out int replans):
        ReplanCampaign.Run(replans);
        break;
    case ["cab"]:
        CabFigures.Run();
        break;
    case ["savings"]:
        Savings.Run();
        break;
    case ["scaling", string ato]:
        Scaling.Run(ato);
        break;
    case ["imports", string ato]:
        LargeImports.Run(ato);
        LargeNetwork.Import(ato);
        break;
    case ["service", string ato]:
        await ServiceFigures.OnLineAsync(ato);
        break;
    case ["network", string ato]:
        await ServiceFigures.OnNetworkAsync(ato, LargeNetwork.Provide(ato));
        break;
    case ["day", string ato]:
        await WorkingDay.RunAsync(ato, LargeNetwork.Provide(ato));
        break;
    case ["kills", string ato, string count] when int.TryParse(count, out int kills):
        return await Kills.RunAsync(ato, kills);
    case ["fleet", string ato, string broker] when int.TryParse(broker, out int port):
        await LargeFleet.RunAsync(ato, port);
        break;
    case ["trials", string count, string fleet]
        when int.TryParse(count, out int trials) && int.TryParse(fleet, out int vehicles):
        TrialCoverage.Run(trials, vehicles);
        break;
    case ["report", string ato]:
        LargeReport.Run(ato);
        break;
    default:
        Console.WriteLine(
            "Usage: planners | replans | campaign COUNT "
                + "| cab | savings | scaling ATO | imports ATO | service ATO | network ATO | day ATO "
                + "| kills ATO COUNT | fleet ATO PORT | trials COUNT VEHICLES | report ATO"
        );
        return 2;
}

return 0;
