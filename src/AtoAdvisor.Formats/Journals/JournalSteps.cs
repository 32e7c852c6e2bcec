using System.Text;
using System.Text.Json;
using AtoAdvisor.Core.Advising;
using AtoAdvisor.Core.Estimation;
using AtoAdvisor.Core.Model;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.Formats.Messages;
using AtoAdvisor.Formats.State;

namespace AtoAdvisor.Formats.Journals;

/// <summary>A sample, and what the service made of it.</summary>
/// <param name="SetAside">The sensor whose reading was not believed, if any.</param>
/// <param name="Driver">The pseudonym that the last <c>driver</c> command gave, if any.</param>
public readonly record struct JournalStep(
    Sample Sample,
    RecordedAdvice Advice,
    bool IsInShadow,
    string? SetAside,
    string? Driver
);

/// <summary>
/// Streams what a journal says has happened, for those who do not replay it. Unlike <see cref="JournalReader"/>, it
/// refuses any damage but a torn last line.
/// </summary>
public sealed class JournalSteps : IDisposable
{
    private readonly JournalFile _file;
    private readonly Track _track;
    private string? _driver;
    private Sample? _unanswered;

    public JournalSteps(string path, Track track)
    {
        _file = new JournalFile(path);
        _track = track;
        try
        {
            JsonInput header = _file.ReadHeader();
            Zone = StoredTimetable.Zone(header["zone"]);
            Model = ModelFile.ReadMembers(header["model"]);
            _driver = header["orders"].Optional("driver")?.Optional("name")?.Text();
        }
        catch (InputException)
        {
            _file.Dispose();
            throw;
        }
    }

    public TimeZoneInfo Zone { get; }

    /// <summary>What had been learned when the file began.</summary>
    public LearnedModel Model { get; }

    /// <exception cref="InputException">The file is damaged.</exception>
    public IEnumerable<JournalStep> All()
    {
        while (_file.NextLine() is { } line)
        {
            if (!line.Span.Trim(" \r\0"u8).IsEmpty && TryRead(line) is { } step)
            {
                yield return step;
            }
        }

        _file.RequireUnbroken();
    }

    public void Dispose() => _file.Dispose();

    private JournalStep? TryRead(ReadOnlyMemory<byte> line)
    {
        try
        {
            using var document = JsonDocument.Parse(line);
            return Read(document.RootElement);
        }
        catch (Exception error) when (JsonInput.IsMalformed(error))
        {
            return _file.IsTorn ? null : throw new InputException($"{_file.Path}, line {_file.Line}", "is damaged.");
        }
    }

    /// <returns>Null until a line answers a sample.</returns>
    private JournalStep? Read(JsonElement line)
    {
        if (line.TryGetProperty("sample"u8, out JsonElement read))
        {
            _unanswered = StoredSample.Read(read);
            return null;
        }

        if (line.TryGetProperty("command"u8, out JsonElement command) && command.GetProperty("accepted"u8).GetBoolean())
        {
            Follow(command.GetProperty("text"u8).GetString() ?? "");
            return null;
        }

        bool isAnswer =
            line.TryGetProperty("advice"u8, out JsonElement advice) || line.TryGetProperty("withheld"u8, out advice);
        if (!isAnswer || _unanswered is not { } sample)
        {
            return null;
        }

        _unanswered = null;
        bool isInShadow = line.TryGetProperty("shadow"u8, out JsonElement shadow) && shadow.GetBoolean();
        string? setAside = line.TryGetProperty("set_aside"u8, out JsonElement sensor) ? sensor.GetString() : null;
        return new JournalStep(sample, RecordedAdvice.Read(advice), isInShadow, setAside, _driver);
    }

    private void Follow(string command)
    {
        if (CommandMessage.Read(Encoding.UTF8.GetBytes(command), _track, Zone).Command is DriverCommand driver)
        {
            _driver = driver.Name;
        }
    }
}
