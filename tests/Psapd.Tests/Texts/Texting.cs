using static Ng911.Psapd.Tests.SimulatedCentre;
using static Ng911.Support.Bodies;

namespace Ng911.Psapd.Tests;

/// <summary>The steps that tests of text conversations share.</summary>
internal static class Texting
{
    public const string Plain = "Content-Type: text/plain";

    public static async Task TextAsync(Peer texter, string text, (double, double)? at = null, params string[] headers)
    {
        var message = texter.Build(
            "MESSAGE", "urn:service:sos", [.. LocatedHeaders, .. headers], Located(Pidf(at ?? Rochester), (Plain, text)));
        Assert.Equal(200, (await texter.AskAsync(At, message)).Status);
    }

    public static async Task<Wire> ShownAsync(Peer peer, string text)
    {
        var message = await peer.RequestAsync("MESSAGE");
        Assert.Contains(text, message.Body);
        message.Reply(200);
        return message;
    }

    public static async Task PassAsync(SimulatedCentre centre, int seconds)
    {
        for (var second = 0; second < seconds; second++)
        {
            await centre.SeeAsync(_ => 0);
            centre.Network.Advance(1);
        }
    }

    public static Task<List<string?>> HoldersAsync(SimulatedCentre centre) =>
        centre.SeeAsync(psap => psap.Texts.Select(conversation => conversation.Holder?.Account).ToList());
}
