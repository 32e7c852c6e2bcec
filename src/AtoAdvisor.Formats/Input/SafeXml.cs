using System.Xml;
using System.Xml.Linq;

namespace AtoAdvisor.Formats.Input;

/// <summary>Reads XML without entities, outside references or deep nesting.</summary>
internal static class SafeXml
{
    private static readonly XmlReaderSettings Settings = new()
    {
        DtdProcessing = DtdProcessing.Prohibit,
        XmlResolver = null,
        IgnoreComments = true,
        IgnoreWhitespace = true,
        IgnoreProcessingInstructions = true,
        CloseInput = true,
    };

    public static XmlReader Open(Stream stream) => XmlReader.Create(stream, Settings);

    /// <summary>Moves to the next node.</summary>
    public static bool Advance(XmlReader reader, string path)
    {
        try
        {
            bool hasMore = reader.Read();
            return reader.Depth <= Limits.JsonDepth
                ? hasMore
                : throw new InputException(path, $"is nested deeper than the limit of {Limits.JsonDepth} levels.");
        }
        catch (XmlException error)
        {
            throw error.Message.Contains("DTD", StringComparison.Ordinal)
                ? new InputException(path, "has a DOCTYPE, which could define XML entities. Remove it.")
                : new InputException(path, $"is not valid XML. {Spelling.Printable(error.Message)}");
        }
    }

    public static string RootName(string path)
    {
        using XmlReader reader = Open(TextFile.OpenRead(path));
        while (Advance(reader, path) && reader.NodeType != XmlNodeType.Element) { }

        return reader.LocalName;
    }

    /// <summary>For a file that is small enough to be read whole. Its elements lose their namespaces.</summary>
    public static XElement Load(string path) => Load(path, TextFile.ReadBytes(path));

    /// <param name="path">For messages.</param>
    public static XElement Load(string path, byte[] bytes)
    {
        using (XmlReader check = Open(new MemoryStream(bytes)))
        {
            while (Advance(check, path)) { }
        }

        using XmlReader reader = Open(new MemoryStream(bytes));
        var root = XElement.Load(reader, LoadOptions.SetLineInfo);
        foreach (XElement element in root.DescendantsAndSelf())
        {
            element.Name = element.Name.LocalName;
        }

        root.AddAnnotation(path);
        return root;
    }

    /// <summary>The file and line of an element that was loaded here.</summary>
    public static string Place(this XElement element) =>
        $"{element.AncestorsAndSelf().Last().Annotation<string>()}, line {((IXmlLineInfo)element).LineNumber}";
}
