using System.Net;

namespace Ng911.EndToEnd.Tests;

/// <summary>Someone on a scripted phone, with a tone for a voice.</summary>
internal sealed class Party(Site site, SocketPeer peer, int hertz)
{
    private Wire? _invite;

    public SocketPeer Peer => peer;

    public Line Line { get; private set; } = null!;

    public PeerDialog Dialog { get; private set; } = null!;

    /// <param name="more">Further SDP lines.</param>
    public Party Dial(IPEndPoint to, (double, double) at, string more = "", params string[] headers) =>
        Dial(to, Pidf(at), more, headers);

    public Party Dial(IPEndPoint to, string pidf, string more = "", params string[] headers)
    {
        Line = site.Own(new Line(hertz));
        var body = Located(pidf, (SdpType, Line.Sdp + more));
        _invite = peer.Send(peer.Build("INVITE", "urn:service:sos", [.. LocatedHeaders, .. headers], body), to);
        return this;
    }

    public async Task<Wire> ConnectAsync()
    {
        var answer = await peer.FinalAsync(_invite!);
        Assert.Equal(200, answer.Status);
        Dialog = new PeerDialog(peer, answer);
        Dialog.Send("ACK");
        Line.Start(answer);
        return answer;
    }

    public async Task<Wire> PickUpAsync(string more = "")
    {
        var invite = await peer.RequestAsync("INVITE");
        (Line, Dialog) = (site.Own(new Line(hertz)), new PeerDialog(peer, invite));
        invite.Reply(200, [peer.Contact, SdpType], Line.Sdp + more);
        await peer.RequestAsync("ACK", invite.CallId);
        Line.Start(invite);
        return invite;
    }
}
