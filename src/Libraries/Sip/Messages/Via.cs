using System.Net;

namespace Ng911.Sip;

/// <summary>One Via value (RFC 3261 §20.42).</summary>
internal sealed record Via(string Transport, string Host, int? Port, Parameters Parameters)
{
    /// <summary>Empty for an RFC 2543 sender.</summary>
    public string Branch => field ??= Parameters["branch"] ?? "";

    /// <summary>Reads the first of a field's values.</summary>
    public static Via? Read(string text)
    {
        var values = new ListItems(text, ',');
        values.MoveNext();
        var value = values.Current;
        var sent = value.IndexOf(';') is >= 0 and var semicolon ? value[..semicolon] : value;
        var rest = sent[(sent.LastIndexOf('/') + 1)..].Trim();
        var gap = rest.IndexOfAny(' ', '\t');
        return sent.Count('/') == 2 && gap > 0 && Syntax.IsToken(rest[..gap])
            && Syntax.TryHostPort(rest[gap..].Trim(), out var host, out var port)
                ? new Via(rest[..gap].ToString(), host, port, Parameters.Parse(value[sent.Length..]))
                : null;
    }

    /// <summary>
    /// Adds <c>received</c> and <c>rport</c> (RFC 3261 §18.2.1, RFC 3581 §4). Returns this same Via if neither is needed.
    /// </summary>
    public Via ReceivedFrom(IPEndPoint source)
    {
        var wantsPort = Parameters.Has("rport");
        if (!wantsPort && IPAddress.TryParse(Host, out var claimed) && claimed.Equals(source.Address))
        {
            return this;
        }

        var stamped = Parameters.With("received", source.Address.ToString());
        return this with { Parameters = wantsPort ? stamped.With("rport", Syntax.Digits(source.Port)) : stamped };
    }

    public override string ToString() =>
        Port is null ? $"SIP/2.0/{Transport} {Host}{Parameters}" : $"SIP/2.0/{Transport} {Host}:{Port}{Parameters}";
}
