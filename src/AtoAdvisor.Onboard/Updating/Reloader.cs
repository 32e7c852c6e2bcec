using AtoAdvisor.Core.Duties;
using AtoAdvisor.Core.Estimation;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.Formats.Networks;
using AtoAdvisor.Onboard.Duties;
using AtoAdvisor.Onboard.Operations;
using AtoAdvisor.Onboard.Settings;
using AtoAdvisor.Onboard.Storage;

namespace AtoAdvisor.Onboard.Updating;

/// <summary>Files that have been found good, with what the disk has of learning that holds for them.</summary>
internal sealed record NewFiles(StateBasis Basis, LearnedModel Model, GroundModel Ground);

/// <summary>
/// Reads the service's files anew, off the advice thread, and keeps good ones until they are taken. Thread-safe.
/// </summary>
/// <param name="source">The settings stay as they were at the start.</param>
/// <param name="wake">Tells the advice thread that files are waiting.</param>
internal sealed class Reloader(SettingValues? source, StateStore store, QuietLog log, Action wake)
{
    public const string Part = "files";

    private readonly TaskFactory _reader = new(new ConcurrentExclusiveSchedulerPair().ExclusiveScheduler);
    private int _requests;
    private NewFiles? _waiting;

    public bool HasFiles => Volatile.Read(ref _waiting) is not null;

    /// <summary>Requests that come during a reading are served by one more.</summary>
    public void Request()
    {
        if (source is not null && Interlocked.Increment(ref _requests) == 1)
        {
            _reader.StartNew(() => Read(source));
        }
    }

    public NewFiles? Take() => Interlocked.Exchange(ref _waiting, null);

    /// <summary>A broken line would otherwise show only when a trip needs it, and the last good files are gone by then.</summary>
    private static void ReadEveryLine(NetworkFolder folder)
    {
        FrugalNetwork network = new(folder);
        foreach (string line in folder.Index.Lines.Select(line => line.Id))
        {
            network.TripsOn(line);
        }

        network.Release();
    }

    private void Read(SettingValues values)
    {
        Interlocked.Exchange(ref _requests, 0);
        try
        {
            ServiceSettings settings = ServiceSettings.Read(values, warning => log.Event(Part, warning));
            if (settings.Network is { } network)
            {
                ReadEveryLine(network);
            }

            StateBasis basis = new(settings);
            Volatile.Write(ref _waiting, new NewFiles(basis, store.LoadModel(basis), store.LoadGround(basis)));
            log.Recovered(Part);
            log.Event(Part, "The new files are good, and are taken when the train stands.");
            wake();
        }
        catch (Exception error)
        {
            // Whatever went wrong, the service has files that work.
            string cause = error is InputException ? error.Message : $"{error.GetType().Name}: {error.Message}";

            log.Fault(Part, $"The new files are not taken, and the last good ones stay. {cause}");
        }
    }
}
