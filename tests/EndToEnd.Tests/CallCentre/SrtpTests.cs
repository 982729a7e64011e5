using System.Text;

namespace Ng911.EndToEnd.Tests;

public class SrtpTests : CentreTest
{
    private const string CallersKey = "WVNfX19zZW1jdGwgKCkgewkyMjA7fQp9CnVubGVz";

    [Fact]
    public async Task Baresip_ThatInsistsOnSrtp_HearsAndIsHeardAndNoKeyIsKept()
    {
        await Site.Add("psap", "Psapd").StartAsync();
        var login = await Site.AddUserAsync("ann", "psap");
        var ann = Site.Own(await Baresip.RegisterAsync(
            Site.Sip("psap"), login, 700, account: ["mediaenc=srtp-mand"], config: ["module srtp.so"]));
        var caller = Caller(400).Dial(Site.Sip("psap"), Rochester);
        await caller.ConnectAsync();

        await Task.WhenAll(ann.HearsAsync(400), caller.Line.HearsAsync([700], 400));
        Assert.Contains("SRTP is Enabled", ann.Log);

        // Now the offers are baresip's.
        await ann.CommandAsync("hold");
        await caller.Line.HearsAsync([], 700);
        await ann.CommandAsync("resume");
        await caller.Line.HearsAsync([700]);

        var second = Caller(0).Dial(Site.Sip("psap"), Seattle, $"a=crypto:1 AES_CM_128_HMAC_SHA1_80 inline:{CallersKey}\r\n");
        var ourKey = (await second.ConnectAsync()).Find(@"inline:(\S{40})");
        var api = await Api.SignInAsync(Site, "psap", login);
        var shown = await api.DoAsync($"GET {await api.CallOfAsync(second)}");
        await second.Dialog.HangUpAsync();
        await caller.Dialog.HangUpAsync();
        await Site.StopAsync("psap");

        var files = Directory.GetFiles(Site.Files.PathOf("data"), "*", SearchOption.AllDirectories);
        var kept = shown + Site.LogOf("psap") + string.Concat(files.Select(file => File.ReadAllText(file, Encoding.Latin1)));
        Assert.All([CallersKey, ourKey, "inline:"], secret => Assert.DoesNotContain(secret, kept));
    }
}
