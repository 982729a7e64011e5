using System.Net;
using System.Net.NetworkInformation;
using System.Text;
using System.Web;

namespace Ng911.EndToEnd.Tests.Sms;

/// <summary>A text gateway, with a scripted peer in place of everything behind it.</summary>
internal sealed class TextSite : IDisposable
{
    public const string Token = "open-sesame";
    public const string Position = "40.8101 -73.9612";

    /// <summary>Three parts of one message, with its coordinates split between the last two.</summary>
    public static readonly string[] Parts = ["Trapped in the café, ", "second floor +40.81", "01 -073.9612"];

    private readonly HashSet<string> _read = [];

    public TextSite()
    {
        Psap = Site.Peer("psap");
        Psap.Intercept = message =>
        {
            var isText = message.Method == "MESSAGE";
            return isText && message.Reply(Refusal ?? 200).Status != 200;
        };
    }

    public Site Site { get; } = new();

    public SocketPeer Psap { get; }

    /// <summary>While this is set, the PSAP answers every text with it.</summary>
    public int? Refusal { get; set; }

    public static string Utf8(string bytes) => Encoding.UTF8.GetString(Encoding.Latin1.GetBytes(bytes));

    public static string Bytes(string text) => Encoding.Latin1.GetString(Encoding.UTF8.GetBytes(text));

    /// <summary>The text part of a MESSAGE; empty if it has none.</summary>
    public static string TextOf(Wire message) => Utf8(message["Content-Type"].StartsWith("text/plain", StringComparison.Ordinal)
        ? message.Body
        : message.Find(@"(?s)Content-Type: text/plain[^\r]*\r\n\r\n(.*?)\r\n--"));

    public static string PositionOf(Wire message) => message.Find("pos>([^<]+)<");

    public static string SenderOf(Wire message) => message.Find("\r\nFrom: <([^>]+)>");

    /// <summary>A field of each request that a stand-in for Kannel's sendsms has had.</summary>
    public static List<string?> Sent(WebServer provider, string field) =>
        [.. provider.Requests.Select(request => HttpUtility.ParseQueryString(request.Path.Split('?')[1])[field])];

    public static Task ListeningAsync(int port) => Eventually.True(() =>
        IPGlobalProperties.GetIPGlobalProperties().GetActiveTcpListeners().Contains(new IPEndPoint(IPAddress.Loopback, port)));

    /// <summary>Starts the gateway with the PSAP as its default route.</summary>
    public Task StartAsync(object settings)
    {
        Site.Add("sms", "SmsGateway", settings).Configuration["Services"]!["sms"]!["DefaultRoute"] = Psap.Uri;
        return Site.StartAsync("sms");
    }

    public async Task<HttpStatusCode> PostAsync(string from, string text, string token = Token, string id = "")
    {
        using var form = new FormUrlEncodedContent([new("from", from), new("to", "911"), new("text", text), new("id", id)]);
        using var response = await Site.Client.PostAsync(Site.Url("sms", $"/sms?token={token}"), form);
        return response.StatusCode;
    }

    /// <summary>The next MESSAGE that the PSAP took. Like a real one, it drops copies by their id.</summary>
    public Task<Wire> NextAsync() =>
        Psap.ExpectAsync(message => message.Method == "MESSAGE" && _read.Add(message["Ng911-Message-Id"]), "text");

    /// <returns>The gateway's final response.</returns>
    public Task<Wire> ReplyAsync(string texter, string text, params string[] headers) => Psap.AskAsync(
        Site.Sip("sms"), Psap.Build("MESSAGE", texter, ["Content-Type: text/plain;charset=utf-8", .. headers], Bytes(text)));

    /// <summary>Waits until the gateway has bound to its SMSC, or been accepted by its XMPP server.</summary>
    public Task LinkAsync() => Eventually.True(async () =>
        (await Site.Client.GetStringAsync(Site.Url("sms", "/metrics"))).Split('\n').Any(line =>
            line.StartsWith("ng911_text_link_up", StringComparison.Ordinal) && line.Contains("} 1")));

    public void Dispose() => Site.Dispose();
}
