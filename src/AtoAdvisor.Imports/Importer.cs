using AtoAdvisor.Core.Model;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.Formats.Lines;
using AtoAdvisor.Formats.Networks;
using AtoAdvisor.Formats.Sfera;
using AtoAdvisor.Imports.Gtfs;
using AtoAdvisor.Imports.Heights;
using AtoAdvisor.Imports.Lines;
using AtoAdvisor.Imports.Networks;
using AtoAdvisor.Imports.Osm;
using AtoAdvisor.Imports.Osm.Reading;
using AtoAdvisor.Imports.Railtoolkit;
using AtoAdvisor.Imports.Sources;

namespace AtoAdvisor.Imports;

/// <summary>Makes a line, a timetable and a train from other people's formats. It reads local files only.</summary>
public sealed class Importer
{
    private readonly ImportRequest _request;
    private readonly Action<string> _note;
    private readonly Action<double> _progress;
    private readonly Workload _work;
    private readonly ILookup<SourceKind, string> _sources;

    /// <param name="note">Hears what was assumed, dropped or doubtful.</param>
    /// <param name="progress">Hears the share that has been read. It may end the import by throwing.</param>
    public Importer(ImportRequest request, Action<string> note, Action<double> progress)
    {
        _request = request;
        _note = note;
        _progress = progress;
        _work = new Workload(progress);
        _sources = request.Paths.Distinct().ToLookup(SourceKinds.Of);
    }

    private bool HasMap => _sources.Contains(SourceKind.Gtfs) || _sources.Contains(SourceKind.Osm);

    public ImportResult Run()
    {
        RefuseIdleOptions();
        RailtoolkitFiles toolkit = new(_sources[SourceKind.Railtoolkit], _note);
        SferaJourney? sfera = _sources.Contains(SourceKind.Sfera) ? new(_sources[SourceKind.Sfera], _note) : null;
        if (new[] { HasMap, toolkit.HasPath, sfera is not null }.Count(givesLine => givesLine) > 1)
        {
            throw new InputException(
                "The sources give more than one line. Only GTFS and OpenStreetMap combine into one; "
                    + "import the others apart."
            );
        }

        if (!HasMap && _sources.Contains(SourceKind.Heights))
        {
            throw new InputException("Heights need a line to be laid on them. Give GTFS or OpenStreetMap too.");
        }

        ImportResult result = HasMap ? FromMap() : new ImportResult { Line = Finish(toolkit.Path() ?? sfera?.Line()) };
        (Train Train, string Source)? train = toolkit.Train() ?? sfera?.Train();
        return result with { Train = train?.Train, TrainSource = train?.Source };
    }

    /// <summary>
    /// Writes every rail trip of a feed into a folder, with what a map and heights add to their lines.
    /// </summary>
    public ImportedNetwork RunAll(string folder)
    {
        // Reading takes about this share of the time, and laying the trips the rest.
        const double ReadingShare = 0.3;
        RefuseIdleOptions();
        bool hasOthers = _sources.Contains(SourceKind.Railtoolkit) || _sources.Contains(SourceKind.Sfera);
        if (!_sources.Contains(SourceKind.Gtfs) || hasOthers || _request is not { Trip: null, Relation: null })
        {
            throw new InputException(
                "--all takes a GTFS feed, with a map and heights if you have them, and no --trip or --relation."
            );
        }

        NetworkNotes notes = new();
        Workload reading = new(share => _progress(ReadingShare * share));
        using GtfsFeed feed = new(_sources[SourceKind.Gtfs].Single(), reading, note => notes.Add(note));
        using HeightMap heights = new(_sources[SourceKind.Heights]);
        OsmRailways? map = ReadMap(reading, note => notes.Add(note));
        NetworkMaker maker = new(feed, _request, notes);
        NetworkFolder? network = maker.Write(folder, map, heights, share =>
            _progress(double.Lerp(ReadingShare, 1, share))
        );
        if (network is null)
        {
            string when = _request.Date is { } date ? $" on {DayText.Of(date)}" : "";
            throw new InputException(
                feed.Path,
                $"has no rail trip{when} that can be used. {notes.LeftOut.FirstOrDefault()}".Trim()
            );
        }

        notes.All.ToList().ForEach(_note);
        return new ImportedNetwork(network, notes.LeftOut, maker.UsualTrain);
    }

    private OsmRailways? ReadMap(Workload work, Action<string> note) =>
        _sources.Contains(SourceKind.Osm)
            ? new OsmRailways(new Extracts([.. _sources[SourceKind.Osm]], work), note)
            : null;

    private MapBeside? Beside(GtfsTrip trip, OsmRailways? map) =>
        map is null
            ? null
            : new MapBeside(map, _request.Relation, [.. trip.Calls.Select(call => call.Stop.Point), .. trip.Shape]);

    private void RefuseIdleOptions()
    {
        if ((_request.Trip is not null || _request.Date is not null) && !_sources.Contains(SourceKind.Gtfs))
        {
            throw new InputException("--trip and --date choose from a GTFS feed, and no source is one.");
        }

        if (_request.Relation is not null && !_sources.Contains(SourceKind.Osm))
        {
            throw new InputException("--relation chooses from OpenStreetMap, and no source is that.");
        }

        if (_sources[SourceKind.Gtfs].Count() > 1)
        {
            throw new InputException("Give one GTFS feed at a time.");
        }
    }

    private ImportResult FromMap()
    {
        using GtfsFeed? feed = _sources[SourceKind.Gtfs]
            .Select(path => new GtfsFeed(path, _work, _note))
            .SingleOrDefault();
        if (feed is not null && _request.Trip is null)
        {
            return new ImportResult { Offer = GtfsOffer.Of(feed, _request.Date) };
        }

        OsmRailways? map = ReadMap(_work, _note);
        GtfsTrip? trip = feed is null ? null : GtfsTrip.Read(feed, _request.Trip!, _request.Date, _note);
        if (trip is null && _request.Relation is null)
        {
            return new ImportResult { Offer = map!.Offer() };
        }

        MappedLine mapped = trip is null
            ? OsmLine.Of(map!, _request.Relation!.Value, _note)
            : new GtfsLine(trip, _note).On(Beside(trip, map));
        using HeightMap heights = new(_sources[SourceKind.Heights]);
        return new ImportResult { Line = Finish(Reversals.AtStops(mapped, _note).Draft(heights, _note)) };
    }

    private ImportedLine? Finish(LineDraft? draft) =>
        draft is null ? null : ImportedLine.Of(draft, _request.LimitMps, _note);
}
