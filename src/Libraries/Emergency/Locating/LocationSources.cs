using System.Net.Security;

namespace Ng911.Emergency;

/// <summary>The servers that a service may ask for a location that a call does not carry by value.</summary>
public sealed record LocationSources
{
    /// <summary>The hosts, each with or without a port, whose URIs may be followed when they arrive in a call.</summary>
    public IReadOnlyList<string> FetchFrom { get; init; } = [];

    /// <summary>HELD servers that are asked by the caller's identity, in order.</summary>
    public IReadOnlyList<Uri> Lis { get; init; } = [];

    /// <summary>The limit for all of one call's location requests together.</summary>
    public TimeSpan Timeout { get; init; } = TimeSpan.FromSeconds(1);

    /// <summary>For servers with https URLs.</summary>
    public SslClientAuthenticationOptions? Tls { get; init; }

    public bool Lists(string host, int port) =>
        FetchFrom.Intersect([host, $"{host}:{port}"], StringComparer.OrdinalIgnoreCase).Any();
}
