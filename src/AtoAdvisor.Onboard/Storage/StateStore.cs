using AtoAdvisor.Core.Advising;
using AtoAdvisor.Core.Duties;
using AtoAdvisor.Core.Estimation;
using AtoAdvisor.Core.Journeys;
using AtoAdvisor.Core.Model;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.Formats.Output;
using AtoAdvisor.Formats.State;
using AtoAdvisor.Onboard.Operations;
using AtoAdvisor.Onboard.Settings;

namespace AtoAdvisor.Onboard.Storage;

/// <summary>The advisor's memory on disk. Nothing is written on the caller's thread.</summary>
internal sealed class StateStore : IAsyncDisposable
{
    public const string Part = "disk";

    // On a network the orders name their trip themselves, so this stands for every timetable of any network.
    private const ulong AnyTrip = 0;
    private readonly ServiceSettings _settings;
    private readonly Action<Action> _disk;
    private readonly QuietLog _log;
    private readonly ulong _line;
    private readonly ulong _timetable;
    private readonly OrdersStore _orders;
    private readonly LatestWriter<Progress> _progress;
    private readonly LatestWriter<LearnedModel> _model;
    private readonly LatestWriter<GroundModel> _ground;
    private Task _storingOrders = Task.CompletedTask;

    /// <param name="disk">Runs each write.</param>
    public StateStore(ServiceSettings settings, Action<Action> disk, QuietLog log)
    {
        _settings = settings;
        _disk = disk;
        _log = log;
        (Track track, Train train, Timetable? timetable) = settings.Setup;
        _line = Fingerprint.Of(track, train);
        _timetable =
            IsOnNetwork ? AnyTrip
            : timetable is null ? _line
            : Fingerprint.Of(timetable);
        _orders = new OrdersStore(settings.StateFolder, IsOnNetwork ? null : track, _timetable, log);
        _progress = new(progress => TryWrite(() => StateFiles.WriteProgress(ProgressPath, _timetable, progress)));
        _model = new(model => TryWrite(() => ModelFile.Write(ModelPath, model, track, train)));
        _ground = new(ground => TryWrite(() => GroundFile.Write(GroundPath, ground, train)));
    }

    private bool IsOnNetwork => _settings.Network is not null;

    private string GroundPath => Path.Combine(_settings.StateFolder, "ground.json");

    private string ProgressPath => Path.Combine(_settings.StateFolder, "progress.json");

    private string ModelPath => Path.Combine(_settings.StateFolder, $"model-{Fingerprint.Text(_line)}.json");

    /// <returns>The memory, and whether its orders should be stored again.</returns>
    public (AdvisorMemory Memory, bool NeedsRepair) Load()
    {
        StoredOrders stored = _orders.Load();
        Progress? progress = Read(ProgressPath, path => StateFiles.ReadProgress(path, _timetable));
        LearnedModel? model = IsOnNetwork ? null : LoadModel();
        AdvisorMemory memory = new(stored.Orders, progress, model ?? _settings.Model ?? LearnedModel.None)
        {
            Withheld = stored.Withheld,
        };
        return (memory, stored.NeedsRepair);
    }

    public GroundModel LoadGround() =>
        Read(GroundPath, path => GroundFile.Read(path, _settings.Setup.Train)) ?? GroundModel.None;

    /// <summary>One at a time. It gets a thread of its own, since a slow disk would tie up one of the pool's.</summary>
    /// <returns>Whether the orders are on the disk.</returns>
    public Task<bool> StoreAsync(Orders orders)
    {
        Task<bool> storing = Task.Factory.StartNew(
            () => TryWrite(() => _orders.Store(orders)),
            CancellationToken.None,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default
        );
        _storingOrders = storing;
        return storing;
    }

    /// <param name="model">On a network it is one line's alone, and is stored with the ground.</param>
    public void StoreSoon(Progress? progress, LearnedModel model)
    {
        if (progress is not null)
        {
            _progress.WriteSoon(progress);
        }

        if (HasLearned(model) && !IsOnNetwork)
        {
            _model.WriteSoon(model);
        }
    }

    public void StoreSoon(GroundModel ground)
    {
        if (HasLearned(ground.Vehicle))
        {
            _ground.WriteSoon(ground);
        }
    }

    public async ValueTask DisposeAsync()
    {
        await _progress.DisposeAsync();
        await _model.DisposeAsync();
        await _ground.DisposeAsync();
        await _storingOrders;
    }

    private static bool HasLearned(LearnedModel model) => (model.MassKg ?? model.AuxiliaryW) is not null;

    /// <summary>
    /// The newest that holds for these files. One from before an edit has another name, and stays as it is.
    /// </summary>
    private LearnedModel? LoadModel()
    {
        DirectoryInfo folder = new(_settings.StateFolder);
        IEnumerable<FileInfo> files = folder.Exists ? folder.EnumerateFiles("model-????????????????.json") : [];
        foreach (FileInfo file in files.OrderByDescending(file => file.LastWriteTimeUtc))
        {
            bool isOwn = file.Name == Path.GetFileName(ModelPath);
            if ((isOwn ? Read(ModelPath, ReadModel) : ReadOtherModel(file.FullName)) is { } model)
            {
                return model;
            }
        }

        return null;
    }

    private LearnedModel ReadModel(string path) =>
        ModelFile.Read(path, _settings.Setup.Track, _settings.Setup.Train, said => _log.Event("model", said));

    private LearnedModel? ReadOtherModel(string path)
    {
        try
        {
            return ReadModel(path);
        }
        catch (InputException error)
        {
            _log.Event("model", $"A stored model is not used. {error.Message}");
            return null;
        }
    }

    private T? Read<T>(string path, Func<string, T?> read)
        where T : class
    {
        if (!File.Exists(path))
        {
            return null;
        }

        try
        {
            T? stored = read(path);
            if (stored is null)
            {
                SetAside.Move(path, SetAside.Outdated(path), _log);
            }

            return stored;
        }
        catch (InputException error)
        {
            string aside = SetAside.Unreadable(path);
            _log.Fault(
                Path.GetFileName(path),
                $"{error.Message} It is kept as {Path.GetFileName(aside)}, and the service starts without it."
            );
            SetAside.Move(path, aside, _log);
            return null;
        }
    }

    private bool TryWrite(Action write)
    {
        try
        {
            _disk(write);
            _log.Recovered(Part);
            return true;
        }
        catch (InputException error)
        {
            _log.Fault(Part, error.Message);
            return false;
        }
    }
}
