using System.Text;
using System.Text.RegularExpressions;

namespace Ng911.Psapd.Msrp;

/// <summary>One MSRP request or response (RFC 4975 §7).</summary>
/// <param name="Verb">A method, or a status code and its comment.</param>
/// <param name="Flag">$ for a message's last chunk, + if more follow, # if the message is given up.</param>
internal sealed partial record MsrpFrame(
    string Transaction, string Verb, IReadOnlyList<(string Name, string Value)> Headers, byte[]? Body = null, char Flag = '$')
{
    private const int LongestStartLine = 512;

    /// <summary>Null for a request.</summary>
    public int? Status => int.TryParse(Verb.Split(' ')[0], out var status) ? status : null;

    public string? this[string name] =>
        Headers.FirstOrDefault(header => header.Name.Equals(name, StringComparison.OrdinalIgnoreCase)).Value;

    /// <summary>Reads the frame at the start of a stream's bytes.</summary>
    /// <returns>How many bytes it took: 0 if more must come first, -1 if they are not MSRP.</returns>
    public static int Read(ReadOnlySpan<byte> bytes, out MsrpFrame? frame)
    {
        frame = null;
        var lineEnd = bytes[..Math.Min(bytes.Length, LongestStartLine)].IndexOf("\r\n"u8);
        if (lineEnd < 0)
        {
            return bytes.Length < LongestStartLine ? 0 : -1;
        }

        if (StartLine().Match(Encoding.UTF8.GetString(bytes[..lineEnd])) is not { Success: true, Groups: [_, var id, var verb] })
        {
            return -1;
        }

        var marker = Encoding.ASCII.GetBytes($"\r\n-------{id.Value}");
        for (var from = lineEnd; bytes[from..].IndexOf(marker) is >= 0 and var found; from += found + 1)
        {
            var end = from + found;
            if (bytes[(end + marker.Length)..] is [(byte)'$' or (byte)'+' or (byte)'#', (byte)'\r', (byte)'\n', ..] tail)
            {
                var inside = bytes[lineEnd..end];
                var blank = inside.IndexOf("\r\n\r\n"u8);
                var headers = HeadersIn(blank < 0 ? inside : inside[..blank]);
                frame = new MsrpFrame(
                    id.Value, verb.Value, headers, blank < 0 ? null : inside[(blank + 4)..].ToArray(), (char)tail[0]);
                return end + marker.Length + 3;
            }
        }

        return 0;
    }

    /// <summary>The To-Path of a frame that has not yet ended. §7.1 puts it first.</summary>
    public static string? ToPathAtStartOf(ReadOnlySpan<byte> bytes) =>
        new MsrpFrame("", "", HeadersIn(bytes[..Math.Min(bytes.Length, 4 * LongestStartLine)]))["To-Path"];

    public byte[] ToBytes()
    {
        var head =
            $"MSRP {Transaction} {Verb}\r\n{string.Concat(Headers.Select(header => $"{header.Name}: {header.Value}\r\n"))}";
        byte[] content = Body is null ? [] : [.. "\r\n"u8, .. Body, .. "\r\n"u8];
        return [.. Encoding.UTF8.GetBytes(head), .. content, .. Encoding.ASCII.GetBytes($"-------{Transaction}{Flag}\r\n")];
    }

    /// <summary>§7.2: a response goes back one hop only.</summary>
    public MsrpFrame Response(string status) => new(
        Transaction,
        status,
        [("To-Path", this["From-Path"]?.Split(' ')[0] ?? ""), ("From-Path", this["To-Path"]?.Split(' ')[0] ?? "")]);

    private static List<(string, string)> HeadersIn(ReadOnlySpan<byte> lines) =>
    [
        .. from line in Encoding.UTF8.GetString(lines).Split(['\r', '\n'])
           let halves = line.Split(':', 2, StringSplitOptions.TrimEntries)
           where halves.Length == 2
           select (halves[0], halves[1]),
    ];

    [GeneratedRegex(@"^MSRP ([A-Za-z0-9.+%=-]{1,64}) ([^\r\n]+)$")]
    private static partial Regex StartLine();
}
