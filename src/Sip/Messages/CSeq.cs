using System.Globalization;

namespace Ng911.Sip;

/// <summary>A request's place in its dialog (RFC 3261 §20.16).</summary>
public readonly record struct CSeq(uint Number, string Method)
{
    public override string ToString() => $"{Number} {Method}";

    internal static CSeq? Read(string? text) =>
        text?.Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries) is [var digits, var method]
        && uint.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out var number)
            ? new CSeq(number, method)
            : null;
}
