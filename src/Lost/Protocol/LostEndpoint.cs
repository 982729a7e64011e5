using System.Buffers;
using System.Diagnostics;
using System.Diagnostics.Metrics;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Logging;
using Microsoft.Net.Http.Headers;
using Ng911.Location.Mappings;
using Ng911.Lost.Layers;
using Ng911.Platform.Hosting;

namespace Ng911.Lost.Protocol;

/// <summary>LoST over HTTP (RFC 5222 §14): every answer, errors included, is XML in a 200.</summary>
internal sealed partial class LostEndpoint(
    Responder responder, AtlasLoader loader, LostOptions options, Telemetry telemetry, TimeProvider time,
    ILogger<LostEndpoint> logger)
{
    private const int LargestRequest = 256 * 1024;

    private readonly Counter<long> _requests = telemetry.Metrics.CreateCounter<long>(
        "ng911.lost.requests", description: "LoST requests, by kind and outcome.");

    private readonly Histogram<double> _duration = telemetry.Metrics.CreateHistogram(
        "ng911.lost.duration", "s", "Time taken to answer a LoST request.",
        advice: new InstrumentAdvice<double> { HistogramBucketBoundaries = [0.0001, 0.0005, 0.001, 0.005, 0.02, 0.1, 0.5] });

    public async Task HandleAsync(HttpContext http)
    {
        var started = time.GetTimestamp();
        var headers = http.Request.Headers;
        ActivityContext.TryParse(headers.TraceParent, headers.TraceState, isRemote: true, out var caller);
        using var span = telemetry.Traces.StartActivity("LoST", ActivityKind.Server, caller);

        var request = options.Clients.Count == 0 || HttpClients.IsIn(http, options.Clients)
            ? await ReadAsync(http.Request)
            : LostRequest.Refused(new LostError("forbidden", "The client's address is not among the server's Clients."));
        var response = await AnswerAsync(request);

        _requests.Add(1, new("request", request.Kind), new("outcome", response.Outcome));
        _duration.Record(time.GetElapsedTime(started).TotalSeconds);
        span?.DisplayName = $"LoST {request.Kind}";
        span?.SetTag("lost.outcome", response.Outcome);

        http.Response.ContentType = LostQuery.MediaType;
        http.Response.ContentLength = response.Body.Length;
        http.Response.Headers.CacheControl = "no-cache";
        await http.Response.BodyWriter.WriteAsync(response.Body);
    }

    // The media type is not checked: deployed clients send text/xml, and curl a form's.
    private static async ValueTask<LostRequest> ReadAsync(HttpRequest http)
    {
        var read = await http.BodyReader.ReadAtLeastAsync(LargestRequest + 1);
        var request = read.Buffer.Length > LargestRequest
            ? LostRequest.Refused(LostError.BadRequest($"The request is larger than {LargestRequest / 1024} KB."))
            : LostRequest.Read(read.Buffer.ToArray(), CharsetOf(http));
        http.BodyReader.AdvanceTo(read.Buffer.End);
        return request;
    }

    private static string? CharsetOf(HttpRequest http) =>
        http.ContentType is { } type && type.Contains(';') && MediaTypeHeaderValue.TryParse(type, out var parsed)
            ? parsed.Charset.Value
            : null;

    private async ValueTask<LostResponse> AnswerAsync(LostRequest request)
    {
        try
        {
            return await responder.AnswerAsync(request, loader.Atlas);
        }
        catch (Exception error)
        {
            // The client can then try its next server at once.
            LogFailure(logger, error, request.Kind);
            return responder.Refuse(new LostError("internalError", "The server failed; its log has the cause."));
        }
    }

    [LoggerMessage(LogLevel.Error, "A {Kind} request could not be answered")]
    private static partial void LogFailure(ILogger logger, Exception error, string kind);
}
