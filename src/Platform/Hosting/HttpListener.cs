using System.Net;
using Ng911.Platform.Configuration;

namespace Ng911.Platform.Hosting;

/// <summary>The <c>Http</c> setting: where a service listens.</summary>
internal static class HttpListener
{
    public static ValueForm<Uri> Form { get; } = new(
        "an http URL with an IP address and a port, such as \"http://127.0.0.1:8080\"",
        text => (
            Uri.TryCreate(text, UriKind.Absolute, out var url)
                && url is { Scheme: "http", PathAndQuery: "/" }
                && EndPointOf(url) is not null,
            url));

    // A host name is refused rather than taken, as Kestrel would, to mean every interface.
    public static IPEndPoint? EndPointOf(Uri url) =>
        url.Host == "localhost" ? new IPEndPoint(IPAddress.Loopback, url.Port)
        : IPAddress.TryParse(url.Host, out var address) ? new IPEndPoint(address, url.Port)
        : null;
}
