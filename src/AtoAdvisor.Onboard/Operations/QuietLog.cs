using System.Diagnostics;
using AtoAdvisor.Formats.Input;
using Microsoft.Extensions.Logging;

namespace AtoAdvisor.Onboard.Operations;

/// <summary>
/// Structured logging that cannot flood: a fault is logged when it begins, then once a minute, and when it ends.
/// No sign in a user's text commands the terminal or forges a line. Thread-safe.
/// </summary>
public sealed partial class QuietLog(ILogger logger)
{
    private const int MostEventsPerMinute = 60;
    private const int MostDetailChars = 4000;
    private static readonly TimeSpan Reminder = TimeSpan.FromMinutes(1);
    private readonly Dictionary<string, (string? Detail, long LoggedAt, bool IsAnnounced)> _faults = [];
    private (long Since, int Count) _events;

    /// <summary>The parts that are out of order now, each with what is wrong.</summary>
    public KeyValuePair<string, string>[] Faults
    {
        get
        {
            lock (_faults)
            {
                return
                [
                    .. _faults
                        .Where(fault => fault.Value.Detail is not null)
                        .Select(fault => KeyValuePair.Create(fault.Key, fault.Value.Detail!)),
                ];
            }
        }
    }

    public void Event(string part, string detail)
    {
        lock (_faults)
        {
            _events =
                Stopwatch.GetElapsedTime(_events.Since) > Reminder || _events.Count == 0
                    ? (Stopwatch.GetTimestamp(), 1)
                    : (_events.Since, _events.Count + 1);
            if (_events.Count <= MostEventsPerMinute)
            {
                LogEvent(logger, part, Clean(detail));
            }
        }
    }

    public void Fault(string part, string detail)
    {
        detail = Clean(detail);
        lock (_faults)
        {
            bool isDue =
                !_faults.TryGetValue(part, out var fault) || Stopwatch.GetElapsedTime(fault.LoggedAt) > Reminder;
            _faults[part] = (detail, isDue ? Stopwatch.GetTimestamp() : fault.LoggedAt, isDue || fault.IsAnnounced);
            if (isDue)
            {
                LogFault(logger, part, detail);
            }
        }
    }

    public void Recovered(string part)
    {
        lock (_faults)
        {
            if (_faults.TryGetValue(part, out var fault) && fault.Detail is not null)
            {
                _faults[part] = (null, fault.LoggedAt, false);
                if (fault.IsAnnounced)
                {
                    LogEvent(logger, part, "works again.");
                }
            }
        }
    }

    /// <param name="fault">Null if the part works.</param>
    internal void Note(string part, string? fault)
    {
        if (fault is null)
        {
            Recovered(part);
        }
        else
        {
            Fault(part, fault);
        }
    }

    private static string Clean(string detail) => Spelling.Shorten(detail, MostDetailChars);

    [LoggerMessage(1, LogLevel.Information, "{Part}: {Detail}")]
    private static partial void LogEvent(ILogger logger, string part, string detail);

    [LoggerMessage(2, LogLevel.Warning, "{Part}: {Detail}")]
    private static partial void LogFault(ILogger logger, string part, string detail);
}
