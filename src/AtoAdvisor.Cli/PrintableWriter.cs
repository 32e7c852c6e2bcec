using System.Text;
using AtoAdvisor.Formats.Input;

namespace AtoAdvisor.Cli;

/// <summary>Puts a space for each sign that would command the terminal or turn its text round. Line ends pass.</summary>
internal sealed class PrintableWriter(TextWriter terminal) : TextWriter
{
    public override Encoding Encoding => terminal.Encoding;

    public override void Write(char value) => terminal.Write(Printable(value));

    public override void Write(char[] buffer, int index, int count) => Write(new string(buffer, index, count));

    public override void Write(string? value) => terminal.Write(Printable(value ?? ""));

    /// <summary>In one piece, so that the lines of two threads do not mix.</summary>
    public override void WriteLine(string? value) => terminal.WriteLine(Printable(value ?? ""));

    public override Task WriteLineAsync(string? value) => terminal.WriteLineAsync(Printable(value ?? ""));

    public override void Flush() => terminal.Flush();

    private static string Printable(string text) => string.Create(text.Length, text, static (clean, raw) =>
        {
            for (int i = 0; i < raw.Length; i++)
            {
                clean[i] = Printable(raw[i]);
            }
        });

    private static char Printable(char sign) =>
        Spelling.IsUnprintable(sign) && !Environment.NewLine.Contains(sign) ? ' ' : sign;
}
