using System.Xml;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.Imports.Sources;

namespace AtoAdvisor.Imports.Osm.Reading;

/// <summary>Some files of the map, each in any of its forms.</summary>
internal sealed class Extracts
{
    /// <summary>Ways and routes are found in one pass, and their nodes in another.</summary>
    private const int UsualPasses = 2;
    private readonly Workload _work;

    public Extracts(string[] paths, Workload work)
    {
        Paths = paths;
        _work = work;
        work.Expect(UsualPasses * paths.Sum(path => new FileInfo(path).Length));
    }

    public string[] Paths { get; }

    public void Stream(IOsmListener listener)
    {
        foreach (string path in Paths)
        {
            byte[] head = SourceKinds.Head(path);
            using Stream file = _work.Counted(TextFile.OpenRead(path));
            if (SourceKinds.IsPbf(head))
            {
                new OsmPbf(path, file, listener).Read();
            }
            else if (SourceKinds.IsOsmJson(head))
            {
                new OsmJson(path, listener).Read();
            }
            else
            {
                using XmlReader xml = SafeXml.Open(file);
                new OsmXml(path, xml, listener).Read();
            }
        }
    }
}
