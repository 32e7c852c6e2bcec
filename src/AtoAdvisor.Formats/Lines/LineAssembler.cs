using AtoAdvisor.Core.Journeys;
using AtoAdvisor.Core.Model;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.Formats.Timetables;
using AtoAdvisor.Formats.Tracks;

namespace AtoAdvisor.Formats.Lines;

/// <param name="KnownGradientShare">Of the length.</param>
internal sealed record AssembledLine(Track Track, Timetable? Timetable, double KnownGradientShare);

/// <summary>Fills what a draft lacks, says so, and has the result checked as any track file is.</summary>
/// <param name="givenLimitMps">For wherever the draft has none.</param>
internal sealed class LineAssembler(LineDraft draft, double? givenLimitMps, Action<string> note)
{
    private const string Place = "The imported line";
    private const int LongestName = Limits.NameChars - 10;
    private readonly TrackBuilder _track = new(Place);

    private double FirstM => draft.Stops[0].PositionM;

    private double LastM => draft.Stops[^1].PositionM;

    public AssembledLine Build()
    {
        if (draft.Stops.Count < 2)
        {
            throw new InputException(
                $"'{Spelling.Shorten(draft.Name)}' has fewer than two stops, so it makes no line."
            );
        }

        AddStops();
        double assumedShare = AddLimits();
        double knownSlopeShare = AddSlopes();
        AddCurves();
        Stretches
            .Lowest(draft.TunnelsM2)
            .ForEach(tunnel => _track.AddTunnel(Place, tunnel.FromM, tunnel.ToM, tunnel.Value));
        Stretches
            .Lowest(draft.NeutralSections.Select(section => new Stretch(section.FromM, section.ToM, 0)))
            .ForEach(section => _track.AddNeutralSection(Place, section.FromM, section.ToM));
        draft.Coordinates.ForEach(point =>
            _track.AddCoordinate(Place, point.PositionM, point.LatitudeDeg, point.LongitudeDeg)
        );
        draft.Assumptions.ForEach(note);
        Track track = _track.Build(Cut(draft.Name), Math.Round(draft.AltitudeM, 1), note) with
        {
            Provenance = new Provenance(draft.Sources, draft.Assumptions, assumedShare),
        };
        return new AssembledLine(track, draft.Calls.Count > 0 ? TimetableOn(track) : null, knownSlopeShare);
    }

    private static string Cut(string name)
    {
        string clean = Spelling.Printable(name).Trim();
        return clean.Length > LongestName ? Spelling.Printable(clean.AsSpan(0, LongestName)) : clean;
    }

    private static string Percent(double share) => $"{ProvenanceText.WholePercent(share)}%";

    /// <summary>A name that comes again, as on a loop, gets a number.</summary>
    private void AddStops()
    {
        HashSet<string> taken = [];
        foreach ((int index, Stop stop) in draft.Stops.Index())
        {
            string own = Cut(stop.Name) is { Length: > 0 } given ? given : $"Stop {index + 1}";
            string name = own;
            for (int visit = 2; !taken.Add(name); visit++)
            {
                name = $"{own} ({visit})";
            }

            _track.AddStop(Place, name, stop.PositionM);
        }
    }

    /// <returns>The share of the line on which they are assumed.</returns>
    private double AddLimits()
    {
        AssumedLimits assumed = new(draft, givenLimitMps, note);
        double share = AddLimits(Direction.Along, draft.LimitsMps, assumed);
        if (draft.LimitsAgainstMps.Count > 0)
        {
            share = Math.Max(share, AddLimits(Direction.Against, draft.LimitsAgainstMps, assumed));
        }

        if (share > 0)
        {
            draft.Assumptions.Add($"No source has a speed limit for {Percent(share)} of the line. {assumed.Explain()}");
        }

        return share;
    }

    private double AddLimits(Direction direction, List<Stretch> limitsMps, AssumedLimits assumed)
    {
        List<Stretch> known = Stretches.Lowest(limitsMps);
        List<Stretch> filled = assumed.Fill(known, FirstM, LastM);
        foreach (Stretch limit in Stretches.Lowest([.. filled, .. draft.RestrictionsMps]).Where(IsOnLine))
        {
            _track.AddLimit(Place, direction, Math.Max(limit.FromM, FirstM), limit.Value);
        }

        return Stretches.OpenShare(known, FirstM, LastM);
    }

    private bool IsOnLine(Stretch stretch) => stretch.ToM > FirstM && stretch.FromM < LastM;

    /// <returns>The share of the line on which they are known.</returns>
    private double AddSlopes()
    {
        List<Stretch> given = Stretches.Lowest(draft.Slopes);
        Extent[] gaps = [.. Stretches.Gaps(given, FirstM, LastM)];
        foreach (
            Stretch slope in Stretches
                .Lowest([.. given, .. gaps.Select(gap => new Stretch(gap.FromM, gap.ToM, 0))])
                .Where(IsOnLine)
        )
        {
            _track.AddSlope(Place, Math.Max(slope.FromM, FirstM), slope.Value);
        }

        if (gaps.Length > 0)
        {
            draft.Assumptions.Add(
                $"No source has gradients for {Percent(Stretches.OpenShare(given, FirstM, LastM))} of the line. "
                    + "It is taken to be level there."
            );
        }

        IEnumerable<Stretch> unknown = gaps.Concat(draft.GuessedSlopes)
            .Select(part => new Stretch(part.FromM, part.ToM, 0));
        return Stretches.OpenShare(Stretches.Lowest(unknown), FirstM, LastM);
    }

    /// <summary>A track's first and last curves hold beyond their ends, so straight ones lead to the end stops.</summary>
    private void AddCurves()
    {
        if (draft.Curves is [var first, ..] && first.FromM > FirstM)
        {
            _track.AddStraight(Place, FirstM, first.FromM);
        }

        draft.Curves.ForEach(curve =>
            _track.AddCurve(Place, curve.FromM, curve.ToM, 1 / curve.StartCurvature, 1 / curve.EndCurvature)
        );
        if (draft.Curves is [.., var last] && last.ToM < LastM)
        {
            _track.AddStraight(Place, last.ToM, LastM);
        }
    }

    private Timetable TimetableOn(Track track)
    {
        Dictionary<double, string> names = track.Stops.ToDictionary(stop => stop.PositionM, stop => stop.Name);
        TimetableBuilder timetable = new("The imported timetable", track, TimeZoneInfo.Utc);
        foreach (TimetableRow row in draft.Calls)
        {
            timetable.Add(
                $"The imported call at {Cut(row.Name)}",
                row.IsStop ? row with { Name = names[row.PositionM] } : row
            );
        }

        return timetable.Build();
    }
}
