using System.Net;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.AspNetCore.Server.Kestrel.Https;
using Microsoft.AspNetCore.Server.Kestrel.Transport.Sockets;
using Ng911.Platform.Configuration;

namespace Ng911.Platform.Hosting;

/// <summary>The <c>Http</c> setting: where and how a service listens.</summary>
internal static class HttpListener
{
    public static ValueForm<Uri> Form { get; } = new(
        "an http or https URL with an IP address and a port, such as \"http://127.0.0.1:8080\"",
        text => (
            Uri.TryCreate(text, UriKind.Absolute, out var url)
                && url is { Scheme: "http" or "https", PathAndQuery: "/" }
                && EndPointOf(url) is not null,
            url));

    public static void Configure(KestrelServerOptions kestrel, ServiceContext context)
    {
        kestrel.AddServerHeader = false;
        kestrel.Limits.MaxConcurrentConnections = 10_000;
        kestrel.Limits.MaxRequestBodySize = 8 << 20;
        kestrel.Limits.RequestHeadersTimeout = TimeSpan.FromSeconds(10);
        kestrel.Listen(EndPointOf(context.Http)!, listener =>
        {
            if (context.Http.Scheme == Uri.UriSchemeHttps)
            {
                listener.UseHttps(
                    new TlsHandshakeCallbackOptions { OnConnection = _ => new(context.Tls.ForServer(context.MutualTls)) });
            }
        });
    }

    // Saves each request a zero-byte read and a trip through a queue. The cost is 4 KB for each idle connection.
    public static void Configure(SocketTransportOptions sockets) =>
        (sockets.WaitForDataBeforeAllocatingBuffer, sockets.IOQueueCount) = (false, 0);

    /// <summary>
    /// Enforces <c>MutualTls</c>. Health checks are exempt: they have no certificate, and reveal nothing sensitive.
    /// </summary>
    public static Task RequireCertificateAsync(HttpContext http, RequestDelegate next) =>
        http.Connection.ClientCertificate is not null || http.Request.Path.Value is "/healthz" or "/readyz"
            ? next(http)
            : Results.Text("A client certificate is required.\n", statusCode: 403).ExecuteAsync(http);

    // A host name is refused rather than taken, as Kestrel would, to mean every interface.
    public static IPEndPoint? EndPointOf(Uri url) =>
        url.Host == "localhost" ? new IPEndPoint(IPAddress.Loopback, url.Port)
        : IPAddress.TryParse(url.Host, out var address) ? new IPEndPoint(address, url.Port)
        : null;
}
