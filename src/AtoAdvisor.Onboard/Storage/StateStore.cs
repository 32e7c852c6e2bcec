using AtoAdvisor.Core.Advising;
using AtoAdvisor.Core.Duties;
using AtoAdvisor.Core.Estimation;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.Formats.Output;
using AtoAdvisor.Formats.Sfera.Live;
using AtoAdvisor.Formats.State;
using AtoAdvisor.Onboard.Operations;

namespace AtoAdvisor.Onboard.Storage;

/// <summary>The advisor's memory on disk. Nothing is written on the advice thread.</summary>
internal sealed class StateStore : IAsyncDisposable
{
    public const string Part = "disk";

    private readonly string _folder;
    private readonly Action<Action> _disk;
    private readonly QuietLog _log;
    private readonly LatestWriter<Due<Progress>> _progress;
    private readonly LatestWriter<Due<LearnedModel>> _model;
    private readonly LatestWriter<Due<GroundModel>> _ground;
    private Task _storingOrders = Task.CompletedTask;

    /// <param name="disk">Runs each write.</param>
    public StateStore(StateBasis basis, Action<Action> disk, QuietLog log)
    {
        Basis = basis;
        _folder = basis.Settings.StateFolder;
        _disk = disk;
        _log = log;
        _progress = new(due => TryWrite(() => StateFiles.WriteProgress(ProgressPath, due.Basis.Times, due.Value)));
        _model = new(due =>
            TryWrite(() => ModelFile.Write(ModelPath(due.Basis), due.Value, due.Basis.Track, due.Basis.Train))
        );
        _ground = new(due => TryWrite(() => GroundFile.Write(GroundPath, due.Value, due.Basis.Train)));
    }

    /// <summary>What is stored from now on rests on this.</summary>
    public StateBasis Basis { get; set; }

    /// <summary>What the disk had at the start, for whichever train.</summary>
    public SferaRoute? StoredRoute { get; private set; }

    private string GroundPath => Path.Combine(_folder, "ground.json");

    private string RoutePath => Path.Combine(_folder, "sfera.xml.gz");

    private string ProgressPath => Path.Combine(_folder, "progress.json");

    /// <returns>The memory, and whether its orders should be stored again.</returns>
    public (AdvisorMemory Memory, bool NeedsRepair) Load()
    {
        if (Basis.Settings.Sfera is not { } sfera)
        {
            return LoadMemory();
        }

        // The orders rest on the journey, and say in turn whether it is still that of the right train.
        StateBasis bare = Basis;
        Basis = Read(RoutePath, path => new StateBasis(bare.Settings.With(SferaRoute.Read(path)))) ?? bare;
        StoredRoute = Basis.Settings.Route;
        (AdvisorMemory Memory, bool NeedsRepair) loaded = LoadMemory();
        if (StoredRoute is null || StoredRoute.Train == sfera.TrainUnder(loaded.Memory.Orders))
        {
            return loaded;
        }

        Basis = bare;
        return LoadMemory();
    }

    /// <summary>On the caller's thread. If it cannot be stored, the last one goes, since it may lack a restriction.</summary>
    public void Store(SferaRoute route)
    {
        if (!TryWrite(() => route.Write(RoutePath)) && File.Exists(RoutePath))
        {
            SetAside.Move(RoutePath, SetAside.Outdated(RoutePath), _log);
        }
    }

    private (AdvisorMemory Memory, bool NeedsRepair) LoadMemory()
    {
        StoredOrders stored = new OrdersStore(_folder, Basis, _log).Load();
        Progress? progress = Read(ProgressPath, path => StateFiles.ReadProgress(path, Basis.Times));
        AdvisorMemory memory = new(stored.Orders, progress, LoadModel(Basis)) { Withheld = stored.Withheld };
        return (memory, stored.NeedsRepair);
    }

    /// <summary>On a network it is with the ground. Any thread may call it.</summary>
    public LearnedModel LoadModel(StateBasis basis) =>
        (basis.IsOnNetwork ? null : FindModel(basis)) ?? basis.Settings.Model ?? LearnedModel.None;

    /// <summary>Any thread may call it.</summary>
    public GroundModel LoadGround(StateBasis basis) =>
        (basis.IsOnNetwork ? Read(GroundPath, path => GroundFile.Read(path, basis.Train)) : null) ?? GroundModel.None;

    /// <summary>One at a time. It gets a thread of its own, since a slow disk would tie up one of the pool's.</summary>
    /// <returns>Whether the orders are on the disk.</returns>
    public Task<bool> StoreAsync(Orders orders)
    {
        OrdersStore files = new(_folder, Basis, _log);
        Task<bool> storing = Task.Factory.StartNew(
            () => TryWrite(() => files.Store(orders)),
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
            _progress.WriteSoon(new(Basis, progress));
        }

        if (HasLearned(model) && !Basis.IsOnNetwork)
        {
            _model.WriteSoon(new(Basis, model));
        }
    }

    public void StoreSoon(GroundModel ground)
    {
        if (HasLearned(ground.Vehicle))
        {
            _ground.WriteSoon(new(Basis, ground));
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
    private LearnedModel? FindModel(StateBasis basis)
    {
        DirectoryInfo folder = new(_folder);
        IEnumerable<FileInfo> files = folder.Exists ? folder.EnumerateFiles("model-????????????????.json") : [];
        foreach (FileInfo file in files.OrderByDescending(file => file.LastWriteTimeUtc))
        {
            bool isOwn = file.Name == Path.GetFileName(ModelPath(basis));
            if (
                (isOwn ? Read(file.FullName, path => ReadModel(path, basis)) : ReadOtherModel(file.FullName, basis)) is
                { } model
            )
            {
                return model;
            }
        }

        return null;
    }

    private string ModelPath(StateBasis basis) => Path.Combine(_folder, $"model-{Fingerprint.Text(basis.Line)}.json");

    private LearnedModel ReadModel(string path, StateBasis basis) =>
        ModelFile.Read(path, basis.Track, basis.Train, said => _log.Event("model", said));

    private LearnedModel? ReadOtherModel(string path, StateBasis basis)
    {
        try
        {
            return ReadModel(path, basis);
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

    private sealed record Due<T>(StateBasis Basis, T Value);
}
