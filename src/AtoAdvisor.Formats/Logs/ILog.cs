using AtoAdvisor.Core.Estimation;
using AtoAdvisor.Core.Model;
using AtoAdvisor.Core.Planning.Instructions;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.Formats.Journals;

namespace AtoAdvisor.Formats.Logs;

public sealed record RecordedOffer(string? Planner, string? Refusal, bool IsBest, bool IsFinal)
{
    public Sequence? Sequence { get; init; }
}

/// <summary>A sample or an accepted command. A journal adds what the service made of the sample.</summary>
public readonly record struct LogEntry(Sample? Sample)
{
    public string? Command { get; init; }

    /// <summary>
    /// A command that was judged here. It applies at the next <see cref="Command"/>, if that is the same.
    /// </summary>
    public string? Judged { get; init; }

    /// <summary>Where that command is a list of restrictions, the fleet that it is of.</summary>
    public string? Fleet { get; init; }

    public RecordedOffer? Offer { get; init; }

    /// <summary>The message that was published.</summary>
    public byte[]? Advice { get; init; }
}

/// <summary>Counts the rows that were left out, and names the first of them.</summary>
public sealed class BadRows
{
    private const int MostNamed = 10;
    private readonly List<string> _named = [];
    private readonly List<string> _namedValues = [];

    public long Count { get; private set; }

    public IReadOnlyList<string> Named => _named;

    /// <summary>Values of a meter that were not counted, in rows that were kept.</summary>
    public long ValueCount { get; private set; }

    public IReadOnlyList<string> NamedValues => _namedValues;

    /// <summary>Those of several logs together.</summary>
    public static BadRows Join(IEnumerable<BadRows> logs)
    {
        BadRows all = new();
        foreach (BadRows log in logs)
        {
            all.Count += log.Count;
            all.ValueCount += log.ValueCount;
            all._named.AddRange(log._named.Take(MostNamed - all._named.Count));
            all._namedValues.AddRange(log._namedValues.Take(MostNamed - all._namedValues.Count));
        }

        return all;
    }

    public void AddValue(string fault)
    {
        if (ValueCount++ < MostNamed)
        {
            _namedValues.Add(fault);
        }
    }

    public void Add(string fault)
    {
        if (Count++ < MostNamed)
        {
            _named.Add(fault);
        }
    }
}

/// <summary>A recorded journey, which is read once and as a stream.</summary>
public interface ILog : IDisposable
{
    BadRows BadRows { get; }

    /// <summary>From 0 to 1.</summary>
    double ShareRead { get; }

    IEnumerable<LogEntry> Entries();

    /// <summary>Opens a journal, a GPX file or a CSV log, whichever the file is.</summary>
    static ILog Open(
        string path,
        Track track,
        Train train,
        IReadOnlyDictionary<string, string> columns,
        TimeZoneInfo zone,
        Reading? reading = null
    )
    {
        path = JournalFolder.AsItIsNow(path);
        if (JournalFolder.IsCompressedJournal(path))
        {
            return new JournalReader(path, track, train);
        }

        using StreamReader start = TextFile.Open(path);
        return start.Peek() switch
        {
            '{' => new JournalReader(path, track, train),
            '<' => new GpxLog(path, track),
            _ => new CsvLog(path, track, columns, zone, reading) { Train = train },
        };
    }
}
