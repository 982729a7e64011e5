using System.Net;
using Microsoft.AspNetCore.Http;

namespace Ng911.Platform.Hosting;

/// <summary>Where an HTTP request comes from.</summary>
public static class HttpClients
{
    public static bool IsIn(HttpContext http, IEnumerable<IPNetwork> networks) =>
        http.Connection.RemoteIpAddress is { } address
        && networks.Any(network => network.Contains(address.IsIPv4MappedToIPv6 ? address.MapToIPv4() : address));
}
