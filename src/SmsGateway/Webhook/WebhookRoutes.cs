using System.Net;
using System.Text;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.Extensions.Logging;
using Ng911.Emergency;
using Ng911.Platform;
using Ng911.Platform.Storage;
using Ng911.SmsGateway.Replies;
using Ng911.SmsGateway.Sms;
using Ng911.SmsGateway.Texts;

namespace Ng911.SmsGateway.Webhook;

/// <summary>Takes texts and delivery reports over HTTP, from Kannel, Twilio, or anything else that can post a form.</summary>
internal sealed partial class WebhookRoutes(
    WebhookOptions options,
    Intake intake,
    Reassembly reassembly,
    Receipts receipts,
    RoutingOptions routing,
    ILogger<WebhookRoutes> logger)
{
    public const string ReportPath = "/report";

    private const int LargestBody = 1 << 20;
    private const int LongestAddress = 128;

    // Kannel's get-url and dlr-url can only GET.
    private static readonly string[] Methods = ["GET", "POST"];

    public void MapTo(WebApplication routes)
    {
        routes.MapMethods("/sms", Methods, (HttpRequest request) => ServeAsync(request, "", TakeTextAsync));
        routes.MapMethods(
            "/sms" + ReportPath, Methods, (HttpRequest request) => ServeAsync(request, ReportPath, TakeReportAsync));
    }

    private static IResult Refusal(int status, string reason) => Results.Text(reason + "\n", statusCode: status);

    private static IncomingText IncomingTextOf(Texter texter, UserData message, Form form)
    {
        var text = message.Text;
        var media = form.Fields
            .Where(field => field.Name.StartsWith("MediaUrl", StringComparison.Ordinal))
            .Select(field => $"[attachment: {field.Value}]");

        // "Stop" or "cancel" may mean anything in an emergency, but Twilio blocks our replies for it.
        var optOut = form["OptOutType"] == "STOP" ? $"[{ProviderFaults.OptedOut}.]" : null;

        // With the text in the reference, a provider that reuses an id cannot make us drop new words.
        return new IncomingText(texter, string.Join('\n', text.Length > 0 ? media.Prepend(text) : media))
        {
            Remarks = optOut,
            Reference = form["MessageSid", "id"] is { Length: > 0 } id ? $"{id} {text}" : null,
        };
    }

    private static async Task<Form> ReadBodyAsync(HttpRequest request)
    {
        request.HttpContext.Features.GetRequiredFeature<IHttpMaxRequestBodySizeFeature>().MaxRequestBodySize = LargestBody;
        if (request.ContentType?.StartsWith("multipart/form-data", StringComparison.OrdinalIgnoreCase) == true)
        {
            var fields = await request.ReadFormAsync();
            return new Form([.. fields.Select(field => (field.Key, Encoding.UTF8.GetBytes(field.Value.ToString())))]);
        }

        using var body = new MemoryStream();
        await request.Body.CopyToAsync(body);
        return Form.Read(body.ToArray());
    }

    private async Task<IResult> ServeAsync(HttpRequest request, string path, Func<Form, Task<IResult>> take)
    {
        // A token pasted into a URL as it is has had its plus signs read as spaces.
        var query = Form.Read(Encoding.UTF8.GetBytes(request.QueryString.Value?.TrimStart('?') ?? ""));
        if (!Secrets.Match(query["token"]?.Replace(' ', '+'), options.Token.Replace(' ', '+')))
        {
            return Forbid(request, "token");
        }

        try
        {
            var posted = await ReadBodyAsync(request);
            var isForged = options.Twilio is { AuthToken: var key } && !TwilioSignature.IsValid(
                request.Headers[TwilioSignature.HeaderName], key, options.PublicUrl!, path + request.QueryString, posted);
            return isForged ? Forbid(request, "signature") : await take(posted.Before(query));
        }
        catch (Exception error) when (error is BadHttpRequestException or InvalidDataException)
        {
            return Refusal((error as BadHttpRequestException)?.StatusCode ?? 400, "The body cannot be read as a form.");
        }
        catch (Exception error) when (Store.IsOutage(error))
        {
            LogOutage(logger, error.Message);
            return Refusal(503, "The message could not be stored; send it again.");
        }
    }

    private async Task<IResult> TakeTextAsync(Form form)
    {
        var (from, to) = (Printable.Of(form["from"] ?? "").Trim(), Printable.Of(form["to"] ?? "").Trim());
        if (form.Message is not { } message || from.Length > LongestAddress || to.Length > LongestAddress)
        {
            return Refusal(400, "Give the form fields from, to and text.");
        }

        var texter = Texter.OfNumber(WebhookOptions.NetworkName, from, to, routing.Numbering);
        await (message.Part is null
            ? intake.AcceptAsync(IncomingTextOf(texter, message, form))
            : reassembly.AddAsync(texter, message));

        // Both providers would send any words in our answer to the texter.
        return form["MessageSid"] is null ? Results.Text("", "text/plain") : Results.Text("<Response/>", "text/xml");
    }

    private async Task<IResult> TakeReportAsync(Form form)
    {
        if (ProviderFaults.InReport(form) is { } fault && form["receipt"] is { } receipt)
        {
            await receipts.FailAsync(Printable.Of(receipt), fault);
        }

        return Results.Text("", "text/plain");
    }

    private IResult Forbid(HttpRequest request, string what)
    {
        LogForbidden(logger, request.HttpContext.Connection.RemoteIpAddress, what);
        return Refusal(403, $"The {what} is wrong.");
    }

    [LoggerMessage(LogLevel.Warning, "Refused a webhook request from {Source}: its {What} is wrong")]
    private static partial void LogForbidden(ILogger logger, IPAddress? source, string what);

    [LoggerMessage(LogLevel.Error, "Refused a webhook request that could not be stored: {Cause}")]
    private static partial void LogOutage(ILogger logger, string cause);
}
