using static Ng911.Psapd.Tests.SimulatedCentre;
using static Ng911.Support.Bodies;

namespace Ng911.Psapd.Tests;

public class SrtpSettingTests
{
    private const string Crypto = "a=crypto:1 AES_CM_128_HMAC_SHA1_80 inline:WVNfX19zZW1jdGwgKCkgewkyMjA7fQp9CnVubGVz";

    private static readonly string Protected = Sdp(9, "0", Crypto).Replace("RTP/AVP", "RTP/SAVP");

    [Theory]
    [InlineData("accept", "AVP", "SAVP keyed")]
    [InlineData("offer", "AVP keyed", "SAVP keyed", "AVP")]
    [InlineData("require", "SAVP keyed")]
    public async Task Phone_ThatRefusesEveryOffer_IsTriedInEachWayAllowedBeforeTheNextIsRung(string setting, params string[] ways)
    {
        await using var centre = await StartAsync($"\"Srtp\": \"{setting}\"");
        var (ann, bob) = (await centre.PhoneAsync("ann"), await centre.PhoneAsync("bob"));
        List<string> offers = [];
        ann.Intercept = message =>
        {
            if (message.Method == "INVITE")
            {
                offers.Add(message.Find(@"m=audio \d+ RTP/(\w+)") + (message.Body.Contains("a=crypto") ? " keyed" : ""));
                message.Reply(488);
            }

            return true;
        };

        centre.Dial();
        await bob.RequestAsync("INVITE");

        Assert.Equal(ways, offers.Distinct());
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Require_TakesAnyCallerButHoldsTheCallTakerToSrtp(bool isCallerProtected)
    {
        await using var centre = await StartAsync("\"Srtp\": \"require\"");
        var ann = await centre.PhoneAsync("ann");
        var (caller, call) = centre.Dial(isCallerProtected ? Protected : Sdp());

        var invite = await ann.RequestAsync("INVITE");
        invite.Reply(200, [ann.Contact, SdpType], Protected);
        await ann.RequestAsync("ACK", invite.CallId);
        var answer = await caller.FinalAsync(call);

        Assert.Equal((200, isCallerProtected), (answer.Status, answer.Body.Contains("a=crypto")));
        Assert.DoesNotContain(Crypto[^40..], invite.Text);
        Assert.Equal(488, (await new PeerDialog(ann, invite).AskAsync("INVITE", [SdpType], Sdp())).Status);
    }
}
