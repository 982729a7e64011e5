using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace Ng911.Support;

/// <summary>
/// A SIP message as plain text, one character a byte. It shares no code with the product, so that it can disagree with it.
/// </summary>
public sealed class Wire(string text)
{
    public string Text { get; } = text;

    public string StartLine => Text[..Text.IndexOf('\r')];

    public string Body => Text[(Text.IndexOf("\r\n\r\n", StringComparison.Ordinal) + 4)..];

    /// <summary>Zero for a request.</summary>
    public int Status =>
        StartLine.StartsWith("SIP/", StringComparison.Ordinal) ? int.Parse(StartLine[8..11], CultureInfo.InvariantCulture) : 0;

    /// <summary>Null for a response.</summary>
    public string? Method => Status == 0 ? StartLine.Split(' ')[0] : null;

    public string Uri => StartLine.Split(' ')[1];

    public string CallId => this["Call-ID"];

    /// <summary>"udp" or "tcp", for a message that was received.</summary>
    public string Transport { get; init; } = "udp";

    internal Action<Wire>? SendBack { get; init; }

    /// <summary>All the values of a header, joined with commas; empty if there are none.</summary>
    public string this[string name] => string.Join(", ", All(name));

    public static Wire Of(string startLine, IEnumerable<string> headers, string body = "") =>
        new(string.Join("\r\n", [startLine, .. headers, $"Content-Length: {body.Length}", "", body]));

    public List<string> All(string name) =>
    [
        .. from line in Text[..^Body.Length].Split("\r\n").Skip(1)
           where line.StartsWith(name + ":", StringComparison.OrdinalIgnoreCase)
           select line[(name.Length + 1)..].Trim(),
    ];

    /// <summary>The first group of a pattern, anywhere in the message.</summary>
    public string Find(string pattern) => Regex.Match(Text, pattern).Groups[1].Value;

    public Wire Reply(int status, string[]? headers = null, string body = "", string tag = "peer", string reason = "Peer")
    {
        var copied =
            from name in (string[])["Via", "Record-Route", "From", "Call-ID", "CSeq"]
            from value in All(name)
            select $"{name}: {value}";
        var to = this["To"].Contains(";tag=") ? this["To"] : $"{this["To"]};tag={tag}";
        var reply = Of($"SIP/2.0 {status} {reason}", [.. copied, $"To: {to}", .. headers ?? []], body);
        SendBack!(reply);
        return reply;
    }

    /// <summary>The CANCEL of this INVITE, or the ACK of its failure.</summary>
    public Wire Sibling(string method, Wire? failure = null) => Of(
        $"{method} {Uri} SIP/2.0",
        [
            $"Via: {this["Via"]}", $"From: {this["From"]}", $"To: {(failure ?? this)["To"]}", $"Call-ID: {CallId}",
            $"CSeq: {this["CSeq"].Split(' ')[0]} {method}",
        ]);

    public byte[] ToBytes() => Encoding.Latin1.GetBytes(Text);

    public override string ToString() => Text;
}
