using System.Diagnostics;
using AtoAdvisor.Core.Advising;
using AtoAdvisor.Core.Model;
using AtoAdvisor.Formats.Sfera.Live;
using AtoAdvisor.Onboard.Operations;
using AtoAdvisor.Onboard.Storage;
using AtoAdvisor.Onboard.Updating;

namespace AtoAdvisor.Onboard.Sfera;

/// <summary>The service as a session sees it. It stores each issue, hands it to the advisor, and reports.</summary>
internal sealed class SferaBoard(StateStore store, Reloader reloader, Health health, QuietLog log) : ISferaBoard
{
    public const string Part = "sfera";
    public const string MessagePart = "sfera_message";

    // A refusal stays in the status for so long, unless a good issue comes.
    private static readonly TimeSpan RefusalLasts = TimeSpan.FromMinutes(5);

    private SferaRoute? _latest = store.StoredRoute;
    private long _refusedAt;

    public Train OwnTrain => reloader.Files.Setup.Train;

    public (SferaRoute? Route, Advice? Advice) InUse => (health.Vehicle?.Route, health.Advice);

    /// <summary>What waits for the link.</summary>
    public Queue<SferaMessage> Outgoing { get; } = [];

    public void Send(SferaMessage message) => Outgoing.Enqueue(message);

    /// <summary>Puts the latest issue back into use, if it is that train's.</summary>
    public SferaRoute Recall(SferaTrainId train)
    {
        if (_latest?.Train != train)
        {
            return SferaRoute.None(train);
        }

        reloader.Offer(_latest);
        return _latest;
    }

    public void Use(SferaRoute route)
    {
        _latest = route;
        store.Store(route);
        reloader.Offer(route);
        log.Recovered(MessagePart);
        log.Event(Part, $"Version {route.Version} of the journey of train {route.Train} has come.");
        route.Notes.ForEach(note => log.Event(Part, note));
    }

    public void Report(string? fault) => log.Note(Part, fault);

    public void Refuse(string why)
    {
        _refusedAt = Stopwatch.GetTimestamp();
        log.Fault(MessagePart, $"A message of the ground has changed nothing. {why}");
    }

    public void ForgetOldRefusal()
    {
        if (Stopwatch.GetElapsedTime(_refusedAt) > RefusalLasts)
        {
            log.Recovered(MessagePart);
        }
    }
}
