using System.Diagnostics;
using AtoAdvisor.Core.Advising;
using AtoAdvisor.Core.Duties;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.Formats.Journals;
using AtoAdvisor.Formats.Messages;
using AtoAdvisor.Onboard.Mqtt;
using AtoAdvisor.Onboard.Operations;
using AtoAdvisor.Onboard.Settings;
using AtoAdvisor.Onboard.Storage;

namespace AtoAdvisor.Onboard;

/// <summary>
/// Takes commands one at a time: each is judged on the advice thread, stored on another while samples go on, and only
/// then applied and answered. On a network, what it takes to judge it is read first. The fleet's list goes the same
/// way, and <c>status</c> is its answer.
/// </summary>
/// <param name="wake">Tells the advice thread that a reading or a write has ended.</param>
internal sealed class CommandPipeline(
    Topics topics,
    MqttLink link,
    StateStore store,
    Journal journal,
    Health health,
    QuietLog log,
    Action wake
)
{
    private const string FleetPart = VehicleStatus.FleetPart;
    private const string NotStored = "could not be stored, so it is not in force. The disk is full or read-only.";
    private static readonly TimeSpan RetryEvery = TimeSpan.FromSeconds(5);

    private Lookup? _lookup;
    private Write? _write;
    private (Mail List, long At)? _unstored;

    /// <summary>The orders that are in force, as far as they are on the disk or have been sent there.</summary>
    public Orders Stored { get; private set; } = Orders.None;

    /// <summary>While it is, further commands wait.</summary>
    public bool IsBusy => _write is not null || _lookup is not null;

    /// <summary>A command has been read for the present advisor, and is not answered yet.</summary>
    public bool HoldsCommand => _write?.Pending is not null || _lookup is not null;

    /// <param name="needsRepair">They must be written again.</param>
    public void Begin(Orders loaded, bool needsRepair)
    {
        Stored = loaded;
        if (needsRepair)
        {
            Store(loaded, pending: null);
        }
    }

    /// <param name="duty">Null without a network.</param>
    public void Take(Mail mail, Advisor advisor, DutyKeeper? duty)
    {
        (Command? command, Answer? refusal) = mail.Read(advisor.Setup);
        if (command is null)
        {
            Answer(mail, refusal!);
        }
        else if (duty is null)
        {
            Judge(mail, advisor.Consider(command));
        }
        else
        {
            _lookup = new Lookup(mail, duty, duty.Prepare(command, advisor.Orders));
            WakeAfter(_lookup.Prepared);
        }
    }

    /// <summary>A list that the disk did not take, once it is time to try again. Nobody else would.</summary>
    public Mail? TakeUnstoredList()
    {
        if (IsBusy || _unstored is not (Mail list, long at) || Stopwatch.GetElapsedTime(at) < RetryEvery)
        {
            return null;
        }

        _unstored = null;
        return list;
    }

    /// <summary>Goes on with a command that has waited, and stores orders that have changed without one.</summary>
    public void Settle(Advisor advisor)
    {
        if (_write is { Done.IsCompleted: true } ended)
        {
            _write = null;
            Finish(ended, advisor);
        }

        if (_write is null && _lookup is { Prepared.IsCompleted: true } read)
        {
            _lookup = null;
            Judge(read.Mail, read.Duty.Consider(read.Prepared.Result, advisor));
        }

        if (_write is null && !ReferenceEquals(advisor.Orders, Stored))
        {
            Stored = advisor.Orders;
            Store(Stored, pending: null);
        }
    }

    private void Judge(Mail mail, Decision decision)
    {
        if (decision.Orders is { } orders)
        {
            journal.Append(JournalLines.Judged(mail.Payload, mail.Fleet));
            Store(orders, new Pending(mail, decision));
        }
        else if (mail.Fleet is not null && decision.Answer.Accepted)
        {
            // The broker repeats the list at each connection.
            log.Recovered(FleetPart);
        }
        else
        {
            Answer(mail, decision.Answer);
        }
    }

    private void Store(Orders orders, Pending? pending)
    {
        _write = new Write(store.StoreAsync(orders), pending);
        WakeAfter(_write.Done);
    }

    private void WakeAfter(Task work) => work.ContinueWith(_ => wake(), TaskContinuationOptions.ExecuteSynchronously);

    private void Finish(Write ended, Advisor advisor)
    {
        if (ended.Pending is not (Mail mail, Decision decision))
        {
            return;
        }

        if (ended.Done.Result)
        {
            Stored = decision.Orders!;
            advisor.Apply(decision);
            Answer(mail, decision.Answer);
        }
        else if (mail.Fleet is null)
        {
            Answer(mail, new Answer(decision.Command.Id, Accepted: false, $"The command {NotStored}"));
        }
        else
        {
            _unstored = (mail, Stopwatch.GetTimestamp());
            log.Fault(FleetPart, $"The fleet's list {NotStored}");
        }
    }

    private void Answer(Mail mail, Answer answer)
    {
        journal.Append(JournalLines.Command(mail.Payload, answer, mail.Fleet));
        if (mail.Fleet is null)
        {
            Acknowledge(answer);
        }
        else if (answer.Accepted)
        {
            _unstored = null;
            log.Recovered(FleetPart);
            log.Event(FleetPart, $"Version {Stored.Fleet?.Version} of the list is in force. {answer.Reason}");
        }
        else
        {
            log.Fault(FleetPart, $"A list was refused, and nothing has changed. {answer.Reason}");
        }
    }

    private void Acknowledge(Answer answer)
    {
        health.Count(answer.Accepted ? "commands" : "refused_commands");
        link.PublishSure(topics["ack"], CommandMessage.Write(answer));
        string fate = answer.Accepted ? "accepted" : "refused";
        log.Event("command", $"'{Spelling.Shorten(answer.Id)}' was {fate}. {answer.Reason}");
    }

    private sealed record Lookup(Mail Mail, DutyKeeper Duty, Task<Command> Prepared);

    private sealed record Pending(Mail Mail, Decision Decision);

    /// <param name="Pending">The command that waits for it, if any.</param>
    private sealed record Write(Task<bool> Done, Pending? Pending);
}
