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

    public RecordedOffer? Offer { get; init; }

    /// <summary>The message that was published.</summary>
    public byte[]? Advice { get; init; }
}

/// <summary>Counts the rows that were left out, and names the first of them.</summary>
public sealed class BadRows
{
    private const int MostNamed = 10;
    private readonly List<string> _named = [];

    public long Count { get; private set; }

    public IReadOnlyList<string> Named => _named;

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

    /// <summary>Opens a journal or a CSV log, whichever the file is.</summary>
    static ILog Open(
        string path,
        Track track,
        Train train,
        IReadOnlyDictionary<string, string> columns,
        TimeZoneInfo zone,
        Reading? reading = null
    )
    {
        using (StreamReader start = TextFile.Open(path))
        {
            if (start.Peek() == '{')
            {
                return new JournalReader(path, track, train);
            }
        }

        return new CsvLog(path, track, columns, zone, reading);
    }
}
