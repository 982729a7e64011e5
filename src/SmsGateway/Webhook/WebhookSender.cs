using System.Text;
using Ng911.Platform.Hosting;
using Ng911.SmsGateway.Replies;
using Ng911.SmsGateway.Sms;

namespace Ng911.SmsGateway.Webhook;

/// <summary>Sends replies through <c>SendUrl</c>. The provider does the splitting into concatenated parts.</summary>
internal sealed class WebhookSender(WebhookOptions options, ServiceContext context) : ITextNetwork, IDisposable
{
    // Twilio takes no longer message.
    private const int LongestMessage = 1600;
    private const int LongestRefusal = 8192;

    private readonly HttpClient _http = new(new SocketsHttpHandler
    {
        AllowAutoRedirect = false,
        UseProxy = false,
        PooledConnectionLifetime = TimeSpan.FromMinutes(2),
        SslOptions = context.Tls.ForClient(),
    });

    public string Name => WebhookOptions.NetworkName;

    public async Task<SendResult> SendAsync(Reply reply, CancellationToken cancellation)
    {
        if (options.SendUrl is not { } url)
        {
            return new SendResult(501, "The text gateway has no SendUrl");
        }

        foreach (var text in Segmenter.Split(reply.Text, LongestMessage))
        {
            var piece = reply with { Text = text };
            using var request = options.Twilio is { } account ? ForTwilio(url, account, piece) : ForKannel(url, piece);
            using var response = await _http.SendAsync(request, HttpCompletionOption.ResponseHeadersRead, cancellation);
            if (!response.IsSuccessStatusCode)
            {
                var (status, body) = ((int)response.StatusCode, await StartOfAsync(response.Content, cancellation));
                return options.Twilio is null ? ProviderFaults.OfKannel(status, body) : ProviderFaults.OfTwilio(status, body);
            }
        }

        return SendResult.Taken;
    }

    public void Dispose() => _http.Dispose();

    private static async Task<string> StartOfAsync(HttpContent content, CancellationToken cancellation)
    {
        var start = new byte[LongestRefusal];
        await using var body = await content.ReadAsStreamAsync(cancellation);
        var length = await body.ReadAtLeastAsync(start, start.Length, throwOnEndOfStream: false, cancellation);
        return Encoding.UTF8.GetString(start, 0, length);
    }

    private static string Encode(Dictionary<string, string?> fields) => string.Join('&', fields
        .Where(field => !string.IsNullOrEmpty(field.Value))
        .Select(field => $"{field.Key}={Uri.EscapeDataString(field.Value!)}"));

    private HttpRequestMessage ForKannel(Uri url, Reply reply)
    {
        var report = ReportUrlOf(reply);
        var query = Encode(new()
        {
            ["to"] = reply.To.Address,
            ["from"] = reply.To.Dialled,
            ["text"] = reply.Text,
            ["charset"] = "UTF-8",

            // Without UCS-2, Kannel turns whatever the GSM alphabet lacks into question marks.
            ["coding"] = GsmAlphabet.Encode(reply.Text) is null ? "2" : null,
            ["dlr-mask"] = report is null ? null : "18",
            ["dlr-url"] = report is null ? null : report + "&status=%d",
        });
        var joint = url.Query.Length == 0 ? '?' : '&';
        return new HttpRequestMessage(HttpMethod.Get, url.GetLeftPart(UriPartial.Query) + joint + query);
    }

    private HttpRequestMessage ForTwilio(Uri url, TwilioAccount account, Reply reply)
    {
        var form = Encode(new()
        {
            ["To"] = reply.To.Address,
            ["From"] = reply.To.Dialled,
            ["Body"] = reply.Text,
            ["StatusCallback"] = ReportUrlOf(reply),
        });
        var credentials = Convert.ToBase64String(Encoding.UTF8.GetBytes($"{account.AccountSid}:{account.AuthToken}"));
        return new HttpRequestMessage(HttpMethod.Post, url)
        {
            Headers = { Authorization = new("Basic", credentials) },
            Content = new StringContent(form, Encoding.UTF8, "application/x-www-form-urlencoded"),
        };
    }

    private string? ReportUrlOf(Reply reply) => reply.Receipt is { } receipt
        ? options.PublicUrlOf($"{WebhookRoutes.ReportPath}?token={Uri.EscapeDataString(options.Token)}&receipt={receipt}")
        : null;
}
