using System.Net;

namespace Ng911.Sip;

/// <summary>A sip or sips URI (RFC 3261 §19.1).</summary>
public sealed class SipUri : AbsoluteUri
{
    private readonly ReadOnlyMemory<char> _beforeParameters;
    private readonly string _query;

    private SipUri(string scheme, ReadOnlyMemory<char> beforeParameters, Parameters parameters, string query, string? text = null)
        : base(scheme, text ?? $"{beforeParameters}{parameters}{query}")
    {
        (_beforeParameters, Parameters, _query) = (beforeParameters, parameters, query);
    }

    /// <summary>Unescaped, without any password; null when the URI names only a host.</summary>
    public string? User
    {
        get
        {
            var rest = _beforeParameters.Span[(Scheme.Length + 1)..];
            return rest.Contains('@') && rest[..rest.IndexOfAny(':', '@')] is { IsEmpty: false } user
                ? Uri.UnescapeDataString(user)
                : null;
        }
    }

    /// <summary>A name, an IPv4 address, or an IPv6 address in brackets.</summary>
    public string Host { get; private init; } = "";

    public int? Port { get; private init; }

    public Parameters Parameters { get; }

    /// <summary>The host, when it is an address rather than a name.</summary>
    public IPAddress? Address =>
        field ??= (Host[0] == '[' || Host.Count('.') == 3) && IPAddress.TryParse(Host, out var address) ? address : null;

    /// <summary>The unescaped <c>?name=value</c> pairs, as a Refer-To carries Replaces.</summary>
    public IEnumerable<KeyValuePair<string, string>> Headers =>
        from pair in _query.TrimStart('?').Split('&')
        let halves = pair.Split('=', 2)
        where halves.Length == 2
        select KeyValuePair.Create(Uri.UnescapeDataString(halves[0]), Uri.UnescapeDataString(halves[1]));

    public static new SipUri? Read(string text) => AbsoluteUri.Read(text) as SipUri;

    /// <exception cref="FormatException">The text is no SIP URI.</exception>
    public static new SipUri Parse(string text) => Read(text) ?? throw new FormatException($"\"{text}\" is not a SIP URI.");

    /// <summary>Builds <c>sip:user@host</c>, escaping the user as needed.</summary>
    public static SipUri Of(string? user, string hostAndPort) =>
        Parse(user is null ? $"sip:{hostAndPort}" : $"sip:{Uri.EscapeDataString(user).Replace("%2B", "+")}@{hostAndPort}");

    public SipUri With(string name, string? value = null) => Rebuilt(Parameters.With(name, value), _query);

    public SipUri WithUser(string user) => Of(user, $"{Host}{(Port is null ? "" : $":{Port}")}{Parameters}");

    public SipUri Without(string name) => Rebuilt(Parameters.Without(name), _query);

    /// <summary>The form that is allowed in a request line or a Route (RFC 3261 §19.1.1, table 1).</summary>
    public SipUri WithoutHeaders() =>
        _query.Length == 0 && !Parameters.Has("method") ? this : Rebuilt(Parameters.Without("method"), "");

    internal static SipUri? Read(string scheme, string text)
    {
        // The user part may hold ';' and '?', so it is split off first.
        var userStart = scheme.Length + 1;
        var hostStart = Math.Max(text.IndexOf('@') + 1, userStart);
        var queryStart = text.IndexOf('?', hostStart) is >= 0 and var mark ? mark : text.Length;
        var hostEnd = text.IndexOf(';', hostStart, queryStart - hostStart) is >= 0 and var semicolon ? semicolon : queryStart;
        if (!Syntax.TryHostPort(text.AsSpan(hostStart..hostEnd), out var host, out var port))
        {
            return null;
        }

        var parameters = Parameters.In(text.AsMemory(hostEnd..queryStart));
        return new SipUri(scheme, text.AsMemory(0, hostEnd), parameters, text[queryStart..], text) { Host = host, Port = port };
    }

    private SipUri Rebuilt(Parameters parameters, string query) =>
        new(Scheme, _beforeParameters, parameters, query) { Host = Host, Port = Port };
}
