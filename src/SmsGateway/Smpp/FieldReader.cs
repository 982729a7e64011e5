using System.Text;

namespace Ng911.SmsGateway.Smpp;

/// <summary>Reads the fields of a PDU's body in order (SMPP 3.4 §3.1). Past the end, every field is empty.</summary>
internal sealed class FieldReader(byte[] body)
{
    private int _position;

    /// <summary>Whether a field reached beyond the body.</summary>
    public bool IsOverrun { get; private set; }

    public byte Octet() => Octets(1).FirstOrDefault();

    public byte[] Octets(int count)
    {
        var start = _position;
        IsOverrun |= start + count > body.Length;
        _position = Math.Min(start + count, body.Length);
        return body[start.._position];
    }

    public string Text()
    {
        var length = body.AsSpan(_position).IndexOf((byte)0);
        return Encoding.Latin1.GetString(Octets((length < 0 ? body.Length - _position : length) + 1)).TrimEnd('\0');
    }

    /// <summary>The optional parameters that end a body, by tag (§3.2.4).</summary>
    public Dictionary<int, byte[]> Options()
    {
        Dictionary<int, byte[]> options = [];
        while (body.Length - _position >= 4)
        {
            var tag = Word();
            options[tag] = Octets(Word());
        }

        return options;
    }

    private int Word() => (Octet() << 8) | Octet();
}
