namespace AtoAdvisor.Formats.Input;

/// <summary>Passes text through, and refuses a line that is too long before it can fill the memory.</summary>
internal sealed class BoundedLines(TextReader source, string path) : TextReader
{
    private int _lineChars;

    public override int Peek() => source.Peek();

    public override int Read()
    {
        int next = source.Read();
        Count(next < 0 ? [] : [(char)next]);
        return next;
    }

    public override int Read(char[] buffer, int index, int count) => Read(buffer.AsSpan(index, count));

    public override int Read(Span<char> buffer)
    {
        int count = source.Read(buffer);
        Count(buffer[..count]);
        return count;
    }

    protected override void Dispose(bool disposing)
    {
        source.Dispose();
        base.Dispose(disposing);
    }

    private void Count(ReadOnlySpan<char> text)
    {
        for (int end = 0; end >= 0; text = text[(end + 1)..])
        {
            end = text.IndexOfAny('\r', '\n');
            _lineChars += end < 0 ? text.Length : end;
            if (_lineChars > Limits.LineChars)
            {
                throw new InputException(path, $"has a line longer than the limit of {Limits.LineChars} characters.");
            }

            _lineChars = end < 0 ? _lineChars : 0;
        }
    }
}
