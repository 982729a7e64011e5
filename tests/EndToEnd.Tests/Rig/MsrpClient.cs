using System.Net;
using System.Net.Sockets;
using System.Text;
using System.Text.RegularExpressions;

namespace Ng911.EndToEnd.Tests;

/// <summary>A carrier's end of an MSRP session, written out by hand.</summary>
internal sealed class MsrpClient(SocketPeer peer) : IDisposable
{
    private readonly TcpClient _client = new();
    private string _unread = "";

    public string Path { get; } = $"msrp://127.0.0.1:9/{Peer.Token()};tcp";

    public string To { get; set; } = "";

    public PeerDialog Dialog { get; private set; } = null!;

    public async Task<MsrpClient> OpenAsync(IPEndPoint psap, string accepts = "message/cpim text/plain")
    {
        var answer = await peer.AskAsync(psap, peer.Sos(Rochester, Offer(accepts)));
        Assert.Equal(200, answer.Status);
        (Dialog, To) = (new PeerDialog(peer, answer), answer.Find(@"a=path:(\S+)"));
        Dialog.Send("ACK");
        await _client.ConnectAsync(IPEndPoint.Parse(To.Split('/')[2]));
        return this;
    }

    /// <summary>Takes over another's session by a re-INVITE, as after a change of network.</summary>
    public async Task<MsrpClient> ResumeAsync(MsrpClient earlier)
    {
        (Dialog, To) =
            (earlier.Dialog, (await earlier.Dialog.AskAsync("INVITE", [SdpType], Offer("text/plain"))).Find(@"a=path:(\S+)"));
        await _client.ConnectAsync(IPEndPoint.Parse(To.Split('/')[2]));
        return this;
    }

    /// <summary>Sends one chunk, whose characters are its bytes, and returns the status.</summary>
    public async Task<string> SendAsync(string id, string type, string content, int from = 1, char flag = '$', string more = "")
    {
        var transaction = Peer.Token();
        await WriteAsync($"MSRP {transaction} SEND\r\nTo-Path: {To}\r\nFrom-Path: {Path}\r\nMessage-ID: {id}\r\n{more}"
            + $"Byte-Range: {from}-*/*\r\nContent-Type: {type}\r\n\r\n{content}\r\n-------{transaction}{flag}\r\n");
        return (await TakeAsync($@"{transaction} \d+")).Split(' ', '\r')[2];
    }

    /// <summary>Answers the next SEND, and returns it.</summary>
    public async Task<string> ReceiveAsync(int status = 200)
    {
        var frame = await TakeAsync(@"\w+ SEND");
        var transaction = frame.Split(' ')[1];
        await WriteAsync($"MSRP {transaction} {status}\r\nTo-Path: {To}\r\nFrom-Path: {Path}\r\n-------{transaction}$\r\n");
        return frame;
    }

    /// <summary>Removes the first frame whose start line goes on in this way.</summary>
    public async Task<string> TakeAsync(string start)
    {
        using var limit = new CancellationTokenSource(Eventually.Limit);
        var buffer = new byte[8192];
        Match frame;
        while (!(frame = Regex.Match(_unread, $@"MSRP {start}.*?\r\n-------\w+[$+]\r\n", RegexOptions.Singleline)).Success)
        {
            var count = await _client.GetStream().ReadAtLeastAsync(buffer, 1, cancellationToken: limit.Token);
            _unread += Encoding.Latin1.GetString(buffer, 0, count);
        }

        _unread = _unread.Remove(frame.Index, frame.Length);
        return frame.Value;
    }

    public void Dispose() => _client.Dispose();

    private string Offer(string accepts) => "v=0\r\no=- 1 1 IN IP4 127.0.0.1\r\ns=-\r\nc=IN IP4 127.0.0.1\r\nt=0 0\r\n"
        + $"m=message 9 TCP/MSRP *\r\na=accept-types:{accepts}\r\na=path:{Path}\r\n";

    private ValueTask WriteAsync(string text) => _client.GetStream().WriteAsync(Encoding.Latin1.GetBytes(text));
}
