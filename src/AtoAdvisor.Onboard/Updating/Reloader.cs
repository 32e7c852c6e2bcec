using AtoAdvisor.Core.Duties;
using AtoAdvisor.Core.Estimation;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.Formats.Networks;
using AtoAdvisor.Formats.Sfera.Live;
using AtoAdvisor.Onboard.Duties;
using AtoAdvisor.Onboard.Operations;
using AtoAdvisor.Onboard.Settings;
using AtoAdvisor.Onboard.Storage;

namespace AtoAdvisor.Onboard.Updating;

/// <summary>Files that have been found good, with what the disk has of learning that holds for them.</summary>
internal sealed record NewFiles(StateBasis Basis, LearnedModel Model, GroundModel Ground);

/// <summary>
/// Reads the service's files anew and joins them with the ground's journey, off the advice thread. It keeps the result
/// until that is taken. Thread-safe.
/// </summary>
/// <param name="first">As they were read at the start. Apart from their files they stay so.</param>
/// <param name="wake">Tells the advice thread that files are waiting.</param>
internal sealed class Reloader(ServiceSettings first, StateStore store, QuietLog log, Action wake)
{
    public const string Part = "files";

    private readonly TaskFactory _reader = new(new ConcurrentExclusiveSchedulerPair().ExclusiveScheduler);
    private int _requests;
    private NewFiles? _waiting;
    private volatile ServiceSettings _files = first;

    // These two belong to the reader's thread.
    private SferaRoute? _route = store.Basis.Settings.Route;
    private SferaTrainId? _train;

    /// <summary>The last good ones, without the ground's journey.</summary>
    public ServiceSettings Files => _files;

    public bool HasFiles => Volatile.Read(ref _waiting) is not null;

    /// <summary>Requests that come during a reading are served by one more.</summary>
    public void Request()
    {
        if (_files.Source is { } source && Interlocked.Increment(ref _requests) == 1)
        {
            _reader.StartNew(() => Read(source));
        }
    }

    /// <summary>From now on only this train's journeys count, and another's is dropped.</summary>
    public void Expect(SferaTrainId? train) =>
        _reader.StartNew(() =>
        {
            _train = train;
            Join(_route?.Train == train ? _route : null);
        });

    public void Offer(SferaRoute route) => _reader.StartNew(() => Join(route.Train == _train ? route : _route));

    /// <summary>Files wait for a standstill, but what the ground sends cannot.</summary>
    public NewFiles? Take(bool isMoving)
    {
        bool mayWait = isMoving && Volatile.Read(ref _waiting)?.Basis.Settings.Route == store.Basis.Settings.Route;
        return mayWait ? null : Interlocked.Exchange(ref _waiting, null);
    }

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

            Prepare(settings.With(_route));
            _files = settings;
            log.Recovered(Part);
            log.Event(Part, "The new files are good, and are taken when the train stands.");
        }
        catch (Exception error)
        {
            // Whatever went wrong, the service has files that work.
            string cause = error is InputException ? error.Message : $"{error.GetType().Name}: {error.Message}";

            log.Fault(Part, $"The new files are not taken, and the last good ones stay. {cause}");
        }
    }

    private void Join(SferaRoute? route)
    {
        if (route == _route)
        {
            return;
        }

        try
        {
            _route = route;
            Prepare(_files.With(route));
        }
        catch (InputException error)
        {
            log.Fault(Part, $"The ground's journey does not fit the train's file. {error.Message}");
            _route = null;
            Prepare(_files);
        }
    }

    private void Prepare(ServiceSettings settings)
    {
        StateBasis basis = new(settings);
        Volatile.Write(ref _waiting, new NewFiles(basis, store.LoadModel(basis), store.LoadGround(basis)));
        wake();
    }
}
