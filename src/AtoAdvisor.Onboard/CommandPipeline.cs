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
/// then applied and answered. On a network, what it takes to judge it is read first.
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
    private const string NotStored =
        "The command could not be stored, so it is not in force. The disk is full or read-only.";
    private Lookup? _lookup;
    private Write? _write;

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
    public void Take(byte[] payload, Advisor advisor, DutyKeeper? duty)
    {
        (Command? command, Answer? refusal) = CommandMessage.Read(payload, advisor.Setup.Track, advisor.Setup.Zone);
        if (command is null)
        {
            Answer(payload, refusal!);
        }
        else if (duty is null)
        {
            Judge(payload, advisor.Consider(command));
        }
        else
        {
            _lookup = new Lookup(payload, duty, duty.Prepare(command));
            WakeAfter(_lookup.Prepared);
        }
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
            Judge(read.Payload, read.Duty.Consider(read.Prepared.Result, advisor));
        }

        if (_write is null && !ReferenceEquals(advisor.Orders, Stored))
        {
            Stored = advisor.Orders;
            Store(Stored, pending: null);
        }
    }

    private void Judge(byte[] payload, Decision decision)
    {
        if (decision.Orders is not { } orders)
        {
            Answer(payload, decision.Answer);
            return;
        }

        journal.Append(JournalLines.Judged(payload));
        Store(orders, new Pending(payload, decision));
    }

    private void Store(Orders orders, Pending? pending)
    {
        _write = new Write(store.StoreAsync(orders), pending);
        WakeAfter(_write.Done);
    }

    private void WakeAfter(Task work) => work.ContinueWith(_ => wake(), TaskContinuationOptions.ExecuteSynchronously);

    private void Finish(Write ended, Advisor advisor)
    {
        if (ended.Pending is not (byte[] payload, Decision decision))
        {
            return;
        }

        if (!ended.Done.Result)
        {
            Answer(payload, new Answer(decision.Command.Id, Accepted: false, NotStored));
            return;
        }

        Stored = decision.Orders!;
        advisor.Apply(decision);
        Answer(payload, decision.Answer);
    }

    private void Answer(byte[] payload, Answer answer)
    {
        health.Count(answer.Accepted ? "commands" : "refused_commands");
        link.PublishSure(topics["ack"], CommandMessage.Write(answer));
        journal.Append(JournalLines.Command(payload, answer));
        string fate = answer.Accepted ? "accepted" : "refused";
        log.Event("command", $"'{Spelling.Shorten(answer.Id)}' was {fate}. {Spelling.Printable(answer.Reason)}");
    }

    private sealed record Lookup(byte[] Payload, DutyKeeper Duty, Task<Command> Prepared);

    private sealed record Pending(byte[] Payload, Decision Decision);

    /// <param name="Pending">The command that waits for it, if any.</param>
    private sealed record Write(Task<bool> Done, Pending? Pending);
}
