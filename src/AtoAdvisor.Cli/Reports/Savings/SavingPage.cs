using AtoAdvisor.Cli.Reports.Pages;
using AtoAdvisor.HilSim;
using AtoAdvisor.HilSim.Drivers;
using AtoAdvisor.HilSim.Savings;
using AtoAdvisor.Studies.Tradeoff;
using static AtoAdvisor.Cli.Reports.Savings.SavingTables;

namespace AtoAdvisor.Cli.Reports.Savings;

/// <summary>The page of a saving, for someone who decides on it.</summary>
/// <param name="better">Null where the timetable's time cannot be shared anew.</param>
internal sealed class SavingPage(SavingFindings found, BetterTimetable? better, Scale scale)
{
    private const int SectionsOfPlot = 8;
    private const int NamedMoves = 3;
    private readonly SavingTables _tables = new(found, scale);
    private readonly SavingCharts _charts = new(found, scale);

    private Saving Total => found.Total;

    public Report Build()
    {
        Tone tone = _tables.IsLoss ? Tone.Bad : Tone.Good;
        string title = $"What advice would {(_tables.IsLoss ? "cost" : "save")}: {_tables.Title}";
        Report report = new Report(title, _tables.Subtitle, [found.Study.Track])
            .Caution(found.TimingPointCaution)
            .Figures(
                new Figure($"{_tables.Outcome} on each trip", Share(Total.SavedJ, Total.Percent), tone),
                ($"Range of the saving over {Plural.Of(found.Study.Seeds, "driver")}", _tables.Spread),
                ("Arrivals on time", $"{Total.Count(Punctuality.Kept)} of {found.TimedArrivals}"),
                ("Instructions on each trip", Cell(ShownSaving.Sum(ShownSaving.Of(found.Sections)).Instructions, 1))
            )
            .Figures([.. _tables.Worth().Select(worth => new Figure(worth.Name, worth.Value, tone))])
            .Table("What it is measured against", _tables.Baselines(), Verdict());
        AddOtherAssumptions(report);
        report.Plot(
            "Where on the line it comes from",
            _charts.SavedSoFar(),
            "The saving so far, with the energy that each train holds as speed counted to its credit. "
                + "It rises where the steady driver brakes away what the advised one has not drawn."
        );
        if (found.Sections.Count > 1)
        {
            report.Plot("What each section saves", _charts.BySection(), Sources());
        }

        report
            .Table("Sections", _tables.Sections(), Timekeeping())
            .List(
                "Sections that cannot be kept",
                found.Tight.Select(section => $"{section}."),
                "They are run flat out."
            );
        if (found.Recorded is { } recorded)
        {
            report.Table(
                "Against your own runs",
                Recorded(recorded),
                $"The advice has {_tables.RecordedSummary}. Each was driven again by the advice, in the time that it "
                    + "took, and halted or slowed at the same checks. The recorded energy is "
                    + "worked out from the logged speeds with the same train."
            );
        }

        AddSpeeds(report);
        AddRetiming(report);
        SavingAssumptions assumed = new(found, scale);
        return report
            .List("What was assumed about the line", assumed.OfLine())
            .List("What was assumed about the train", assumed.OfTrain())
            .List("What was assumed about the drivers", assumed.OfDrivers())
            .List("Notes on the files", found.Warnings);
    }

    private void AddOtherAssumptions(Report report)
    {
        if (found.OtherHalts is { } other)
        {
            report.Table(
                "With halts and without",
                TrustTables.Halts(found, other),
                "A halt lasts 10 to 30 s, as at a traffic light. The advice knows of none, and the timetable is "
                    + "the same. Count the halts on your line, and give them as --halts."
            );
        }

        report.Table(
            "How far to trust it",
            TrustTables.Variations(found),
            "The first driver's trip again, with one thing changed in each row."
        );
    }

    private string Verdict()
    {
        string who = found.Study.Driver == DriverKind.Ato ? "an ATO that follows" : "a driver who follows";
        return $"In simulation, {who} the advice needs {Kwh(Math.Abs(Total.SavedJ))} kWh "
            + $"{(Total.SavedJ >= 0 ? "less" : "more")} than a driver who keeps the same times at steady speeds. "
            + "That is the fair comparison. Running flat out is shown only for scale, since it arrives early.";
    }

    private string Timekeeping() =>
        $"Means over the drivers. In all, {_tables.Punctuality}. On time is within "
        + $"{(found.Study.Driver == DriverKind.Ato ? 2 : 5)} s. "
        + "A section that falls so far that it needs no energy has no percentage.";

    private string Sources()
    {
        SectionSaving best = found.Sections.MaxBy(section => section.Saving.SavedJ)!;
        int losing = found.Sections.Count(section => section.Saving.SavedJ < 0);
        return "Each bar is a section. "
            + (best.Saving.SavedJ > 0 ? $"The most is saved from {best.From.Name} to {best.To.Name}. " : "")
            + (losing > 0 ? $"The advice needs more on {losing} of {found.Sections.Count}." : "");
    }

    private void AddSpeeds(Report report)
    {
        int plots = (int)Math.Ceiling((double)found.Sections.Count / SectionsOfPlot);
        int size = (int)Math.Ceiling((double)found.Sections.Count / plots);
        foreach (SectionSaving[] part in found.Sections.Chunk(size))
        {
            string note =
                part[0].Number == 1
                    ? "The first driver's three runs. Where the advised speed sinks slowly, the train coasts."
                    : "";
            report.Plot(
                $"Speed from {part[0].From.Name} to {part[^1].To.Name}",
                _charts.Speeds(part[0].Number - 1, part[^1].Number),
                note
            );
        }
    }

    private void AddRetiming(Report report)
    {
        const string Heading = "What moving seconds between sections would add";
        if (better is null)
        {
            report.Text(
                Heading,
                "This could not be worked out. It needs two sections or more, a fixed time at every stop, no timing "
                    + "points, and a total time that can be kept. "
                    + "Times that are left open are shared out by the advice itself."
            );
            return;
        }

        (SectionSaving Section, double ByS)[] moves =
        [
            .. found
                .Sections.Zip(
                    BetterTimetable.RunningTimesS(found.Timetable)!,
                    BetterTimetable.RunningTimesS(better.Timetable)!
                )
                .Select(each => (Section: each.First, ByS: Math.Round(each.Third - each.Second)))
                .Where(move => move.ByS != 0)
                .OrderBy(move => move.ByS),
        ];
        string gain = better.ExistingJ is { } existingJ
            ? $"would save about {Kwh(existingJ - better.BetterJ)} kWh more on each trip, "
                + "by the planner's reckoning for an ideal driver"
            : "would give a timetable that can be kept";

        // A timetable that was made up here is in no file for that command to read.
        string howToGet = found.SupplementPercent is null ? " 'ato tradeoff --timetable' writes that timetable." : "";
        string note = $"Sharing the same total time anew, with the same dwells, {gain}.{howToGet}";
        if (moves.Length == 0)
        {
            report.Text(Heading, "Nothing: the timetable already shares its time as well as the planner can.");
            return;
        }

        IEnumerable<string> largest = moves
            .TakeLast(NamedMoves)
            .Reverse()
            .Union(moves.Take(NamedMoves))
            .Select(move =>
                $"{move.Section.From.Name} to {move.Section.To.Name}: "
                + $"{Math.Abs(move.ByS)} s {(move.ByS > 0 ? "more" : "less")}."
            );
        report.List(Heading, largest, $"{note} These are its largest changes.");
    }
}
