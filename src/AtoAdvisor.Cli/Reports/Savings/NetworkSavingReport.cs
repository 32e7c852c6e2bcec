using System.Text.Json;
using AtoAdvisor.Cli.Reports.Pages;
using AtoAdvisor.Core.Model;
using AtoAdvisor.Formats.Networks;
using AtoAdvisor.Formats.Output;
using AtoAdvisor.HilSim.Savings;
using static AtoAdvisor.Cli.Reports.Savings.SavingTables;

namespace AtoAdvisor.Cli.Reports.Savings;

/// <summary>A network's year: for the terminal, as JSON and as a page.</summary>
internal sealed class NetworkSavingReport(NetworkStudy study, NetworkSaving found, Worth worth, Scale scale)
{
    private const int PlottedRoutes = 12;
    private const int MostLabelChars = 48;

    // A network that needs less than this in a year is shown in kWh.
    private const double LeastInMwhKwh = 100_000;

    private NetworkCensus Census => study.Network;

    private YearFigures Year => found.Year;

    private (string Name, double Kwh, int Decimals) Unit =>
        Units.ToKwh(Year.SteadyJ) < LeastInMwhKwh ? ("kWh", 1, 0) : ("MWh", 1000, 1);

    private string Outcome => Year.SavedJ < 0 ? "Lost" : "Saved";

    public string Title => $"{Census.Network.Index.Name}, {study.Terms.Train.Name}";

    public Figure[] Figures()
    {
        Tone tone = Year.SavedJ < 0 ? Tone.Bad : Tone.Good;
        double savedKwh = Math.Abs(Units.ToKwh(Year.SavedJ));
        string percent = Year.Percent is { } known ? $" ({Cell(Math.Abs(known), 1)}%)" : "";
        List<Figure> figures = [new($"{Outcome} in a year", $"{savedKwh:N0} kWh{percent}", tone)];
        if (worth.Price is { } price)
        {
            figures.Add(new($"Money {Outcome.ToLowerInvariant()}, at {price} a kWh", $"{savedKwh * price:N0}", tone));
        }

        if (worth.Co2KgPerKwh is { } factor)
        {
            string name = $"CO₂ {(Year.SavedJ < 0 ? "added" : "saved")}, at {factor} kg a kWh";
            figures.Add(new(name, Co2(savedKwh * factor), tone));
        }

        return
        [
            .. figures,
            ("Trips in a year", $"{found.Routes.Sum(route => route.Route.TripsAYear):N0}"),
            ("Arrivals on time", $"{Cell(Share(Year.OnTime, Year), 0)}%"),
        ];
    }

    public TextTable Routes()
    {
        double[] steady = Column(year => year.SteadyJ);
        double[] saved = Column(year => year.SavedJ);
        IEnumerable<string[]> rows = found.Routes.Select(
            (route, i) => Row(NameOf(route.Route), [route], route.Year, steady[i], saved[i])
        );
        string far = $"1000 {scale.FarUnit}";
        return new TextTable(
            [
                "Route",
                "Trips",
                far,
                $"Steady {Unit.Name}",
                $"Advised {Unit.Name}",
                $"Saved {Unit.Name}",
                "Saved %",
                "On time %",
                "Too tight %",
            ],
            rows
        )
        {
            Footer = Row("All", found.Routes, Year, steady.Sum(), saved.Sum()),
            SavingColumns = [5, 6],
        };

        double[] Column(Func<YearFigures, double> energyJ) =>
            Rounding.Parts(
                found.Routes.Select(route => Units.ToKwh(energyJ(route.Year ?? default)) / Unit.Kwh),
                Unit.Decimals
            );
    }

    public Report Page()
    {
        string title = $"What advice would {(Year.SavedJ < 0 ? "cost" : "save")}: {Census.Network.Index.Name}";
        string subtitle = $"A year of {Plural.Of(found.Routes.Count, "route")}, with {study.Terms.Train.Name}";
        Report report = new Report(title, subtitle, lines: [])
            .Figures(Figures())
            .Caution(NetworkSummary.StudyWarning(Census.Lines));
        if (found.Routes.Count > 1)
        {
            string some = found.Routes.Count > PlottedRoutes ? $"These are the first {PlottedRoutes}. " : "";
            report.Plot("The routes, by their saving", ByRoute(), $"{some}Equipping them in this order pays soonest.");
        }

        return report
            .Table(
                "A year on each route",
                Routes(),
                "The saving is against a driver who keeps the same times at steady speeds. An arrival is too tight if "
                    + "this train cannot keep its time at all. It is then run flat out, and little can be saved."
            )
            .Failures("Trips that the train does not get through", found.Strandings)
            .List("What was assumed about the network", OfNetwork())
            .List("What was assumed about the train", SavingAssumptions.OfTrain(study.Terms, scale))
            .List("What was assumed about the drivers", OfDrivers())
            .List("Sources", Census.Lines.SelectMany(line => line.Provenance.Sources).Distinct());
    }

    public string Json() =>
        JsonOutput.Text(json =>
        {
            double savedKwh = Units.ToKwh(Year.SavedJ);
            Write(json, Year, found.Routes);
            json.WriteString("network_version", Census.Network.Version);
            json.WriteNumber("seeds", found.Drivers);
            json.Word("driver", study.Terms.Driver);
            json.Objects("routes", found.Routes, route =>
            {
                json.WriteString("route", route.Route.Name);
                json.WriteString("name", route.Route.LongName);
                Write(json, route.Year, [route]);
            });
            json.Nested("worth", () =>
            {
                json.Number("saved_kwh", savedKwh, 1);
                json.Number("money", savedKwh * worth.Price, 2);
                json.Number("co2_kg", savedKwh * worth.Co2KgPerKwh, 2);
            });
            json.Texts("strandings", found.Strandings);
            json.Texts(
                "assumptions",
                [.. OfNetwork(), .. SavingAssumptions.OfTrain(study.Terms, scale), .. OfDrivers()]
            );
        });

    private static void Write(Utf8JsonWriter json, YearFigures? year, IReadOnlyList<RouteSaving> routes)
    {
        json.Number("trips_a_year", routes.Sum(route => route.Route.TripsAYear), 0);
        json.Number("km_a_year", routes.Sum(route => route.Route.MetresAYear) / 1000, 0);
        json.Number("advised_kwh", year?.AdvisedJ / Units.JoulesPerKwh, 3);
        json.Number("steady_kwh", year?.SteadyJ / Units.JoulesPerKwh, 3);
        json.Number("flat_out_kwh", year?.FlatOutJ / Units.JoulesPerKwh, 3);
        json.Number("saved_kwh", year?.SavedJ / Units.JoulesPerKwh, 3);
        json.Number("saving_percent", year?.Percent, 2);
        json.Number("on_time_percent", Share(year?.OnTime, year), 1);
        json.Number("unkeepable_percent", Share(year?.Unkeepable, year), 1);
        json.WriteNumber("patterns", routes.Sum(RunningPatterns));
        json.WriteNumber("simulated_patterns", routes.Sum(route => route.Simulated));
    }

    private static int RunningPatterns(RouteSaving route) => route.Route.Patterns.Count(each => each.TripsAYear > 0);

    private static double? Share(double? arrivals, YearFigures? year) =>
        year?.Arrivals > 0 ? 100 * arrivals / year?.Arrivals : null;

    private static string NameOf(RouteCount route) =>
        route.LongName.Length == 0 || route.LongName == route.Name ? route.Name : $"{route.Name}: {route.LongName}";

    private string[] Row(
        string name,
        IReadOnlyList<RouteSaving> routes,
        YearFigures? year,
        double steady,
        double saved
    ) =>
        [
            name,
            Cell(routes.Sum(route => route.Route.TripsAYear), 0),
            Cell(scale.Far(routes.Sum(route => route.Route.MetresAYear)) / 1000, 1),
            Cell(year is null ? null : steady, Unit.Decimals),
            Cell(year is null ? null : steady - saved, Unit.Decimals),
            Cell(year is null ? null : saved, Unit.Decimals),
            Cell(year?.Percent, 1),
            Cell(Share(year?.OnTime, year), 0),
            Cell(Share(year?.Unkeepable, year), 0),
        ];

    private Chart ByRoute()
    {
        const double HalfBar = 0.4;
        Chart chart = new("Route", $"Saved in a year ({Unit.Name})");
        RouteSaving[] routes = [.. found.Routes.Take(PlottedRoutes)];
        foreach ((int rank, RouteSaving route) in routes.Index())
        {
            double saved = Units.ToKwh(route.Year?.SavedJ ?? 0) / Unit.Kwh;
            chart.Bar(rank - HalfBar, rank + HalfBar, saved, saved < 0 ? Chart.Red : Chart.Green);
        }

        // Long names would run into one another, and the table below has the same order.
        bool namesFit = routes.Sum(route => route.Route.Name.Length + 1) <= MostLabelChars;
        return chart.Ticks(
            routes.Select((route, rank) => ((double)rank, namesFit ? route.Route.Name : $"#{rank + 1}"))
        );
    }

    private IEnumerable<string> OfNetwork()
    {
        int days = Census.CountedDays;
        yield return $"The timetable is valid {NetworkSummary.Validity(Census.Network.Index)}. "
            + (
                days < NetworkCensus.YearDays
                    ? $"Its {Plural.Of(days, "day")} are scaled up to a year."
                    : "Its first 365 days are counted."
            );
        int patterns = found.Routes.Sum(RunningPatterns);
        int simulated = found.Routes.Sum(route => route.Simulated);
        yield return simulated == patterns
            ? $"Each of its {Plural.Of(patterns, "pattern")} of stops and times was simulated."
            : $"{simulated} of its {patterns} patterns of stops and times were simulated. They were drawn by how far they "
                + "run in a year, and stand for the others of their route by distance. --sample-km draws more.";
        int level = Census.Lines.Count(line => line.Slopes.Steps.All(step => step.Value == 0));
        if (level > 0)
        {
            yield return $"{level} of its {Plural.Of(Census.Lines.Count, "line")} have no gradients, and are taken to be level.";
        }

        yield return "One train works every trip. Runs to and from the depot are not counted.";
        yield return study.Terms.HaltsPerKm == 0
            ? "No signal, traffic light or delay holds a train up. Halts lessen the saving, and in the street may undo it: give them as --halts."
            : $"A train meets {study.Terms.HaltsPerKm:0.##} unplanned halts of 10 to 30 s in each km, whoever drives.";
    }

    private IEnumerable<string> OfDrivers() =>
        [
            $"All runs are simulated, each pattern with {Plural.Of(found.Drivers, "driver")} of its own.",
            .. SavingAssumptions.OfDriving(study.Terms),
        ];
}
