using System.Net;
using System.Text;
using Ng911.Emergency;
using Ng911.Sip;

namespace Ng911.Psapd.Msrp;

/// <summary>Our end of one MSRP session (RFC 4975). The offerer connects to us. Used on the loop only.</summary>
internal sealed class MsrpSession(EventLoop loop, IPEndPoint here)
{
    // §7.1.1: a longer chunk would have to be interruptible.
    private const int ChunkSize = 2048;
    private const int MostUnfinished = 16;
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(30);

    private readonly OrderedDictionary<string, Chunks> _unfinished = [];
    private readonly Dictionary<string, TaskCompletionSource<string?>> _awaited = [];
    private TaskCompletionSource _bound = new();
    private MsrpConnection? _abandoned;
    private string _peerPath = "";
    private bool _needsCpim;
    private bool _isClosed;

    public event Action? Closed;

    /// <summary>Raised with a message's id and the status, when the far end reports that it was lost after all.</summary>
    public event Action<string, string>? Lost;

    /// <summary>Unguessable, and so the peer's proof that it is the one who got our SDP.</summary>
    public string Id { get; } = Tokens.New();

    public MsrpConnection? Connection { get; private set; }

    /// <summary>Takes a whole message's id and parts. The sender is answered when this completes.</summary>
    public Func<string, IReadOnlyList<BodyPart>, Task> Receive { get; set; } = (_, _) => Task.CompletedTask;

    private string Path => $"msrp://{here}/{Id};tcp";

    /// <summary>RFC 6135: an offerer that is only willing to be passive is not taken.</summary>
    public static bool CanAnswer(MediaDescription line) =>
        line is { Kind: "message", Port: not 0 } && line.Protocol.Equals("TCP/MSRP", StringComparison.OrdinalIgnoreCase)
        && line.Has("path") && !line.Values("setup").Contains("passive");

    public MediaDescription Answer(MediaDescription offer)
    {
        // §8.4: a new path means a new connection. The old one may be dead without our knowing.
        if (Connection is not null && offer.Values("path").First() != _peerPath && !_isClosed)
        {
            (_abandoned, Connection, _bound) = (Connection, null, new());
        }

        _peerPath = offer.Values("path").First();
        _needsCpim =
            offer.Values("accept-types").FirstOrDefault()?.StartsWith("message/cpim", StringComparison.OrdinalIgnoreCase) == true;
        string[] setup = offer.Has("setup") ? ["setup:passive"] : [];
        return new MediaDescription("message", here.Port, "TCP/MSRP", ["*"])
        {
            Attributes =
                ["accept-types:message/cpim text/plain *", $"max-size:{Chunks.LongestMessage}", $"path:{Path}", .. setup],
        };
    }

    /// <returns>Why it was not taken, or null.</returns>
    public async Task<string?> SendAsync(string id, string text)
    {
        var late = Task.Delay(Patience, loop.Time);
        if (await Task.WhenAny(_bound.Task, late) == late || _isClosed)
        {
            return "the texter is not connected";
        }

        // RFC 3862 wants a sender and a recipient; the SIP dialog says who they are.
        const string Envelope = "From: <im:psap@anonymous.invalid>\r\nTo: <im:texter@anonymous.invalid>\r\n\r\n";
        const string Plain = "text/plain;charset=utf-8";
        var content = Encoding.UTF8.GetBytes(_needsCpim ? $"{Envelope}Content-Type: {Plain}\r\n\r\n{text}" : text);
        for (var sent = 0; sent < content.Length; sent += ChunkSize)
        {
            var end = Math.Min(sent + ChunkSize, content.Length);
            List<(string, string)> headers =
            [
                ("To-Path", _peerPath), ("From-Path", Path), ("Message-ID", id),
                ("Byte-Range", $"{sent + 1}-{end}/{content.Length}"), ("Content-Type", _needsCpim ? "message/cpim" : Plain),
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
        Connection ??= connection == _abandoned ? null : connection;
        if (connection != Connection)
        {
            Respond(connection, frame, "506 The session is bound to another connection");
        }
        else if (frame.Status is { } status)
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
            _bound.TrySetResult();
            _awaited.Values.ToList().ForEach(waiting => waiting.TrySetResult("the session ended"));
            Closed?.Invoke();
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
            _unfinished.RemoveAt(0);
        }

        // An empty SEND only binds the connection, or keeps it alive.
        if (whole is { Length: > 0 })
        {
            var parts = new BodyPart(chunks.ContentType ?? "text/plain", whole).Leaves().SelectMany(TextMessage.Unwrap);
            await Receive(id, [.. parts]);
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
