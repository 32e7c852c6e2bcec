using System.Threading.Channels;
using AtoAdvisor.Core.Advising;
using AtoAdvisor.Core.Estimation;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.Formats.Output;
using AtoAdvisor.Formats.State;
using AtoAdvisor.Onboard.Operations;
using AtoAdvisor.Onboard.Settings;

namespace AtoAdvisor.Onboard.Storage;

/// <summary>The advisor's memory on disk. Orders are written before they apply; the rest follows in the background.</summary>
internal sealed class StateStore : IAsyncDisposable
{
    private const string Part = "disk";
    private readonly ServiceSettings _settings;
    private readonly QuietLog _log;
    private readonly ulong _line;
    private readonly ulong _timetable;
    private readonly Channel<(Progress? Progress, LearnedModel Model)> _latest = Channel.CreateBounded<(
        Progress?,
        LearnedModel
    )>(new BoundedChannelOptions(1) { FullMode = BoundedChannelFullMode.DropOldest });
    private readonly Task _writer;

    public StateStore(ServiceSettings settings, QuietLog log)
    {
        (_settings, _log, _line) = (settings, log, Fingerprint.Of(settings.Setup.Track, settings.Setup.Train));
        _timetable = settings.Setup.Timetable is { } timetable ? Fingerprint.Of(timetable) : _line;
        _writer = WriteLatestAsync();
    }

    private string OrdersPath => Path.Combine(_settings.StateFolder, "orders.json");

    private string ProgressPath => Path.Combine(_settings.StateFolder, "progress.json");

    private string ModelPath => Path.Combine(_settings.StateFolder, $"model-{Fingerprint.Text(_line)}.json");

    public AdvisorMemory Load() =>
        new(
            Read(OrdersPath, path =>
                StateFiles.ReadOrders(path, _timetable) is { } orders
                && orders.Timetable?.FindFault(_settings.Setup.Track) is null
                    ? orders
                    : null
            ) ?? Orders.None,
            Read(ProgressPath, path => StateFiles.ReadProgress(path, _timetable)),
            Read(ModelPath, path => ModelFile.Read(path, _settings.Setup.Track, _settings.Setup.Train))
                ?? _settings.Model
                ?? LearnedModel.None
        );

    /// <exception cref="InputException">The orders are not on the disk.</exception>
    public void Store(Orders orders) => StateFiles.WriteOrders(OrdersPath, _timetable, orders);

    public void TryStore(Orders orders)
    {
        try
        {
            Store(orders);
        }
        catch (InputException error)
        {
            _log.Fault(Part, error.Message);
        }
    }

    public void StoreSoon(Progress? progress, LearnedModel model) => _latest.Writer.TryWrite((progress, model));

    public async ValueTask DisposeAsync()
    {
        _latest.Writer.TryComplete();
        await _writer;
    }

    /// <summary>A file that cannot be used is put aside under another name, never overwritten.</summary>
    private T? Read<T>(string path, Func<string, T?> read)
        where T : class
    {
        string aside = path + ".old";
        try
        {
            if (!File.Exists(path))
            {
                return null;
            }

            if (read(path) is { } stored)
            {
                return stored;
            }
        }
        catch (InputException error)
        {
            aside = $"{path}.unreadable-{DateTime.UtcNow:yyyyMMddHHmmssfff}";
            _log.Fault(
                Path.GetFileName(path),
                $"{error.Message} It is kept as {Path.GetFileName(aside)}, and the service starts without it."
            );
        }

        try
        {
            File.Move(path, aside, overwrite: true);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            _log.Fault(Part, error.Message);
        }

        return null;
    }

    private async Task WriteLatestAsync()
    {
        (Progress? Progress, LearnedModel? Model) written = default;
        await foreach ((Progress? progress, LearnedModel model) in _latest.Reader.ReadAllAsync().ConfigureAwait(false))
        {
            try
            {
                if (progress is not null && progress != written.Progress)
                {
                    StateFiles.WriteProgress(ProgressPath, _timetable, progress);
                }

                if (model != written.Model && (model.MassKg ?? model.AuxiliaryW) is not null)
                {
                    ModelFile.Write(ModelPath, model, _line);
                }

                written = (progress, model);
                _log.Recovered(Part);
            }
            catch (InputException error)
            {
                _log.Fault(Part, error.Message);
            }
        }
    }
}
