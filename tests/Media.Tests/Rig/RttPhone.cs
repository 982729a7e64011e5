using System.Text;

namespace Ng911.Media.Tests;

/// <summary>A real-time text endpoint.</summary>
internal sealed class RttPhone
{
    private static readonly UTF8Encoding Strict = new(encoderShouldEmitUTF8Identifier: false, throwOnInvalidBytes: true);

    private readonly Dictionary<uint, TextBlock[]> _earlier = [];

    /// <param name="opens">It begins with a byte order mark, as RFC 9071 §3.2 asks.</param>
    public RttPhone(Bench bench, string label, bool redundant = true, bool multiparty = false, bool opens = true)
    {
        Participant = bench.Conference.Join(label);
        Participant.TextTyped += text => Typed += text;
        Phone = bench.Connect(Participant, MediaKind.Text, redundant ? [Formats.Red, Formats.T140] : [Formats.T140]);
        Phone.Stream.Configure(Phone.Settings with { MultipartyText = multiparty });
        Type(opens ? ["\uFEFF"] : []);
    }

    public Participant Participant { get; }

    public Phone Phone { get; }

    /// <summary>What the application was told that it typed.</summary>
    public string Typed { get; private set; } = "";

    /// <summary>The primary blocks that it received from one source. Each must be whole UTF-8.</summary>
    public string Screen(uint? csrc = null) => string.Concat(Phone.Packets
        .Where(packet => packet.Csrc == csrc)
        .Select(packet => Phone.Format == Formats.Red ? TextBlock.ReadRedundant(packet.View)![^1].Text : packet.Payload)
        .Select(block => Strict.GetString(block))).Replace("\uFEFF", "");

    public void Type(params string[] blocks) => Phone.Send(blocks.Select(block => Packet(block)));

    public Packet Packet(string text, uint csrc = 0)
    {
        Phone.Timestamp += 150;
        var primary = new TextBlock(Phone.Timestamp, Strict.GetBytes(text));
        var earlier = _earlier.GetValueOrDefault(csrc) ?? [primary with { Text = [] }, primary with { Text = [] }];
        _earlier[csrc] = [earlier[1], primary];
        var payload = Phone.Format == Formats.Red
            ? TextBlock.WriteRedundant(earlier, primary, Formats.T140.PayloadType)
            : primary.Text;
        return Phone.Next(Phone.Format, payload) with { Csrc = csrc == 0 ? null : csrc };
    }
}
