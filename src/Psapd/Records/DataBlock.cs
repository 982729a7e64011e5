namespace Ng911.Psapd.Records;

/// <summary>Data that came with a call (RFC 7852, RFC 8148), as it came; or why it could not be had.</summary>
/// <param name="Kind">Such as <c>ProviderInfo</c> or <c>VEDS</c>.</param>
/// <param name="Url">Set when it came by reference.</param>
internal sealed record DataBlock(string Kind, string? Url, string? Content, string? Fault);
