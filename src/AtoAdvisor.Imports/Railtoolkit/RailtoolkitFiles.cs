using AtoAdvisor.Core.Model;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.Formats.Lines;

namespace AtoAdvisor.Imports.Railtoolkit;

/// <summary>
/// The running paths, trains and vehicles of some railtoolkit files. A train's vehicles may be in any of them.
/// </summary>
internal sealed class RailtoolkitFiles
{
    private const double SteepestPermil = 150;
    private readonly YamlInput[] _files;
    private readonly Action<string> _note;

    public RailtoolkitFiles(IEnumerable<string> paths, Action<string> note)
    {
        _files = [.. paths.Select(YamlInput.Read)];
        _note = note;
        if (_files.Length > 0 && !HasPath && All("trains").Length + All("vehicles").Length == 0)
        {
            throw new InputException(_files[0].Path, "has no 'paths', 'trains' or 'vehicles'.");
        }
    }

    public bool HasPath => All("paths").Length > 0;

    public LineDraft? Path()
    {
        if (First("paths") is not { } path)
        {
            return null;
        }

        Section[] sections = [.. ReadSections(path["characteristic_sections"])];
        if (sections.Length < 2)
        {
            throw new InputException(
                path.Place,
                "a path needs two characteristic sections or more, of which the last marks its end."
            );
        }

        if (sections[^1].FromM < sections[0].FromM)
        {
            double startM = sections[0].FromM;
            sections = [.. sections.Select(section => section with { FromM = startM - section.FromM })];
            _note($"The path's positions fall. The track counts from its start, which is at {startM:0.###} m there.");
        }

        LineDraft draft = new(NameOf(path), RailwayKind.Rail)
        {
            Stops = [new Stop("Start", sections[0].FromM), new Stop("End", sections[^1].FromM)],
            Sources = [CreditOf(path)],
            Assumptions =
            [
                "The path's resistance is taken for its gradient, though it may include curves and tunnels.",
            ],
        };
        foreach ((Section section, Section next) in sections.Zip(sections.Skip(1)))
        {
            if (next.FromM <= section.FromM)
            {
                throw new InputException(next.Place, "the positions must all rise from row to row, or all fall.");
            }

            Add(draft.LimitsMps, Units.FromKmh(1) * section.LimitKmh);
            Add(draft.Slopes, section.Permil / 1000);

            void Add(List<Stretch> stretches, double? value) =>
                stretches.AddRange(value is { } known ? [new Stretch(section.FromM, next.FromM, known)] : []);
        }

        if (path.Optional("points_of_interest") is not null)
        {
            _note("The path's points of interest are left out. Its ends are its only stops.");
        }

        return draft;
    }

    public (Train Train, string Source)? Train()
    {
        YamlInput[] vehicles = All("vehicles");
        if (First("trains") is { } train)
        {
            return (
                new Formation([.. train["formation"].Items().Select(Find)], train.Place, _note).Train(NameOf(train)),
                CreditOf(train)
            );
        }

        if (vehicles is [var only])
        {
            return (new Formation([only], only.Place, _note).Train(NameOf(only)), CreditOf(only));
        }

        return vehicles.Length == 0
            ? null
            : throw new InputException(vehicles[0].Path, "has vehicles, but no train that is formed of them.");

        YamlInput Find(YamlInput id) =>
            vehicles.Cast<YamlInput?>().FirstOrDefault(vehicle => vehicle?["id"].Text() == id.Text())
            ?? throw new InputException(id.Place, $"no source has the vehicle '{Spelling.Shorten(id.Text())}'.");
    }

    private static string NameOf(YamlInput item) => Spelling.Shorten((item.Optional("name") ?? item["id"]).Text());

    private static string CreditOf(YamlInput item) =>
        $"The railtoolkit file {Spelling.Shorten(System.IO.Path.GetFileName(item.Path))}";

    /// <summary>
    /// The schema of 2022 has rows of three numbers. Later ones name them, and give only what changes.
    /// </summary>
    private static IEnumerable<Section> ReadSections(YamlInput list)
    {
        Section? before = null;
        foreach (YamlInput row in list.Items())
        {
            YamlInput?[] cells = row.IsList
                ? [.. row.Items().Cast<YamlInput?>()]
                : [row["position"], row.Optional("speed"), row.Optional("resistance")];
            if (cells is not [{ } position, var speed, var resistance])
            {
                throw new InputException(row.Place, "should have a position, a speed limit and a resistance.");
            }

            before = new Section(
                row.Place,
                position.Number(-Limits.PositionM, Limits.PositionM),
                speed?.Number(1, Limits.SpeedKmh) ?? before?.LimitKmh,
                resistance?.Number(-SteepestPermil, SteepestPermil) ?? before?.Permil
            );
            yield return before;
        }
    }

    private YamlInput[] All(string key) => [.. _files.SelectMany(file => file.Optional(key)?.Items() ?? [])];

    private YamlInput? First(string key)
    {
        YamlInput[] all = All(key);
        if (all.Length > 1)
        {
            _note($"The sources have {all.Length} {key}. The first is taken, which is '{NameOf(all[0])}'.");
        }

        return all.Length > 0 ? all[0] : null;
    }

    private sealed record Section(string Place, double FromM, double? LimitKmh, double? Permil);
}
