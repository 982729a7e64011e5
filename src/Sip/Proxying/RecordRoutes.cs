using System.Buffers.Text;
using System.Security.Cryptography;
using System.Text;

namespace Ng911.Sip;

/// <summary>
/// Record-Route values that prove their dialog came through us, so that a To tag and a Route do not make us an open relay.
/// One may also carry the address of a peer behind NAT, as the flow token of RFC 5626 §5.2 does.
/// </summary>
internal sealed class RecordRoutes(byte[] secret)
{
    private const string ProofName = "ng";
    private const string PeerName = "ngp";

    // Setting one up costs several times what a signature does. It is used on the loop only.
    private readonly IncrementalHash _signer = IncrementalHash.CreateHMAC(HashAlgorithmName.SHA256, secret);

    /// <summary>RFC 5658: where the two sides reach us differently, each gets a value of its own.</summary>
    public void Add(
        SipRequest request, ServerTransaction upstream, SipEndPoint? sender, SipEndPoint outbound, SipEndPoint? receiver)
    {
        var (back, onward) = (upstream.Local.UriFor(upstream.Request), outbound.UriFor(request));
        request.Headers.Push("Record-Route", Value(request.CallId, back, sender));
        if (!back.Equals(onward) || sender is not null || receiver is not null)
        {
            request.Headers.Push("Record-Route", Value(request.CallId, onward, receiver));
        }
    }

    public bool Verify(AbsoluteUri uri, string callId, out SipEndPoint? peer)
    {
        peer = null;
        if (uri is not SipUri { Parameters: var parameters } || parameters[ProofName] is not { } proof)
        {
            return false;
        }

        var encoded = parameters[PeerName] ?? "";
        var expected = Encoding.UTF8.GetBytes(Proof(callId, encoded));
        if (!CryptographicOperations.FixedTimeEquals(Encoding.UTF8.GetBytes(proof), expected))
        {
            return false;
        }

        peer = encoded.Length == 0 ? null : SipEndPoint.Read(Encoding.ASCII.GetString(Base64Url.DecodeFromChars(encoded)));
        return true;
    }

    private string Value(string callId, SipUri local, SipEndPoint? peer)
    {
        var encoded = peer is null ? "" : Base64Url.EncodeToString(Encoding.ASCII.GetBytes(peer.ToString()));
        return $"<{local};lr;{ProofName}={Proof(callId, encoded)}{(peer is null ? "" : $";{PeerName}={encoded}")}>";
    }

    private string Proof(string callId, string peer)
    {
        _signer.AppendData(Encoding.UTF8.GetBytes($"{peer} {callId}"));
        return Convert.ToHexStringLower(_signer.GetHashAndReset(), 0, 10);
    }
}
