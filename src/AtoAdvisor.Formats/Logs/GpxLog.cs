using System.Xml;
using System.Xml.Linq;
using AtoAdvisor.Core.Journeys;
using AtoAdvisor.Core.Model;
using AtoAdvisor.Formats.Input;

namespace AtoAdvisor.Formats.Logs;

/// <summary>Streams the track points of a GPX file, as a phone records them.</summary>
internal sealed class GpxLog : RowLog
{
    private readonly string _path;
    private readonly StreamReader _file;
    private readonly XmlReader _xml;
    private XElement _point = null!;
    private int _line;
    private bool _hasPoints;

    public GpxLog(string path, Track track)
        : base(path)
    {
        if (track.Coordinates.Count < 2)
        {
            throw new InputException(
                path,
                "has latitude and longitude, but the track has no 'coordinates' to place them on."
            );
        }

        _path = path;
        _file = TextFile.Open(path);
        _xml = XmlReader.Create(_file, new XmlReaderSettings { DtdProcessing = DtdProcessing.Prohibit });
    }

    public override double ShareRead => (double)_file.BaseStream.Position / Math.Max(_file.BaseStream.Length, 1);

    private string Place => $"{_path}, line {_line}";

    /// <summary>A recording that broke off is read as far as it goes.</summary>
    private protected override bool MoveNext()
    {
        try
        {
            while (_xml is not { NodeType: XmlNodeType.Element, LocalName: "trkpt" })
            {
                if (!_xml.Read())
                {
                    return _hasPoints ? false : throw new InputException(_path, "is no GPX file with track points.");
                }
            }

            _line = ((IXmlLineInfo)_xml).LineNumber;
            _point = (XElement)XNode.ReadFrom(_xml);
            _hasPoints = true;
            return true;
        }
        catch (XmlException error)
        {
            string fault = $"{_path}, line {error.LineNumber}: the XML is broken, and nothing after this is read.";
            BadRows.Add(fault);
            return _hasPoints ? false : throw new InputException(fault);
        }
    }

    private protected override LogRow ReadRow()
    {
        string time = Child("time") ?? throw new InputException(Place, "the point has no time, as in a planned route.");

        // GPX 1.0 has a speed in m/s, and recorders of 1.1 put one of that name among their extensions.
        double? speedMps = Child("speed") is { } speed
            ? Number("speed", speed, -1, Units.FromKmh(Limits.SpeedKmh))
            : null;
        return new LogRow(TimeText.Read(time, Place).Nearest(Timetable.AnyDayS, TimeZoneInfo.Utc), _line)
        {
            LatitudeDeg = Number("lat", _point.Attribute("lat")?.Value, -90, 90),
            LongitudeDeg = Number("lon", _point.Attribute("lon")?.Value, -180, 180),
            SpeedMps = speedMps >= 0 ? speedMps : null,
        };
    }

    private protected override void Close()
    {
        _xml.Dispose();
        _file.Dispose();
    }

    private string? Child(string name) =>
        _point.Descendants().FirstOrDefault(element => element.Name.LocalName == name)?.Value.Trim()
            is { Length: > 0 } text
            ? text
            : null;

    private double Number(string name, string? text, double least, double most) =>
        NumberText.TryRead(text, DecimalMark.Point, out double value) is null && value >= least && value <= most
            ? value
            : throw new InputException(Place, $"'{name}' should be a number from {least} to {most:0}.");
}
