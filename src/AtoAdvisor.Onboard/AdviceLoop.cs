using System.Diagnostics;
using AtoAdvisor.Core.Advising;
using AtoAdvisor.Core.Duties;
using AtoAdvisor.Core.Estimation;
using AtoAdvisor.Core.Journeys;
using AtoAdvisor.Core.Planning;
using AtoAdvisor.Formats.Journals;
using AtoAdvisor.Formats.Messages;
using AtoAdvisor.Formats.State;
using AtoAdvisor.Onboard.Duties;
using AtoAdvisor.Onboard.Mqtt;
using AtoAdvisor.Onboard.Operations;
using AtoAdvisor.Onboard.Planning;
using AtoAdvisor.Onboard.Settings;
using AtoAdvisor.Onboard.Storage;

namespace AtoAdvisor.Onboard;

/// <summary>
/// The one thread that owns the advisor: it takes each sample and command in turn, and publishes, records and stores
/// what comes of it.
/// </summary>
/// <param name="duty">Null without a network.</param>
internal sealed class AdviceLoop(
    ServiceSettings settings,
    Inbox inbox,
    MqttLink link,
    StateStore store,
    Journal journal,
    DutyService? duty,
    Health health,
    QuietLog log
)
{
    // By then the run's learning has been closed, which a new advisor could not take over.
    private const double SettledAtStopS = 5;
    private static readonly TimeSpan Silence = TimeSpan.FromSeconds(AdviceMessage.ValidForS);
    private static readonly TimeSpan StatusEvery = TimeSpan.FromSeconds(1);
    private readonly AdvicePublisher _publisher = new(link, settings.Topics, settings.Setup.Train);
    private readonly CommandPipeline _commands = new(settings.Topics, link, store, journal, health, log, inbox.Wake);
    private Advisor _advisor = null!;
    private string? _withheld;
    private JournalledSequences _sequences = null!;
    private Advice? _last;
    private (Progress? Progress, LearnedModel Model) _stored = (null, LearnedModel.None);
    private long _answeredAt = Stopwatch.GetTimestamp();
    private long _statusAt;

    /// <summary>Safe to read from any thread.</summary>
    public Journey? Journey => _advisor?.Journey;

    /// <param name="onRequest">Hears each problem before the planners do.</param>
    /// <param name="onTurn">Called about once a second, for as long as the loop is alive.</param>
    public void Run(ISequenceSource ladder, Action<PlanningProblem> onRequest, Action onTurn, CancellationToken stop)
    {
        _sequences = new JournalledSequences(ladder, journal, onRequest);
        (AdvisorMemory memory, bool needsRepair) = store.Load();
        _withheld = memory.Withheld;
        _commands.Begin(memory.Orders, needsRepair);
        Resume(memory);
        using CancellationTokenRegistration wakeToStop = stop.Register(inbox.Wake);
        while (!stop.IsCancellationRequested)
        {
            Arrival? next = inbox.Take(UntilNextChore(), takesCommands: !_commands.IsBusy);
            Handle(next);
            bool awaitsOthers = _sequences.SearchingFor < settings.Budget || duty?.Keeper.IsReading == true;
            if (next is { Sample: not null, At: var arrivedAt } && awaitsOthers)
            {
                inbox.HoldBackLockstep(arrivedAt);
            }

            if (Stopwatch.GetElapsedTime(_statusAt) >= StatusEvery)
            {
                _statusAt = Stopwatch.GetTimestamp();
                health.LoopTurned();
                link.PublishRetained(settings.Topics["status"], health.Status());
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
        duty?.StoreGround(_advisor);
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
            else if (next?.Command is { } command)
            {
                _commands.Take(command, _advisor, duty?.Keeper);
            }

            _commands.Settle(_advisor);
            if (!_commands.HoldsCommand && duty?.FindHandover(_advisor) is { } handover)
            {
                Restart(handover);
                _commands.Settle(_advisor);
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

    private void Resume(AdvisorMemory stored)
    {
        Restart(duty?.Resume(stored) ?? new Handover(settings.Setup, stored));
        ShowOrders();
    }

    private void Restart(Handover next)
    {
        // The advisor starts from the model as the journal has it, so that a replay matches to the last digit.
        AdvisorMemory memory = next.Memory with { Model = ModelFile.Rounded(next.Memory.Model) };
        _advisor = Advisor.Create(next.Setup, _sequences, memory);
        _stored = (memory.Progress, memory.Model);
        store.StoreSoon(memory.Progress, LearnedModel.None);
        memory = memory with { Orders = _advisor.Orders };
        journal.Begin(JournalLines.Header(next.Setup, settings.Zone, memory, isExact: true));
    }

    private void ShowOrders()
    {
        const string Part = "restrictions";
        if (health.Vehicle?.IsOf(_advisor) == true)
        {
            return;
        }

        health.Vehicle = new VehicleView(_advisor);
        if (health.Vehicle.Doubt is { } doubt)
        {
            log.Fault(Part, doubt);
        }
        else
        {
            log.Recovered(Part);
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
        else if (journal.MustBeginAnew)
        {
            journal.Begin(JournalLines.Header(_advisor.Setup, settings.Zone, _advisor.Memory, isExact: false));
        }

        health.Heard(sample);
        journal.Append(JournalLines.Sample(sample));
        Advice? own = _advisor.Advise(sample);
        health.Count(own is null ? "stale_samples" : "samples");
        if (own is null)
        {
            return;
        }

        Advice advice = duty?.Follow(sample, own, _advisor) ?? own;
        byte[] message = AdviceMessage.Write(advice);
        if (Stopwatch.GetElapsedTime(arrivedAt) < Silence)
        {
            _publisher.PublishAdvice(message);
            _answeredAt = arrivedAt;
        }

        if (_publisher.PublishPlan(_advisor, advice.TimeS) is { } plan)
        {
            health.Count("plans");
            journal.Append(JournalLines.Plan(plan));
        }

        journal.Append(ReferenceEquals(advice, own) ? JournalLines.Advice(message) : JournalLines.Withheld(message));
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
        Advice advice = Advice.Withdrawn(
            _last?.TimeS + AdviceMessage.ValidForS ?? DateTimeOffset.UtcNow.ToUnixTimeMilliseconds() / 1e3,
            reason
        );
        _publisher.PublishAdvice(AdviceMessage.Write(advice));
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
