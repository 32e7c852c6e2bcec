using System.Diagnostics;
using AtoAdvisor.Core.Advising;
using AtoAdvisor.Core.Duties;
using AtoAdvisor.Core.Estimation;
using AtoAdvisor.Formats.Journals;
using AtoAdvisor.Formats.Messages;
using AtoAdvisor.Formats.State;
using AtoAdvisor.Onboard.Duties;
using AtoAdvisor.Onboard.Mqtt;
using AtoAdvisor.Onboard.Operations;
using AtoAdvisor.Onboard.Settings;
using AtoAdvisor.Onboard.Sfera;
using AtoAdvisor.Onboard.Storage;
using AtoAdvisor.Onboard.Updating;

namespace AtoAdvisor.Onboard;

/// <summary>
/// The one thread that owns the advisor: it takes each sample and command in turn, and publishes, records and stores
/// what comes of it.
/// </summary>
/// <param name="desk">Null unless the driver's page takes input.</param>
internal sealed class AdviceLoop(
    Inbox inbox,
    MqttLink link,
    StateStore store,
    Reloader reloader,
    Journal journal,
    DriverDesk? desk,
    Health health,
    QuietLog log
) : IDisposable
{
    // By then the run's learning has been closed, which a new advisor could not take over.
    private const double SettledAtStopS = 5;
    private static readonly TimeSpan Silence = TimeSpan.FromSeconds(AdviceMessage.ValidForS);
    private static readonly TimeSpan StatusEvery = TimeSpan.FromSeconds(1);
    private readonly Topics _topics = store.Basis.Settings.Topics;
    private readonly CommandPipeline _commands = new(
        store.Basis.Settings.Topics,
        link,
        store,
        journal,
        health,
        log,
        inbox.Wake
    );
    private Edition _edition = null!;
    private Task _retiring = Task.CompletedTask;
    private AdvicePublisher _publisher = null!;
    private Advisor _advisor = null!;
    private string? _withheld;

    private Advice? _last;
    private (Progress? Progress, LearnedModel Model) _stored = (null, LearnedModel.None);
    private long _answeredAt = Stopwatch.GetTimestamp();
    private long _statusAt;

    /// <summary>Null without a SFERA session.</summary>
    public SferaLink? Ground { get; init; }

    private static double WallClockS => DateTimeOffset.UtcNow.ToUnixTimeMilliseconds() / 1e3;

    private DutyService? Duty => _edition.Duty;

    /// <param name="needsRepair">The memory's orders must be written again.</param>
    /// <param name="onTurn">Called about once a second, for as long as the loop is alive.</param>
    public void Run(AdvisorMemory memory, bool needsRepair, Action onTurn, CancellationToken stop)
    {
        Use(store.Basis, store.LoadGround(store.Basis));
        _edition.BuildTables();
        _withheld = memory.Withheld;
        _commands.Begin(memory.Orders, needsRepair);
        Resume(memory);
        using CancellationTokenRegistration wakeToStop = stop.Register(inbox.Wake);
        while (!stop.IsCancellationRequested)
        {
            Arrival? next = inbox.Take(UntilNextChore(), takesCommands: !_commands.IsBusy);
            Handle(next);
            if (next is { Sample: not null, At: var arrivedAt } && _edition.IsAwaited)
            {
                inbox.HoldBackLockstep(arrivedAt);
            }

            if (Stopwatch.GetElapsedTime(_statusAt) >= StatusEvery)
            {
                _statusAt = Stopwatch.GetTimestamp();
                health.LoopTurned();
                link.PublishRetained(_topics["status"], health.Status());
                onTurn();
            }

            if (Stopwatch.GetElapsedTime(_answeredAt) >= Silence)
            {
                string silence = _last is null
                    ? "No sample has come from the sensors yet."
                    : "The sensors have fallen silent.";
                Withdraw(_withheld ?? silence);
                _answeredAt += Stopwatch.Frequency;
            }
        }

        Withdraw("The service is stopping.");
        store.StoreSoon(_advisor.Progress, _advisor.Model);
        Duty?.StoreGround(_advisor);
    }

    /// <summary>Call it once the loop has ended.</summary>
    public void Dispose()
    {
        _retiring.Wait();
        _edition?.Dispose();
    }

    /// <summary>The status is due each second, and a withdrawal after a silence. Nothing else needs a clock.</summary>
    private TimeSpan UntilNextChore()
    {
        double untilStatusMs = (StatusEvery - Stopwatch.GetElapsedTime(_statusAt)).TotalMilliseconds;
        double untilSilenceMs = (Silence - Stopwatch.GetElapsedTime(_answeredAt)).TotalMilliseconds;
        return TimeSpan.FromMilliseconds(Math.Ceiling(Math.Max(Math.Min(untilStatusMs, untilSilenceMs), 0)));
    }

    private void Handle(Arrival? next)
    {
        try
        {
            if (next?.Sample is { } sample)
            {
                Advise(sample, next.Value.At);
            }
            else if (next?.Mail is { } mail)
            {
                Take(mail);
            }

            if (_commands.TakeUnstoredList() is { } list)
            {
                Take(list);
            }

            _commands.Settle(_advisor);
            if (!_commands.HoldsCommand && Duty?.FindHandover(_advisor) is { } handover)
            {
                Restart(handover);
                _commands.Settle(_advisor);
            }

            if (!_commands.IsBusy && reloader.Take(_advisor.IsMoving) is { } files)
            {
                ChangeTo(files);
            }

            ShowOrders();
        }
        catch (Exception error)
        {
            // The advisor may be half way through a change, so a new one starts from what is stored.
            health.Count("errors");
            log.Fault("advisor", $"It failed, and starts again: {error}");
            Withdraw("The advisor has failed, and is starting again.");
            Resume(new AdvisorMemory(_commands.Stored, _stored.Progress, _stored.Model) { Withheld = _withheld });
        }
    }

    private void Take(Mail mail)
    {
        EndOverlongJournal();
        _commands.Take(mail, _advisor, Duty?.Keeper);
    }

    private void Use(StateBasis basis, GroundModel ground)
    {
        ServiceSettings settings = basis.Settings;
        DutyService? duty = settings.Network is { } network
            ? new DutyService(network, settings.Setup, ground, store, desk, log)
            : null;
        store.Basis = basis;
        _edition = new Edition(settings, duty, () => _advisor?.Journey, journal, health, log);
        _publisher = new AdvicePublisher(link, _topics, basis.Train);
    }

    private void ChangeTo(NewFiles files)
    {
        Edition old = _edition;
        store.StoreSoon(progress: null, _advisor.Model);
        Duty?.StoreGround(_advisor);
        bool isSameLine = files.Basis.Line == store.Basis.Line && files.Basis.Track.Name == store.Basis.Track.Name;
        bool holdsTimes = files.Basis.Times == store.Basis.Times && files.Basis.Fits(_advisor.Orders);
        AdvisorMemory memory = Handover.ForNewFiles(_advisor, holdsTimes) with
        {
            Model = isSameLine ? _advisor.Model : files.Model,
        };

        Use(files.Basis, isSameLine && Duty is { } duty ? duty.Keeper.Ground : files.Ground);
        _retiring = RetireAsync(old, _edition, _retiring);
        Restart(_edition.TakeOver(memory, old, _advisor));
        _commands.Begin(_advisor.Orders, needsRepair: _withheld is null);
        log.Recovered(DutyService.Part);
        log.Event(
            Reloader.Part,
            files.Basis.Settings.Route == old.Settings.Route ? "The new files are in use." : "The journey has changed."
        );

        static async Task RetireAsync(Edition old, Edition next, Task earlier)
        {
            await earlier.ConfigureAwait(ConfigureAwaitOptions.ForceYielding);
            old.Dispose();
            next.BuildTables();
        }
    }

    private void Resume(AdvisorMemory stored)
    {
        Restart(_edition.Resume(stored));
        ShowOrders();
    }

    private void Restart(Handover next)
    {
        // The advisor starts from the model as the journal has it, so that a replay matches to the last digit.
        AdvisorMemory memory = next.Memory with { Model = ModelFile.Rounded(next.Memory.Model) };
        _advisor = Advisor.Create(next.Setup, _edition.Sequences, memory);
        _stored = (memory.Progress, memory.Model);
        store.StoreSoon(memory.Progress, LearnedModel.None);
        memory = memory with { Orders = _advisor.Orders };
        BeginJournal(memory, isExact: true);
    }

    private void BeginJournal(AdvisorMemory memory, bool isExact) =>
        journal.Begin(
            JournalLines.Header(_advisor.Setup, _edition.Settings.Zone, memory, isExact, _topics.TrainId),
            _advisor.Setup
        );

    private void EndOverlongJournal()
    {
        if (journal.MustBeginAnew)
        {
            BeginJournal(_advisor.Memory, isExact: false);
        }
    }

    private void FollowShadow(double nowS)
    {
        _publisher.IsInShadow = Shadow.IsDark(_edition.Settings.Shadow, _topics.TrainId, _advisor, nowS);
        health.IsInShadow = _publisher.IsInShadow;
    }

    private void ShowOrders()
    {
        FollowShadow(_last?.TimeS ?? WallClockS);
        if (health.Vehicle?.IsOf(_advisor) != true)
        {
            health.Vehicle = new VehicleView(store.Basis, _advisor);
            health.Vehicle.Report(log);
            Ground?.Follow(_advisor.Orders);
        }
    }

    private void Advise(in Sample sample, long arrivedAt)
    {
        // A new file starts with a new advisor where that disturbs nobody: a while into a stop.
        bool stands = _last is { State: AdviceState.Standing or AdviceState.Arrived, Motion.IsAtRest: true };
        bool hasJustArrived = sample.TimeS - _advisor.Progress?.ArrivedS < SettledAtStopS;
        if (journal.IsFull && stands && !hasJustArrived && !_commands.IsBusy)
        {
            Restart(new Handover(_advisor.Setup, _advisor.Memory));
        }

        EndOverlongJournal();
        health.Heard(sample);
        journal.Append(JournalLines.Sample(sample));
        Advice? own = _advisor.Advise(sample);
        health.Count(own is null ? "stale_samples" : "samples");
        if (own is null)
        {
            return;
        }

        Advice advice = Duty?.Follow(sample, own, _advisor) ?? own;
        FollowShadow(advice.TimeS);
        byte[] message = AdviceMessage.Write(advice);
        if (Stopwatch.GetElapsedTime(arrivedAt) < Silence)
        {
            _publisher.PublishAdvice(advice, message);
            _answeredAt = arrivedAt;
        }

        if (_publisher.PublishPlan(_advisor, advice.TimeS) is { } plan)
        {
            health.Count("plans");
            journal.Append(JournalLines.Plan(plan));
        }

        string? setAside = own.Motion?.SetAside;
        journal.Append(
            ReferenceEquals(advice, own)
                ? JournalLines.Advice(message, _publisher.IsInShadow, setAside)
                : JournalLines.Withheld(message, _publisher.IsInShadow, setAside)
        );
        Note(advice);
        (Progress? Progress, LearnedModel Model) memory = (
            _advisor.Progress,
            _publisher.PublishEstimate(_advisor, advice) ?? _stored.Model
        );
        if (memory != _stored)
        {
            _stored = memory;
            store.StoreSoon(memory.Progress, memory.Model);
        }
    }

    /// <summary>Its time is the sensors' own, run on by the wall clock.</summary>
    private void Withdraw(string reason)
    {
        Advice advice = Advice.Withdrawn(_last?.TimeS + AdviceMessage.ValidForS ?? WallClockS, reason);
        _publisher.PublishAdvice(advice, AdviceMessage.Write(advice));
        health.Advised(advice);
        log.Fault("advice", reason);
    }

    private void Note(Advice advice)
    {
        _last = advice;
        health.Advised(advice);
        if (advice.PassedAuthorityM is { } endM)
        {
            log.Fault("authority", $"The train has passed the end of its authority at {endM:0.#} m.");
        }
        else if (advice.State != AdviceState.Unavailable)
        {
            log.Recovered("authority");
        }

        if (advice.Reason is { } reason)
        {
            log.Fault("advice", reason);
        }
        else
        {
            log.Recovered("advice");
            log.Recovered("advisor");
        }
    }
}
