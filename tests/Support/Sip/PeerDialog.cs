using System.Net;
using System.Text.RegularExpressions;

namespace Ng911.Support;

/// <summary>A <see cref="Peer"/>'s side of a call, from the INVITE that it got or the 2xx to the one that it sent.</summary>
public sealed class PeerDialog(Peer peer, Wire opening)
{
    private int _sequence = 100;
    private string _inviteSequence = opening["CSeq"].Split(' ')[0];

    public string CallId => opening.CallId;

    public string Target => Regex.Match(opening["Contact"], "<([^>]+)>").Groups[1].Value;

    /// <summary>The value of a Replaces header that names this dialog to its other end.</summary>
    public string Replaces => $"{CallId};to-tag={TagOf(Remote)};from-tag={TagOf(Local)}";

    private string Local => opening.Status > 0 ? opening["From"] : $"{opening["To"]};tag=peer";

    private string Remote => opening.Status > 0 ? opening["To"] : opening["From"];

    public Wire Send(string method, string[]? headers = null, string body = "")
    {
        var routes = Regex.Matches(opening["Record-Route"], "<[^>]+>").Select(match => match.Value).ToList();
        if (opening.Status > 0)
        {
            routes.Reverse();
        }

        var sequence = method == "ACK" ? _inviteSequence : $"{++_sequence}";
        _inviteSequence = method == "INVITE" ? sequence : _inviteSequence;
        var request = peer.Build(
            method,
            Target,
            [
                .. routes.Select(route => $"Route: {route}"),
                $"From: {Local}", $"To: {Remote}", $"Call-ID: {CallId}", $"CSeq: {sequence} {method}", .. headers ?? [],
            ],
            body);
        var nextHop = Regex.Match(routes.FirstOrDefault() ?? Target, @"\d+\.\d+\.\d+\.\d+:\d+").Value;
        return peer.Send(request, IPEndPoint.Parse(nextHop));
    }

    /// <summary>Sends a request and returns its final response, acknowledging an INVITE's.</summary>
    public async Task<Wire> AskAsync(string method, string[]? headers = null, string body = "")
    {
        var response = await peer.FinalAsync(Send(method, headers, body));
        if (method == "INVITE" && response.Status == 200)
        {
            Send("ACK");
        }

        return response;
    }

    public async Task HangUpAsync() => Assert.Equal(200, (await AskAsync("BYE")).Status);

    public async Task ExpectByeAsync() => (await peer.RequestAsync("BYE", CallId)).Reply(200);

    private static string TagOf(string address) => Regex.Match(address, ";tag=([^;]+)").Groups[1].Value;
}
