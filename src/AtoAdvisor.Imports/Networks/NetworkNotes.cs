using AtoAdvisor.Formats.Input;

namespace AtoAdvisor.Imports.Networks;

/// <summary>
/// What was assumed, dropped or doubtful in a network. What holds for many lines or trips is said once.
/// </summary>
internal sealed class NetworkNotes
{
    private const int NamedSubjects = 2;
    private readonly OrderedDictionary<string, Subjects> _notes = [];

    /// <summary>One for each trip.</summary>
    public List<string> LeftOut { get; } = [];

    /// <summary>Those that hold most widely come first.</summary>
    public IEnumerable<string> All =>
        _notes.OrderByDescending(note => note.Value.Count).Select(note => note.Value.After(note.Key.Trim()));

    public void LeaveOut(string trip, string why) => LeftOut.Add($"Trip '{Spelling.Shorten(trip)}' is left out: {why}");

    /// <param name="subject">Such as "trip 'a'". Null is the feed as a whole.</param>
    public void Add(string note, string? subject = null)
    {
        _notes.TryAdd(note, new Subjects());
        _notes[note].Add(subject);
    }

    private sealed class Subjects
    {
        private readonly List<string> _named = [];
        private string? _last;

        public int Count { get; private set; }

        public void Add(string? subject)
        {
            if (subject != _last && subject is not null && Count++ < NamedSubjects)
            {
                _named.Add(subject);
            }

            _last = subject;
        }

        public string After(string note)
        {
            string more = Count > _named.Count ? $" and {Count - _named.Count} more" : "";
            return Count == 0 ? note : $"{note} [{string.Join(", ", _named)}{more}]";
        }
    }
}
