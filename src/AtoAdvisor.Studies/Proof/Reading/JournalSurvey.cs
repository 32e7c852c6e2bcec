using AtoAdvisor.Formats.Input;
using AtoAdvisor.Formats.Journals;

namespace AtoAdvisor.Studies.Proof.Reading;

/// <summary>A file and those that go on from it in mid-run. They are read in turn.</summary>
internal sealed record JournalChain(string Vehicle, List<JournalLabel> Files);

/// <summary>Finds the journals under some folders, and tells whose they are.</summary>
internal sealed class JournalSurvey
{
    private readonly HashSet<string> _visited = [];
    private readonly List<string> _found = [];

    public JournalSurvey(IEnumerable<string> paths, CancellationToken cancellation)
    {
        foreach (string path in paths)
        {
            Visit(Path.Exists(path) ? path : throw new InputException(path, "there is no such folder."));
        }

        (JournalLabel? Label, string? Fault)[] looked =
        [
            .. _found.AsParallel().AsOrdered().WithCancellation(cancellation).Select(Look),
        ];
        Faults.AddRange(looked.Select(file => file.Fault).OfType<string>());
        LineFiles = _found.Where(LineFile.IsOne).ToLookup(path => Path.GetFileName(path));
        Chains = [.. Vehicles([.. looked.Select(file => file.Label).OfType<JournalLabel>()]).SelectMany(Chain)];
        _found.Clear();
    }

    public IReadOnlyList<JournalChain> Chains { get; }

    /// <summary>The paths of all copies, by name.</summary>
    public ILookup<string, string> LineFiles { get; }

    /// <summary>Of what cannot be read.</summary>
    public List<string> Faults { get; } = [];

    private static (JournalLabel? Label, string? Fault) Look(string path)
    {
        try
        {
            if (!JournalFolder.IsMeantAsJournal(path))
            {
                return default;
            }

            return JournalFolder.HasClosedCopy(path)
                ? (null, $"{path}: duplicates the closed file beside it.")
                : (JournalFolder.Label(path), null);
        }
        catch (InputException error)
        {
            return (null, error.Message);
        }
    }

    /// <summary>
    /// A vehicle numbers its files. So where folders of one id hold different files under one number, several vehicles
    /// share that id, as all do that were given none.
    /// </summary>
    private static IEnumerable<(string Name, List<JournalLabel> Files)> Vehicles(JournalLabel[] labels)
    {
        // An older journal has no id, and goes by its folder or by that of its first copy.
        Dictionary<ulong, JournalLabel> firstCopies = labels
            .DistinctBy(label => label.Opening)
            .ToDictionary(label => label.Opening);
        foreach (
            IGrouping<string, JournalLabel> ofId in labels.GroupBy(label =>
                label.Vehicle ?? FolderName(firstCopies[label.Opening])
            )
        )
        {
            List<VehicleFiles> vehicles = [];
            foreach (
                IGrouping<string?, JournalLabel> folder in ofId.GroupBy(label => Path.GetDirectoryName(label.Path))
            )
            {
                VehicleFiles? owner = vehicles.Find(vehicle => folder.Any(vehicle.HasCopyOf))
                    ?? vehicles.Find(vehicle => folder.All(vehicle.HasNumberFree));
                if (owner is null)
                {
                    vehicles.Add(owner = new VehicleFiles());
                }

                owner.Add(folder);
            }

            foreach (List<JournalLabel> files in vehicles.Select(vehicle => vehicle.Files))
            {
                string folder = Spelling.Printable(Path.GetDirectoryName(files[0].Path)!);
                yield return (vehicles.Count == 1 ? ofId.Key : $"{ofId.Key} ({folder})", files);
            }
        }
    }

    /// <summary>The nearest one that the service has not named itself.</summary>
    private static string FolderName(JournalLabel file)
    {
        DirectoryInfo folder = new FileInfo(file.Path).Directory!;
        while (folder is { Name: "journal" or "state", Parent: { } parent })
        {
            folder = parent;
        }

        return Spelling.Printable(folder.Name);
    }

    private static IEnumerable<JournalChain> Chain((string Name, List<JournalLabel> Files) vehicle)
    {
        List<JournalChain> chains = [];
        foreach (JournalLabel file in vehicle.Files)
        {
            if (file.Continues && chains is [.., var last] && IsSameLine(last.Files[^1], file))
            {
                last.Files.Add(file);
            }
            else if (!file.IsOnNoLine)
            {
                chains.Add(new JournalChain(vehicle.Name, [file]));
            }
        }

        return chains;

        static bool IsSameLine(JournalLabel one, JournalLabel other) =>
            (one.Fingerprint, one.LineFile, one.Trip) == (other.Fingerprint, other.LineFile, other.Trip);
    }

    /// <summary>Links are followed, but no folder is visited twice.</summary>
    private void Visit(string path)
    {
        if (!Directory.Exists(path))
        {
            _found.Add(path);
            return;
        }

        try
        {
            string[] entries = _visited.Add(OpenedFiles.Identity(path)) ? Directory.GetFileSystemEntries(path) : [];
            Array.Sort(entries, StringComparer.Ordinal);
            Array.ForEach(entries, Visit);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            Faults.Add($"{path}: the folder cannot be read.");
        }
    }

    private sealed class VehicleFiles
    {
        private readonly HashSet<string> _names = [];
        private readonly HashSet<ulong> _openings = [];

        public List<JournalLabel> Files { get; } = [];

        public bool HasCopyOf(JournalLabel file) => !file.IsBlank && _openings.Contains(file.Opening);

        public bool HasNumberFree(JournalLabel file) => !_names.Contains(PlainName(file));

        public void Add(IEnumerable<JournalLabel> folder)
        {
            Files.AddRange(folder);
            _names.UnionWith(folder.Select(PlainName));
            _openings.UnionWith(folder.Select(file => file.Opening));
        }

        private static string PlainName(JournalLabel file) =>
            Path.GetFileName(file.Path).Replace(JournalFolder.Compressed, "", StringComparison.Ordinal);
    }
}
