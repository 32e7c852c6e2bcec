using AtoAdvisor.Formats.Input;
using AtoAdvisor.Formats.Messages;
using AtoAdvisor.Onboard.Mqtt;
using AtoAdvisor.Onboard.Settings;

namespace AtoAdvisor.Onboard.Operations;

/// <summary>Tells the depot why a service cannot start, since nobody reads the log of a vehicle far away.</summary>
public static class FailedStart
{
    private const int MostReasonChars = 1000;
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(6);
    private static readonly TimeSpan RetainedComesWithin = TimeSpan.FromSeconds(0.3);
    private static readonly TimeSpan StatusComesWithin = TimeSpan.FromSeconds(2.5);

    /// <summary>It does nothing if the settings name no broker, or that cannot be reached.</summary>
    public static async Task AnnounceAsync(SettingValues values, string reason)
    {
        try
        {
            if (BrokerSettings.Read(values) is { } broker)
            {
                using CancellationTokenSource patience = new(Patience);
                await AnnounceAsync(broker, values, Spelling.Shorten(reason, MostReasonChars), patience.Token);
            }
        }
        catch (Exception)
        {
            // The first fault is the one to report, and it goes to the log in any case.
        }
    }

    private static async Task AnnounceAsync(
        BrokerSettings broker,
        SettingValues values,
        string reason,
        CancellationToken patience
    )
    {
        Topics topics = Topics.OfTrain(values);
        int online = 0;

        // With the service's own client id, it would throw a running one off the broker.
        using BrokerSession session = await BrokerSession.OpenAsync(
            broker,
            $"{AdvisorService.ClientId(topics)}-start",
            lastWill: null,
            (_, payload, _) => online += VehicleStatus.Read(topics.TrainId, payload).IsOnline ? 1 : 0,
            wake: () => { },
            patience
        );
        await session.SubscribeAsync(topics["status"], patience);
        await Task.Delay(RetainedComesWithin, patience);

        // One status may have been left behind. A second comes from a service that is running under this id.
        await Task.Delay(online > 0 || !session.Retains ? StatusComesWithin : TimeSpan.Zero, patience);
        if (online <= 1)
        {
            Outgoing notice = new(topics["status"], Farewell.OfFailedStart(values.Text("Fleet"), reason));
            await session.PublishAsync(notice, Delivery.Retained, wantsReceipt: true, patience);
        }

        await session.DisconnectAsync(patience);
    }
}
