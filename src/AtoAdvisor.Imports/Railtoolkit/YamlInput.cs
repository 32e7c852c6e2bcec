using AtoAdvisor.Formats.Input;
using YamlDotNet.Core;
using YamlDotNet.Core.Events;
using YamlDotNet.RepresentationModel;

namespace AtoAdvisor.Imports.Railtoolkit;

/// <summary>A node of a YAML file that knows its place, for messages.</summary>
internal readonly record struct YamlInput(string Path, YamlNode Node)
{
    /// <summary>The longest path, with the names of its cells, has fewer values and brackets.</summary>
    private const int MostParts = 10 * Limits.TableRows;

    public string Place => $"{Path}, line {Node.Start.Line}";

    public bool IsList => Node is YamlSequenceNode;

    public YamlInput this[string key] =>
        Optional(key) ?? throw new InputException(Place, $"the key '{key}' is missing.");

    public static YamlInput Read(string path)
    {
        string text = TextFile.Read(path);
        try
        {
            RefuseBombs(path, text);
            YamlStream stream = [];
            stream.Load(new StringReader(text));
            return stream.Documents is [var first, ..]
                ? new YamlInput(path, first.RootNode)
                : throw new InputException(path, "is empty.");
        }
        catch (Exception error) when (error is YamlException or InvalidOperationException or ArgumentException)
        {
            string place = error is YamlException known ? $"{path}, line {known.Start.Line}" : path;
            throw new InputException(place, $"is not valid YAML. {Spelling.Printable(error.Message)}");
        }
    }

    public YamlInput? Optional(string key) =>
        Node is YamlMappingNode mapping && mapping.Children.TryGetValue(key, out YamlNode? value)
            ? new YamlInput(Path, value)
            : null;

    public YamlInput[] Items()
    {
        string path = Path;
        return Node is YamlSequenceNode list
            ? [.. list.Select(item => new YamlInput(path, item))]
            : throw new InputException(Place, "should be a list.");
    }

    public string Text() =>
        Node is YamlScalarNode { Value: { } text }
            ? Spelling.Printable(text)
            : throw new InputException(Place, "should be one value.");

    public double Number(double least, double most)
    {
        string? fault = NumberText.TryRead(Text(), DecimalMark.Point, out double value);
        return fault is null && value >= least && value <= most
            ? value
            : throw new InputException(Place, fault ?? $"{value} should be from {least} to {most}.");
    }

    private static void RefuseBombs(string path, string text)
    {
        Parser parser = new(new StringReader(text));
        int[] itemsAtDepth = new int[Limits.JsonDepth + 2];
        for (int depth = 0, parts = 0; parser.MoveNext(); parts++)
        {
            int deeper = parser.Current!.NestingIncrease;
            itemsAtDepth[depth] += deeper >= 0 ? 1 : 0;
            if (itemsAtDepth[depth] > Limits.TableRows || parts > MostParts)
            {
                throw new InputException(path, $"has more rows than the limit of {Limits.TableRows}.");
            }

            itemsAtDepth[depth + 1] = 0;
            depth += deeper;
            if (depth > Limits.JsonDepth)
            {
                throw new InputException(path, $"is nested deeper than the limit of {Limits.JsonDepth} levels.");
            }

            if (parser.Current is AnchorAlias)
            {
                throw new InputException(
                    $"{path}, line {parser.Current.Start.Line}",
                    "has an alias. Write its value out."
                );
            }
        }
    }
}
