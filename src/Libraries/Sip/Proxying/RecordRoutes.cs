using System.Buffers;
using System.Buffers.Text;
using System.Security.Cryptography;
using System.Text;

namespace Ng911.Sip;

/// <summary>
/// Writes and verifies our Record-Route values. Each holds a <see cref="RouteToken"/>, signed together with the Call-ID and the
/// caller's tag, so it is valid in no other dialog and can be verified without stored state. Used on the loop only.
/// </summary>
internal sealed class RecordRoutes(byte[] secret, TimeProvider time)
{
    private const string TokenName = "ngt";
    private const int SignatureBytes = 10;
    private const int MaxBytes = 64;
    private const uint LifetimeMinutes = 24 * 60;

    // Reused, because creating an HMAC costs several times as much as one signature.
    private readonly IncrementalHash _signer = IncrementalHash.CreateHMAC(HashAlgorithmName.SHA256, secret);

    private uint Now => (uint)(time.GetUtcNow().ToUnixTimeSeconds() / 60);

    public RouteToken NewToken(Hop upstream, Hop downstream) =>
        new((ulong)Random.Shared.NextInt64(), Now + LifetimeMinutes, upstream, downstream);

    /// <summary>RFC 5658: where the two sides reach us differently, each gets a value of its own.</summary>
    public void Add(SipRequest request, RouteToken token, ServerTransaction incoming, SipEndPoint outbound)
    {
        Span<byte> bytes = stackalloc byte[MaxBytes];
        var length = token.Write(bytes);
        Sign(bytes[..length], request.CallId, request.From.Tag).CopyTo(bytes[length..]);

        // Hexadecimal, because some equipment changes the case of a URI's parameters.
        var parameters = $";lr;{TokenName}={Convert.ToHexStringLower(bytes[..(length + SignatureBytes)])}";
        var (back, onward) = (incoming.Local.UriFor(incoming.Request), outbound.UriFor(request));
        request.Headers.Push("Record-Route", $"<{back}{parameters}>");
        if (!back.Equals(onward))
        {
            request.Headers.Push("Record-Route", $"<{onward}{parameters}>");
        }
    }

    /// <summary>The token in a URI, if we made it for this call and this caller.</summary>
    public RouteToken? Verify(AbsoluteUri uri, string callId, string? callerTag)
    {
        Span<byte> bytes = stackalloc byte[MaxBytes];
        if ((uri as SipUri)?.Parameters[TokenName] is not { } text
            || Convert.FromHexString(text, bytes, out _, out var length) != OperationStatus.Done || length <= SignatureBytes)
        {
            return null;
        }

        var content = bytes[..(length - SignatureBytes)];
        return CryptographicOperations.FixedTimeEquals(Sign(content, callId, callerTag), bytes[content.Length..length])
            ? RouteToken.Read(content)
            : null;
    }

    public bool HasExpired(RouteToken token) => Now > token.Expires;

    /// <summary>
    /// Verifies the older form, which signs only the Call-ID and a peer. Calls that began before an upgrade still carry it.
    /// </summary>
    public bool VerifyUnbound(AbsoluteUri uri, string callId, out SipEndPoint? peer)
    {
        peer = null;
        if (uri is not SipUri { Parameters: var parameters } || parameters["ng"] is not { } proof)
        {
            return false;
        }

        var encoded = parameters["ngp"] ?? "";
        _signer.AppendData(Encoding.UTF8.GetBytes($"{encoded} {callId}"));
        var expected = Convert.ToHexStringLower(_signer.GetHashAndReset(), 0, SignatureBytes);
        if (!CryptographicOperations.FixedTimeEquals(Encoding.UTF8.GetBytes(proof), Encoding.UTF8.GetBytes(expected)))
        {
            return false;
        }

        peer = encoded.Length == 0 ? null : SipEndPoint.Read(Encoding.ASCII.GetString(Base64Url.DecodeFromChars(encoded)));
        return true;
    }

    // Neither a Call-ID nor a tag can hold a line break, so the fields cannot run into each other.
    private ReadOnlySpan<byte> Sign(ReadOnlySpan<byte> content, string callId, string? callerTag)
    {
        _signer.AppendData(Encoding.UTF8.GetBytes($"{callId}\n{callerTag}\n"));
        _signer.AppendData(content);
        return _signer.GetHashAndReset().AsSpan(0, SignatureBytes);
    }
}
