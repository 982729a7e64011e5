using System.Net;
using System.Net.Sockets;
using System.Text;
using System.Text.RegularExpressions;

namespace Ng911.EndToEnd.Tests.Sms;

/// <summary>Just enough of a chat client to sign in (RFC 6120) and exchange stanzas as text.</summary>
internal sealed class XmppClient : IDisposable
{
    private readonly Socket _socket = new(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
    private string _unread = "";

    public async Task SignInAsync(int port, string user, string domain, string password)
    {
        var opening = "<stream:stream xmlns='jabber:client' xmlns:stream='http://etherx.jabber.org/streams' "
            + $"to='{domain}' version='1.0'>";
        var credentials = Convert.ToBase64String(Encoding.UTF8.GetBytes($"\0{user}\0{password}"));
        await _socket.ConnectAsync(IPAddress.Loopback, port);
        await AskAsync(opening, "</stream:features>");
        await AskAsync($"<auth xmlns='urn:ietf:params:xml:ns:xmpp-sasl' mechanism='PLAIN'>{credentials}</auth>", "<success");
        await AskAsync(opening, "</stream:features>");
        await AskAsync("<iq type='set' id='bind'><bind xmlns='urn:ietf:params:xml:ns:xmpp-bind'/></iq>", "</jid>");
        await AskAsync("<presence/>", "<presence");
    }

    public void Send(string xml) => _socket.Send(Encoding.UTF8.GetBytes(xml));

    /// <summary>Reads up to the next match of a pattern, and returns its first group.</summary>
    public async Task<string> ExpectAsync(string pattern)
    {
        var buffer = new byte[8192];
        Match match;
        while (!(match = Regex.Match(_unread, pattern)).Success)
        {
            var count = await _socket.ReceiveAsync(buffer).WaitAsync(Eventually.Limit);
            Assert.True(count > 0, $"The server hung up before {pattern}: {_unread}");
            _unread += Encoding.Latin1.GetString(buffer, 0, count);
        }

        _unread = _unread[(match.Index + match.Length)..];
        return TextSite.Utf8(match.Groups[1].Value);
    }

    public void Dispose() => _socket.Dispose();

    private Task<string> AskAsync(string xml, string pattern)
    {
        Send(xml);
        return ExpectAsync(pattern);
    }
}
