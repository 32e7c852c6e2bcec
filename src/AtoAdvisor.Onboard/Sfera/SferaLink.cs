using System.Diagnostics;
using System.Threading.Channels;
using AtoAdvisor.Core.Advising;
using AtoAdvisor.Formats.Sfera.Live;
using AtoAdvisor.Onboard.Mqtt;
using AtoAdvisor.Onboard.Settings;
using AtoAdvisor.Onboard.Updating;
using MQTTnet.Protocol;

namespace AtoAdvisor.Onboard.Sfera;

/// <summary>Keeps a connection to the ground for the train that is worked, and runs its session over that.</summary>
/// <param name="services">The broker that serves unless the settings name another.</param>
internal sealed class SferaLink(SferaSettings settings, BrokerSettings services, SferaBoard board, Reloader reloader)
    : IAsyncDisposable
{
    private const int MostWaiting = 64;

    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(SferaSession.UsualPatienceS);
    private static readonly TimeSpan ClosingPatience = TimeSpan.FromSeconds(1.5);
    private static readonly TimeSpan TickEvery = TimeSpan.FromSeconds(0.25);
    private static readonly TimeSpan FirstWait = TimeSpan.FromSeconds(0.5);

    private readonly long _startedAt = Stopwatch.GetTimestamp();
    private Shift? _shift;

    private double NowS => Stopwatch.GetElapsedTime(_startedAt).TotalSeconds;

    /// <summary>Changes the train if the orders name another. Only the advice thread calls it.</summary>
    public void Follow(Orders orders)
    {
        SferaTrainId? train = settings.TrainUnder(orders);
        if (_shift is not null && _shift.Train == train)
        {
            return;
        }

        Task before = _shift?.EndAsync() ?? Task.CompletedTask;
        reloader.Expect(train);
        CancellationTokenSource leave = new();
        _shift = new Shift(train, leave, Task.Run(() => WorkAsync(train, before, leave.Token)));
    }

    public async ValueTask DisposeAsync() => await (_shift?.EndAsync() ?? Task.CompletedTask);

    private async Task WorkAsync(SferaTrainId? train, Task before, CancellationToken leave)
    {
        await before;
        if (train is null)
        {
            board.Report("No train is named. Send a duty command with 'train', or set Sfera.Train.");
            return;
        }

        // Whatever is under way when the train is left has a moment to end, so that the session can sign off.
        using CancellationTokenSource abort = new();
        using CancellationTokenRegistration leaving = leave.Register(() => abort.CancelAfter(ClosingPatience));
        SferaSession session = new(settings.Party.Company, board.Recall(train), board);
        for (
            TimeSpan wait = FirstWait;
            !leave.IsCancellationRequested;
            wait = wait < Patience / 2 ? 2 * wait : Patience
        )
        {
            long triedAt = Stopwatch.GetTimestamp();
            try
            {
                await ServeAsync(session, train, leave, abort.Token);
            }
            catch (Exception error)
            {
                // The library, the sockets and the token's file each have exceptions of their own.
                string cause =
                    error is OperationCanceledException ? "it does not answer." : error.GetBaseException().Message;
                board.Report($"No connection to the ground's broker: {cause}");
            }

            wait = Stopwatch.GetElapsedTime(triedAt) > Patience ? FirstWait : wait;
            await Task.Delay(wait, leave).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    private async Task ServeAsync(
        SferaSession session,
        SferaTrainId train,
        CancellationToken leave,
        CancellationToken abort
    )
    {
        Channel<byte[]> incoming = Channel.CreateBounded<byte[]>(MostWaiting);
        using BrokerSession broker = await WithinPatienceAsync(
            patience =>
                BrokerSession.OpenAsync(
                    settings.BrokerNow(services),
                    settings.Party.Device,
                    lastWill: null,
                    Receive,
                    wake: () => { },
                    patience
                ),
            abort
        );
        foreach (string topic in settings.Incoming(train))
        {
            if (
                !await WithinPatienceAsync(
                    patience => broker.SubscribeAsync(topic, MqttQualityOfServiceLevel.ExactlyOnce, patience),
                    abort
                )
            )
            {
                throw new IOException($"it denies {topic}. Check its ACL.");
            }
        }

        board.Outgoing.Clear();
        session.Begin();
        while (!leave.IsCancellationRequested)
        {
            session.Tick(NowS);
            board.ForgetOldRefusal();
            await SendAsync(broker, train, abort);
            if (await NextAsync(incoming.Reader, leave) is { Length: > 0 } payload)
            {
                session.Receive(payload, NowS);
            }

            if (!broker.IsConnected)
            {
                throw new IOException("the connection was lost.");
            }
        }

        session.SignOff();
        await SendAsync(broker, train, abort);
        await broker.DisconnectAsync(abort);

        // An update must not be lost unnoticed, so too many end the connection. The next one asks for the journey.
        void Receive(string topic, byte[] payload, bool isRetained) =>
            _ =
                incoming.Writer.TryWrite(payload)
                || incoming.Writer.TryComplete(new IOException("it sends more than can be read."));
    }

    private static async Task<byte[]?> NextAsync(ChannelReader<byte[]> incoming, CancellationToken leave)
    {
        using var tick = CancellationTokenSource.CreateLinkedTokenSource(leave);
        tick.CancelAfter(TickEvery);
        Task<byte[]> next = incoming.ReadAsync(tick.Token).AsTask();
        await ((Task)next).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        return next.IsCanceled ? null : await next;
    }

    private static async Task<T> WithinPatienceAsync<T>(Func<CancellationToken, Task<T>> step, CancellationToken abort)
    {
        using var patience = CancellationTokenSource.CreateLinkedTokenSource(abort);
        patience.CancelAfter(Patience);
        return await step(patience.Token);
    }

    private async Task SendAsync(BrokerSession broker, SferaTrainId train, CancellationToken abort)
    {
        while (board.Outgoing.TryDequeue(out SferaMessage? message))
        {
            Outgoing packet = new(settings.Outgoing(train), message.Write(settings.Party, DateTimeOffset.UtcNow));
            if (
                await WithinPatienceAsync(patience => broker.PublishExactlyOnceAsync(packet, patience), abort) is
                { } refusal
            )
            {
                throw new IOException($"it refuses {packet.Topic} ({refusal}). Check its ACL.");
            }
        }
    }

    /// <summary>The time for which the vehicle works one train, or none.</summary>
    private sealed record Shift(SferaTrainId? Train, CancellationTokenSource Leave, Task Work)
    {
        public async Task EndAsync()
        {
            await Leave.CancelAsync();
            await Work;
            Leave.Dispose();
        }
    }
}
