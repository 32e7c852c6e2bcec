using System.Text;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.Imports.Heights;

namespace AtoAdvisor.Imports.Sources;

internal enum SourceKind
{
    Gtfs,
    Osm,
    Heights,
    Railtoolkit,
    Sfera,
}

/// <summary>Tells a source's format by its content.</summary>
internal static class SourceKinds
{
    private const int HeadBytes = 1 << 16;
    private const string Known = "GTFS, OpenStreetMap, SRTM, GeoTIFF, railtoolkit YAML or a SFERA journey profile";

    public static SourceKind Of(string path)
    {
        if (path.Contains("://", StringComparison.Ordinal))
        {
            throw new InputException(Spelling.Shorten(path), "only local files are read. Download it first.");
        }

        if (Directory.Exists(path))
        {
            return SourceKind.Gtfs;
        }

        byte[] head = Head(path);
        return head switch
        {
            [] => throw new InputException(path, "is empty."),
            _ when IsZip(head) => OfZip(path),
            _ when IsTiff(head) => SourceKind.Heights,
            _ when IsPbf(head) || IsOsmJson(head) => SourceKind.Osm,
            _ when SrtmTile.HasSizeOfOne(new FileInfo(path).Length) => SourceKind.Heights,
            [0x1F, 0x8B, ..] or [(byte)'B', (byte)'Z', (byte)'h', ..] => throw new InputException(
                path,
                "is compressed. Unpack it first."
            ),
            _ => OfText(path, head),
        };
    }

    public static byte[] Head(string path) => InputException.Guard(path, "read", () =>
        {
            using FileStream file = TextFile.OpenRead(path);
            if (!file.CanSeek)
            {
                throw new InputException(path, "is a pipe or a device. Save it as a file first.");
            }

            byte[] head = new byte[HeadBytes];
            return head[..file.ReadAtLeast(head, head.Length, throwOnEndOfStream: false)];
        });

    public static bool IsZip(byte[] head) => head.AsSpan().StartsWith("PK"u8);

    public static bool IsTiff(byte[] head) => head is [0x49, 0x49, 42 or 43, 0, ..] or [0x4D, 0x4D, 0, 42 or 43, ..];

    public static bool IsPbf(byte[] head) => head.Length > 6 && head.AsSpan(6).StartsWith("OSMHeader"u8);

    public static bool IsOsmJson(byte[] head) =>
        TextOf(head) is ['{', ..] text && text.Contains("\"elements\"", StringComparison.Ordinal);

    private static string TextOf(byte[] head)
    {
        using StreamReader reader = new(new MemoryStream(head), Encoding.UTF8, detectEncodingFromByteOrderMarks: true);
        return reader.ReadToEnd().TrimStart();
    }

    private static SourceKind OfZip(string path)
    {
        using Archive zip = new(path);
        if (zip.Entries.Any(entry => SrtmTile.HasSizeOfOne(entry.Length)))
        {
            return SourceKind.Heights;
        }

        return zip.Entries.Any(entry => entry.Name.EndsWith(".txt", StringComparison.OrdinalIgnoreCase))
            ? SourceKind.Gtfs
            : throw new InputException(
                path,
                "holds neither a GTFS feed nor an SRTM tile. Unpack what it holds. A workbook needs no import: "
                    + "give it as --track."
            );
    }

    private static SourceKind OfText(string path, byte[] head)
    {
        string text = TextOf(head);
        if (text.StartsWith('<'))
        {
            return SafeXml.RootName(path) switch
            {
                "osm" => SourceKind.Osm,
                string root when root.StartsWith("SFERA", StringComparison.Ordinal) => SourceKind.Sfera,
                "JourneyProfile" or "SegmentProfile" or "TrainCharacteristics" => SourceKind.Sfera,
                string root => throw new InputException(
                    path,
                    $"is XML of the kind '{Spelling.Shorten(root)}', and not {Known}."
                ),
            };
        }

        string[] marks = ["railtoolkit.org", "characteristic_sections", "vehicle_type", "formation:"];
        return marks.Any(mark => text.Contains(mark, StringComparison.Ordinal))
            ? SourceKind.Railtoolkit
            : throw new InputException(path, $"is not {Known}. For GTFS, give the whole zip or its folder.");
    }
}
