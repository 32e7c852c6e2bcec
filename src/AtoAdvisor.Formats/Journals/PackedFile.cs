using System.IO.Compression;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.Formats.Output;

namespace AtoAdvisor.Formats.Journals;

/// <summary>A small text file in gzip, whose checksum shows any damage.</summary>
internal static class PackedFile
{
    public static void Write(string path, byte[] text) => OutputFile.Write(path, packed =>
        {
            using GZipStream packer = new(packed, CompressionLevel.Optimal, leaveOpen: true);
            packer.Write(text);
        });

    public static byte[] Read(string path)
    {
        using JournalFile file = new(path);
        using MemoryStream text = new();
        while (text.Length < Limits.FileBytes && file.NextLine() is { } line)
        {
            text.Write(line.Span);
            text.WriteByte((byte)'\n');
        }

        file.RequireUnbroken();
        return text.ToArray();
    }
}
