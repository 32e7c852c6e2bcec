using System.Globalization;
using System.Text;
using System.Xml.Linq;
using AtoAdvisor.Formats.Input;

namespace AtoAdvisor.Formats.Sfera.Live;

public enum SferaKind
{
    Request,
    Reply,
    Event,
}

/// <summary>One end of a session.</summary>
/// <param name="Company">Its own code.</param>
/// <param name="Other">That of the other end.</param>
public sealed record SferaParty(string Company, string Other, string Device, bool IsGround = false);

/// <summary>A message of a session, in either direction.</summary>
/// <param name="Answers">For a reply, the id of its request.</param>
/// <param name="Body">All that follows the header.</param>
public sealed record SferaMessage(SferaKind Kind, string Id, string? Answers, XElement[] Body)
{
    /// <summary>Its topics begin with this, after any prefix. The 4 is the major version.</summary>
    public const string TopicRoot = "90940/4/";

    private const string Version = "4.00";

    /// <summary>As the sender's header has them. Null in a message that is being written.</summary>
    public (string? Sender, string? Recipient) Parties { get; private init; }

    public static SferaMessage New(SferaKind kind, params XElement[] body) =>
        new(kind, Guid.NewGuid().ToString(), Answers: null, body);

    /// <summary>The standard has whole seconds, in UTC.</summary>
    public static string Time(double unixS) =>
        DateTime
            .UnixEpoch.AddSeconds(Math.Round(unixS))
            .ToString("yyyy-MM-dd'T'HH:mm:ss'Z'", CultureInfo.InvariantCulture);

    /// <exception cref="InputException">
    /// It is too large, too deep, no XML, or no message of this version from that side.
    /// </exception>
    public static SferaMessage Read(byte[] payload, bool isFromGround)
    {
        const string Place = "The message";
        if (payload.Length > Limits.SferaBytes)
        {
            throw new InputException(Place, $"is larger than the limit of {Limits.SferaBytes >> 10} kB.");
        }

        XElement root = SafeXml.Load(Place, payload);
        SferaKind[] kinds = [.. Enum.GetValues<SferaKind>().Where(kind => root.Name == RootName(kind, isFromGround))];
        if (kinds is not [var known] || root.Element("MessageHeader") is not { } header)
        {
            throw new InputException(
                Place,
                $"is a '{Spelling.Shorten(root.Name.LocalName)}', and no message of a session with its header."
            );
        }

        string version = header.Text("SFERA_version") ?? "";
        if (version.Split('.')[0] != Version.Split('.')[0])
        {
            throw new InputException(
                Place,
                $"is of the version '{Spelling.Shorten(version)}' of SFERA, and this is {Version}."
            );
        }

        return new SferaMessage(
            known,
            header.Text("message_ID") ?? "",
            header.Text("correlation_ID"),
            [.. root.Elements().Except([header])]
        )
        {
            Parties = (header.Element("Sender")?.Value.Trim(), header.Element("Recipient")?.Value.Trim()),
        };
    }

    public IEnumerable<XElement> All(string name) => Body.DescendantsAndSelf(name);

    public SferaMessage Reply(params XElement[] body) => New(SferaKind.Reply, body) with { Answers = Id };

    public byte[] Write(SferaParty from, DateTimeOffset now)
    {
        XElement header = new(
            "MessageHeader",
            new XAttribute("SFERA_version", Version),
            new XAttribute("message_ID", Id),
            new XAttribute("timestamp", Time(now.ToUnixTimeSeconds())),
            new XAttribute("sourceDevice", from.Device),
            Answers is null ? null : new XAttribute("correlation_ID", Answers),
            new XElement("Sender", from.Company),
            new XElement("Recipient", from.Other)
        );

        return Encoding.UTF8.GetBytes(
            new XElement(RootName(Kind, from.IsGround), header, Body).ToString(SaveOptions.DisableFormatting)
        );
    }

    private static string RootName(SferaKind kind, bool isFromGround) =>
        $"SFERA_{(isFromGround ? "G2B" : "B2G")}_{kind}Message";
}
