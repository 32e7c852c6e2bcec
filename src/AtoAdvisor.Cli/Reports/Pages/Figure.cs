namespace AtoAdvisor.Cli.Reports.Pages;

internal enum Tone
{
    Plain,
    Good,
    Bad,
}

/// <summary>A named figure, for a tile of a page or a line in the terminal.</summary>
internal sealed record Figure(string Name, string Value, Tone Tone = Tone.Plain)
{
    public static implicit operator Figure((string Name, string Value) plain) => new(plain.Name, plain.Value);
}
