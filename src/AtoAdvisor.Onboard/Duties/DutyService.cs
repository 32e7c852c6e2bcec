using AtoAdvisor.Core.Advising;
using AtoAdvisor.Core.Duties;
using AtoAdvisor.Core.Estimation;
using AtoAdvisor.Formats.Networks;
using AtoAdvisor.Onboard.Operations;
using AtoAdvisor.Onboard.Storage;

namespace AtoAdvisor.Onboard.Duties;

/// <summary>
/// What the advice loop does only on a network: it has the trips read on another thread, stores what is learned of the
/// ground, and keeps the driver's choices up to date.
/// </summary>
/// <param name="desk">Null unless the driver's page takes input.</param>
internal sealed class DutyService(
    NetworkFolder network,
    AdvisorSetup vehicle,
    GroundModel ground,
    StateStore store,
    DriverDesk? desk,
    QuietLog log
)
{
    public const string Part = "network";

    // The ground is stored whole, so on the way only this often. A power cut loses no more learning than that.
    private const double StoreGroundEveryS = 600;
    private readonly TaskFactory _reader = new(new ConcurrentExclusiveSchedulerPair().ExclusiveScheduler);
    private readonly FrugalNetwork _network = new(network with { Fault = fault => log.Fault(Part, fault) });
    private (IReadOnlyList<ResistanceBin>? Bins, double TimeS) _gathered;

    public DutyKeeper Keeper { get; private set; } = null!;

    /// <summary>Starts afresh from what is stored.</summary>
    public Handover Resume(AdvisorMemory memory)
    {
        Keeper = new DutyKeeper(_network, vehicle, Keeper?.Ground ?? ground, _reader);
        return Keeper.Resume(memory);
    }

    /// <returns>What may be shown of the advice.</returns>
    public Advice Follow(in Sample sample, Advice advice, Advisor advisor)
    {
        bool isDue =
            advice.State == AdviceState.Arrived || Math.Abs(advice.TimeS - _gathered.TimeS) > StoreGroundEveryS;
        if (isDue && advisor.Model.Resistance is [_, ..] bins && bins != _gathered.Bins)
        {
            _gathered = (bins, advice.TimeS);
            StoreGround(advisor);
        }

        Advice shown = Keeper.Follow(sample, advice, advisor);
        if (!Keeper.IsReading)
        {
            _network.Release();
        }

        desk?.Offer(network.Index, Keeper.Choices, Keeper.FindRequestStop(advisor));
        return shown;
    }

    /// <returns>Null while the advisor is the right one.</returns>
    public Handover? FindHandover(Advisor advisor)
    {
        if (Keeper.FindHandover(advisor) is not { } next)
        {
            return null;
        }

        store.StoreSoon(Keeper.Ground);
        log.Event(
            "trip",
            $"Trip '{next.Setup.Trip}' to {Keeper.Trip!.Destination} is on line {next.Setup.Track.Name}."
        );
        return next;
    }

    public void StoreGround(Advisor advisor) => store.StoreSoon(Keeper.Gather(advisor));
}
