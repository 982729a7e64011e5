using System.Diagnostics.CodeAnalysis;
using System.Net;
using System.Security.Cryptography;
using System.Text;
using System.Text.RegularExpressions;

namespace Ng911.Support;

/// <summary>A scripted SIP endpoint: it keeps what arrives until a test asks for it, and retransmits nothing.</summary>
public abstract class Peer(string user, IPEndPoint endPoint)
{
    private readonly List<Wire> _inbox = [];
    private readonly List<Wire> _heard = [];

    public string User { get; } = user;

    public IPEndPoint EndPoint { get; } = endPoint;

    public string Uri => $"sip:{User}@{EndPoint}";

    public string Contact => $"Contact: <{Uri}>";

    /// <summary>Sees each new message first, and keeps it from the inbox by returning true.</summary>
    public Func<Wire, bool> Intercept { get; set; } = _ => false;

    /// <summary>Everything that has arrived, retransmissions included.</summary>
    public IReadOnlyList<Wire> Heard
    {
        get
        {
            lock (_inbox)
            {
                return [.. _heard];
            }
        }
    }

    public static string Token() => Guid.NewGuid().ToString("N")[..12];

    public abstract Wire Send(Wire message, IPEndPoint to);

    /// <summary>A request with the usual headers, except those that <paramref name="headers"/> gives itself.</summary>
    public Wire Build(string method, string uri, string[]? headers = null, string body = "")
    {
        string[] usual =
        [
            $"Via: SIP/2.0/UDP {EndPoint};branch=z9hG4bK{Token()};rport", "Max-Forwards: 70",
            $"From: <{Uri}>;tag={Token()}", $"To: <{uri}>",
            $"Call-ID: {Token()}", $"CSeq: 1 {method}", Contact,
        ];
        var given = (headers ?? []).Select(header => header.Split(':')[0]).ToHashSet();
        var kept = usual.Where(header => !given.Contains(header.Split(':')[0]));
        return Wire.Of($"{method} {uri} SIP/2.0", [.. kept, .. headers ?? []], body);
    }

    /// <summary>Removes and returns the first match that has arrived, or null.</summary>
    public Wire? Take(Func<Wire, bool> matches)
    {
        lock (_inbox)
        {
            var found = _inbox.Find(message => matches(message));
            _inbox.Remove(found!);
            return found;
        }
    }

    public async Task<Wire> ExpectAsync(Func<Wire, bool> matches, string what)
    {
        Wire? found = null;
        try
        {
            await Eventually.True(() => Pump() && (found = Take(matches)) is not null, what);
        }
        catch (Xunit.Sdk.TrueException)
        {
            Assert.Fail($"{User} got no {what}. It got: {string.Join(" | ", Heard.Select(message => message.StartLine))}");
        }

        return found!;
    }

    public Task<Wire> RequestAsync(string method, string? callId = null) =>
        ExpectAsync(message => message.Method == method && (callId ?? message.CallId) == message.CallId, method);

    public Task<Wire> ResponseAsync(Wire request, int status) => ResponseAsync(request, got => got == status, $"{status}");

    public Task<Wire> FinalAsync(Wire request) => ResponseAsync(request, status => status >= 200, "final response");

    /// <summary>Sends a request, answers one digest challenge if given a password, and returns the final response.</summary>
    public async Task<Wire> AskAsync(IPEndPoint to, Wire request, string? password = null)
    {
        var response = await FinalAsync(Send(request, to));
        return response.Status is 401 or 407 && password is not null
            ? await FinalAsync(Send(Authorise(request, response, password), to))
            : response;
    }

    public Task<Wire> RegisterAsync(IPEndPoint registrar, string password, int seconds = 600)
    {
        var address = $"<sip:{User}@{registrar.Address}>";
        string[] headers = [$"From: {address};tag=r", $"To: {address}", $"Expires: {seconds}"];
        return AskAsync(registrar, Build("REGISTER", $"sip:{registrar}", headers), password);
    }

    /// <summary>The request again, as a new transaction that answers a challenge.</summary>
    [SuppressMessage("Security", "CA5351", Justification = "It is what SIP phones do.")]
    public Wire Authorise(Wire request, Wire challenge, string password, string algorithm = "MD5", int count = 1)
    {
        string Hash(params string[] parts) =>
            Convert.ToHexStringLower(CryptographicOperations.HashData(
                algorithm == "MD5" ? HashAlgorithmName.MD5 : HashAlgorithmName.SHA256,
                Encoding.UTF8.GetBytes(string.Join(':', parts))));
        var (realm, nonce) = (challenge.Find("realm=\"([^\"]+)"), challenge.Find("nonce=\"([^\"]+)"));
        var response = Hash(Hash(User, realm, password), nonce, $"{count:x8}", "c", "auth", Hash(request.Method!, request.Uri));
        var header = $"{(challenge.Status == 407 ? "Proxy-" : "")}Authorization: Digest "
            + $"username=\"{User}\", realm=\"{realm}\", nonce=\"{nonce}\", "
            + $"uri=\"{request.Uri}\", response=\"{response}\", algorithm={algorithm}, qop=auth, nc={count:x8}, cnonce=\"c\"";
        var text = Regex.Replace(request.Text, @"CSeq: \d+", $"{header}\r\nCSeq: {count + 1}");
        return new Wire(text.Replace("branch=z9hG4bK", $"branch=z9hG4bK{Token()}"));
    }

    /// <summary>Lets messages on their way arrive, where that needs doing.</summary>
    protected virtual bool Pump() => true;

    protected void Receive(Wire message)
    {
        bool isNew;
        lock (_inbox)
        {
            isNew = !_heard.Exists(earlier => earlier.Text == message.Text);
            _heard.Add(message);
        }

        if (isNew && !Intercept(message))
        {
            lock (_inbox)
            {
                _inbox.Add(message);
            }
        }
    }

    private Task<Wire> ResponseAsync(Wire request, Func<int, bool> wanted, string what) => ExpectAsync(
        message => wanted(message.Status) && message.CallId == request.CallId && message["CSeq"] == request["CSeq"],
        $"{what} to {request.Method}");
}
