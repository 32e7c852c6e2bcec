using AtoAdvisor.Core.Journeys;
using AtoAdvisor.Core.Model;
using AtoAdvisor.Formats.Lines;
using AtoAdvisor.Formats.Networks;

namespace AtoAdvisor.Imports;

/// <summary>What the user has chosen from the sources.</summary>
public sealed record ImportRequest(IReadOnlyList<string> Paths)
{
    /// <summary>A GTFS trip's id or short name.</summary>
    public string? Trip { get; init; }

    /// <summary>For a network: the ids or short names of its routes. None is every rail route.</summary>
    public IReadOnlyList<string> Routes { get; init; } = [];

    public DateOnly? Date { get; init; }

    /// <summary>An OpenStreetMap route's id.</summary>
    public long? Relation { get; init; }

    /// <summary>Wherever no source has one.</summary>
    public double? LimitMps { get; init; }
}

/// <summary>Whatever the sources could give, or else what the user may choose from.</summary>
public sealed record ImportResult
{
    public ImportedLine? Line { get; init; }

    public Train? Train { get; init; }

    /// <summary>Where the train's figures come from.</summary>
    public string? TrainSource { get; init; }

    public Offer? Offer { get; init; }
}

/// <param name="KnownGradientShare">Of the length. That of the limits is in the track's provenance.</param>
/// <param name="UsualTrain">The bundled one that suits such a line.</param>
public sealed record ImportedLine(Track Track, double KnownGradientShare, string UsualTrain)
{
    public Timetable? Timetable { get; init; }

    /// <summary>That of the timetable, if its times have no offset.</summary>
    public string? TimeZone { get; init; }

    /// <param name="limitMps">For wherever the draft has none.</param>
    internal static ImportedLine Of(LineDraft draft, double? limitMps, Action<string> note)
    {
        AssembledLine line = new LineAssembler(draft, limitMps, note).Build();
        return new ImportedLine(line.Track, line.KnownGradientShare, draft.Kind.UsualTrain)
        {
            Timetable = line.Timetable,
            TimeZone = draft.TimeZone,
        };
    }
}

/// <summary>A network that has been written.</summary>
/// <param name="LeftOut">Why, for each trip that could not be used.</param>
/// <param name="UsualTrain">The bundled one that suits most of its trips.</param>
public sealed record ImportedNetwork(NetworkFolder Network, IReadOnlyList<string> LeftOut, string UsualTrain);

/// <summary>The trips or routes of a source. The first column is what the option takes.</summary>
public sealed record Offer(string Option, string[] Headers, IReadOnlyList<string[]> Rows);
