using System.Net;
using Ng911.Emergency;
using Ng911.Sip;

namespace Ng911.Psapd.Msrp;

/// <summary>Our end of one MSRP session (RFC 4975). The offerer connects to us. Used on the loop only.</summary>
internal sealed class MsrpSession(EventLoop loop, IPEndPoint here, MsrpSecurity security)
{
    // §7.1.1: a longer chunk would have to be interruptible.
    private const int ChunkSize = 2048;
    private const int MostUnfinished = 16;
    private const string PlainProtocol = "TCP/MSRP";
    private const string SecureProtocol = "TCP/TLS/MSRP";
    private static readonly TimeSpan ResponseTimeout = TimeSpan.FromSeconds(30);

    private readonly OrderedDictionary<string, Chunks> _unfinished = [];
    private readonly Dictionary<string, TaskCompletionSource<string?>> _awaited = [];
    private TaskCompletionSource _bound = new();
    private MsrpConnection? _abandoned;
    private string _peerPath = "";
    private AcceptedTypes? _accepted;
    private List<string> _fingerprints = [];
    private bool _isSecure;
    private bool _isClosed;

    public event Action? Closed;

    /// <summary>Raised with a message's id and the status, when the far end reports that it was lost after all.</summary>
    public event Action<string, string>? Lost;

    /// <summary>Unguessable, and so the peer's proof that it is the one who got our SDP.</summary>
    public string Id { get; } = Tokens.New();

    public MsrpConnection? Connection { get; private set; }

    /// <summary>Takes a whole message's id and parts. The sender is answered when this completes.</summary>
    public Func<string, IReadOnlyList<BodyPart>, Task> Receive { get; set; } = (_, _) => Task.CompletedTask;

    private string Path => _isSecure && security.Host is { } host
        ? $"msrps://{host}:{here.Port}/{Id};tcp"
        : $"{(_isSecure ? "msrps" : "msrp")}://{here}/{Id};tcp";

    /// <summary>RFC 6135: an offerer that is only willing to be passive is not taken.</summary>
    public static bool IsOffered(MediaDescription line) =>
        line is { Kind: "message", Port: not 0 } && line.Protocol.ToUpperInvariant() is PlainProtocol or SecureProtocol
        && line.Has("path") && !line.Values("setup").Contains("passive");

    /// <summary>Null if the line cannot be taken.</summary>
    public MediaDescription? Answer(MediaDescription offer)
    {
        var isSecure = offer.Protocol.Equals(SecureProtocol, StringComparison.OrdinalIgnoreCase);
        if (!IsOffered(offer) || !security.Allows(isSecure))
        {
            return null;
        }

        // §8.4: a new path means a new connection. The old one may be dead without our knowing.
        var path = offer.Values("path").First();
        if (Connection is not null && (path != _peerPath || isSecure != _isSecure) && !_isClosed)
        {
            _abandoned = Connection;
            Connection = null;
            _bound = new();
        }

        // With a relay in the path (RFC 4976), the connection is the relay's and the fingerprint is not.
        _peerPath = path;
        _isSecure = isSecure;
        _accepted = new AcceptedTypes(offer);
        _fingerprints = isSecure && !path.Contains(' ') ? [.. offer.Values("fingerprint")] : [];
        string[] setup = offer.Has("setup") ? ["setup:passive"] : [];
        string[] fingerprint = isSecure ? [$"fingerprint:{security.Fingerprint}"] : [];
        return new MediaDescription("message", here.Port, isSecure ? SecureProtocol : PlainProtocol, ["*"])
        {
            Attributes =
            [
                "accept-types:message/cpim text/plain *", $"max-size:{Chunks.LongestMessage}", $"path:{Path}",
                .. setup, .. fingerprint,
            ],
        };
    }

    /// <summary>Ties the session to the first connection that names it and is what the offer promised (§5.4, §14.4).</summary>
    /// <returns>The status to refuse the connection with, or null.</returns>
    public string? Bind(MsrpConnection connection)
    {
        if (connection == Connection)
        {
            return null;
        }

        if (Connection is not null || connection == _abandoned)
        {
            return "506 The session is bound to another connection";
        }

        if (_isSecure && !connection.IsSecure)
        {
            return "403 The session needs TLS";
        }

        if (_fingerprints.Count > 0 && !MsrpSecurity.Matches(connection.Certificate, _fingerprints))
        {
            return "403 The certificate does not have the offer's fingerprint";
        }

        Connection = connection;
        return null;
    }

    /// <returns>Why it was not taken, or null.</returns>
    public async Task<string?> SendAsync(string id, string text)
    {
        var late = Task.Delay(ResponseTimeout, loop.Time);
        if (await Task.WhenAny(_bound.Task, late) == late || _isClosed)
        {
            return "the texter is not connected";
        }

        if (_accepted?.Compose(text) is not var (type, content))
        {
            return "the texter's device takes no text";
        }

        for (var sent = 0; sent < content.Length; sent += ChunkSize)
        {
            var end = Math.Min(sent + ChunkSize, content.Length);
            List<(string, string)> headers =
            [
                ("To-Path", _peerPath), ("From-Path", Path), ("Message-ID", id),
                ("Byte-Range", $"{sent + 1}-{end}/{content.Length}"), ("Content-Type", type),
            ];
            var chunk = new MsrpFrame(Tokens.New(), "SEND", headers, content[sent..end], end == content.Length ? '$' : '+');
            if (await AskAsync(chunk, late) is { } fault)
            {
                return fault;
            }
        }

        return null;
    }

    public async Task HandleAsync(MsrpFrame frame, MsrpConnection connection)
    {
        if (frame.Status is { } status)
        {
            _awaited.GetValueOrDefault(frame.Transaction)?.TrySetResult(status == 200 ? null : frame.Verb);
        }
        else if (frame.Verb == "REPORT")
        {
            if (frame["Status"]?.Split(' ', 2) is [_, var outcome] && !outcome.StartsWith("200", StringComparison.Ordinal))
            {
                Lost?.Invoke(frame["Message-ID"] ?? "", outcome);
            }
        }
        else if (frame.Verb == "SEND")
        {
            await TakeAsync(frame, connection);
        }
        else
        {
            Respond(connection, frame, "501 Unknown method");
        }

        _ = Connection is not null && _bound.TrySetResult();
    }

    /// <summary>
    /// §7.1.4: a sender may ask to hear only of failures, or of nothing. Responses and reports are never answered.
    /// </summary>
    public static void Respond(MsrpConnection connection, MsrpFrame request, string status)
    {
        var wanted = request["Failure-Report"] switch { "no" => false, "partial" => status[0] != '2', _ => true };
        if (wanted && request is { Status: null, Verb: not "REPORT" })
        {
            connection.Send(request.Response(status));
        }
    }

    public void Close()
    {
        if (!_isClosed)
        {
            _isClosed = true;
            while (_unfinished.Count > 0)
            {
                GiveUpOldest();
            }

            _bound.TrySetResult();
            _awaited.Values.ToList().ForEach(waiting => waiting.TrySetResult("the session ended"));
            Closed?.Invoke();
        }
    }

    private static List<BodyPart> PartsOf(Chunks chunks, byte[] content) =>
        [.. new BodyPart(chunks.ContentType ?? "text/plain", content).Leaves().SelectMany(TextMessage.Unwrap)];

    // Its chunks were acknowledged, so what came of it is shown.
    private void GiveUpOldest()
    {
        var (id, chunks) = _unfinished.GetAt(0);
        _unfinished.RemoveAt(0);
        if (chunks.Size > 0)
        {
            var note = TextMessage.BodyOf("[The rest of this message did not arrive.]");
            _ = Receive(id, [.. PartsOf(chunks, chunks.Start()), note]);
        }
    }

    private async Task<string?> AskAsync(MsrpFrame request, Task late)
    {
        var answer = (_awaited[request.Transaction] = new()).Task;
        Connection?.Send(request);
        await Task.WhenAny(answer, late);
        _awaited.Remove(request.Transaction);
        return answer.IsCompleted ? await answer : "the texter's network did not answer";
    }

    private async Task TakeAsync(MsrpFrame chunk, MsrpConnection connection)
    {
        var id = chunk["Message-ID"] ?? chunk.Transaction;
        var chunks = _unfinished.GetValueOrDefault(id) ?? (_unfinished[id] = new Chunks());
        var refusal = chunks.Add(chunk);
        var whole = refusal is null ? chunks.Whole() : null;
        if (refusal is not null || whole is not null || chunk.Flag == '#')
        {
            _unfinished.Remove(id);
        }

        while (_unfinished.Count > MostUnfinished || _unfinished.Values.Sum(held => held.Size) > 2 * Chunks.LongestMessage)
        {
            GiveUpOldest();
        }

        // An empty SEND only binds the connection, or keeps it alive.
        if (whole is { Length: > 0 })
        {
            await Receive(id, PartsOf(chunks, whole));
        }

        Respond(connection, chunk, refusal ?? "200 OK");
        if (whole is { Length: var length and > 0 } && chunk["Success-Report"] == "yes")
        {
            List<(string, string)> headers =
            [
                ("To-Path", chunk["From-Path"] ?? _peerPath), ("From-Path", Path), ("Message-ID", id),
                ("Byte-Range", $"1-{length}/{length}"), ("Status", "000 200 OK"),
            ];
            connection.Send(new MsrpFrame(Tokens.New(), "REPORT", headers));
        }
    }
}
