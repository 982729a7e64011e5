using Ng911.Emergency;
using Ng911.Platform;
using Ng911.SmsGateway.Texts;

namespace Ng911.SmsGateway.Smpp;

/// <summary>An address with its type of number and numbering plan (SMPP 3.4 §5.2.5). A reply repeats all three.</summary>
internal sealed record SmeAddress(byte Type, byte Plan, string Digits)
{
    private const byte International = 1;
    private const int LongestAddress = 65;

    public static SmeAddress Read(FieldReader fields) =>
        new(fields.Octet(), fields.Octet(), string.Concat(Printable.Of(fields.Text()).Take(LongestAddress)).Trim());

    /// <summary>Reads what <see cref="ToString"/> wrote.</summary>
    public static SmeAddress Parse(string text) =>
        new(Convert.ToByte(text[..2], 16), Convert.ToByte(text[2..4], 16), text[5..]);

    public Texter AsTexter(SmeAddress dialled, NumberingPlan numbering)
    {
        var number = (Type == International ? numbering.ToE164("+" + Digits.TrimStart('+')) : null) ?? Digits;
        var texter = Texter.OfNumber(SmppOptions.NetworkName, number, dialled.ToString(), numbering);
        return Digits.Length == 0 ? texter : texter with { Address = ToString() };
    }

    public byte[] ToBytes() => [Type, Plan, .. Pdu.Text(Digits)];

    public override string ToString() => $"{Type:x2}{Plan:x2}:{Digits}";
}
