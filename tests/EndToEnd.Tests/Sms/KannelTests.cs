using System.Text;
using System.Text.RegularExpressions;
using System.Web;
using static Ng911.EndToEnd.Tests.Sms.TextSite;

namespace Ng911.EndToEnd.Tests.Sms;

public sealed class KannelTests : IDisposable
{
    private const string Number = "+12125550142";

    private readonly TextSite _texts = new();
    private readonly (int Admin, int Boxes, int Smsc, int SendSms) _ports =
        (Ports.Free(), Ports.Free(), Ports.Free(), Ports.Free());

    public void Dispose() => _texts.Dispose();

    [Fact]
    public async Task Conversation_ThroughKannel_GoesBothWays()
    {
        var sendUrl = $"http://127.0.0.1:{_ports.SendSms}/cgi-bin/sendsms?username=ng911&password=secret";
        await _texts.StartAsync(new { Webhook = new { Token, SendUrl = sendUrl }, ReassemblyTimeout = "00:10:00" });
        var phone = await StartKannelAsync();

        foreach (var number in new[] { 2, 3, 1 })
        {
            await SendAsync(phone, $"udh-text %05%00%03%2A%03%{number:X2} {Parts[number - 1]}");
        }

        var first = await _texts.NextAsync();
        Assert.Equal((string.Concat(Parts), Position), (TextOf(first), PositionOf(first)));

        await SendAsync(phone, $"ucs2 {HttpUtility.UrlEncode(Encoding.BigEndianUnicode.GetBytes("Fumée 🔥"))}");
        Assert.Equal("Fumée 🔥", TextOf(await _texts.NextAsync()));

        Assert.Equal(200, (await _texts.ReplyAsync(SenderOf(first), "Restez là")).Status);
        await Eventually.True(() => phone.Errors.Contains($"<911 {Number} text Restez là>"));
        Assert.Equal(200, (await _texts.ReplyAsync(SenderOf(first), "Ya vamos 🚒")).Status);
        await Eventually.True(() => Ucs2Heard(phone) == "Ya vamos 🚒");
    }

    [Fact]
    public async Task Text_ThatTheGatewayCannotStoreAtFirst_IsSentAgainByKannel()
    {
        await _texts.StartAsync(new { Webhook = new { Token } });
        var (site, phone) = (_texts.Site, await StartKannelAsync());
        Task RunSqlAsync(string sql) => ChildProcess.OutputOfAsync(
            "python3", "-c", $"import sqlite3; sqlite3.connect('{site.Files.PathOf("data/sms.db")}').execute('{sql}')");
        await RunSqlAsync("ALTER TABLE texts RENAME TO hidden");

        await SendAsync(phone, "text help");
        await Eventually.True(() => site.LogOf("sms").Contains("could not be stored"));
        await Eventually.True(async () => !await site.IsReadyAsync("sms"));
        Assert.Equal(503, (await _texts.Psap.AskAsync(site.Sip("sms"), _texts.Psap.Build("OPTIONS", site.Uri("sms")))).Status);
        await RunSqlAsync("ALTER TABLE hidden RENAME TO texts");

        Assert.Equal("help", TextOf(await _texts.NextAsync()));
        await Eventually.True(() => site.IsReadyAsync("sms"));
    }

    /// <summary>A group of Kannel's settings, as the manual gives it.</summary>
    private static string Documented(string group) => Regex.Match(
        File.ReadAllText(Repository.PathOf("docs/sms-gateway.md")), $"group = {group}\n(?:[^`\n].*\n)+").Value.Trim();

    // The fake SMSC overlooks a line that comes before it has sent the last.
    private static async Task SendAsync(ChildProcess phone, string message)
    {
        int Sent() => Regex.Count(phone.Errors, "sent message");
        var earlier = Sent();
        await phone.Input.WriteLineAsync($"{Number} 911 {message}");
        await Eventually.True(() => Sent() > earlier);
    }

    private static string Ucs2Heard(ChildProcess phone) => Encoding.BigEndianUnicode.GetString(
        HttpUtility.UrlDecodeToBytes(Regex.Match(phone.Errors, "ucs-?2 ([^>]+)>").Groups[1].Value));

    /// <returns>The fake SMSC, which sends each line of its input as a message.</returns>
    private async Task<ChildProcess> StartKannelAsync()
    {
        var site = _texts.Site;
        var configuration = site.Files.Write("kannel.conf", $"""
            {Documented("core")}
            admin-port = {_ports.Admin}
            admin-interface = 127.0.0.1
            admin-password = secret
            smsbox-port = {_ports.Boxes}
            smsbox-interface = 127.0.0.1

            group = smsc
            smsc = fake
            port = {_ports.Smsc}
            our-host = 127.0.0.1

            {Documented("smsbox")}
            bearerbox-host = 127.0.0.1
            sendsms-port = {_ports.SendSms}
            sendsms-interface = 127.0.0.1

            {Documented("sendsms-user")}
            username = ng911
            password = secret

            {Documented("sms-service").Replace("http://127.0.0.1:8084", site.Url("sms")).Replace("…", Token)}

            """);
        var bearerbox = site.Own(new ChildProcess("/usr/sbin/bearerbox", ["-v", "1", configuration], site.Files.Folder));
        await Task.WhenAll(ListeningAsync(_ports.Admin), ListeningAsync(_ports.Boxes), ListeningAsync(_ports.Smsc));
        site.Own(new ChildProcess("/usr/sbin/smsbox", ["-v", "1", configuration], site.Files.Folder));
        await ListeningAsync(_ports.SendSms);
        await Eventually.True(() => bearerbox.Errors.Contains("Client connected from"));
        return site.Own(new ChildProcess("/usr/lib/kannel/test/fakesmsc", ["-H", "127.0.0.1", "-r", $"{_ports.Smsc}"]));
    }
}
