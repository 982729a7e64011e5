using System.Diagnostics.CodeAnalysis;
using System.Security.Cryptography;
using System.Text;

namespace Ng911.Sip;

/// <summary>The hashes of digest authentication (RFC 7616 §3.4), and the client's side of it.</summary>
public static class Digest
{
    /// <summary>
    /// A copy of the request that answers the first challenge we support (RFC 3261 §22.2); null if there is none.
    /// </summary>
    public static SipRequest? Answer(SipRequest request, SipResponse challenge, string user, string password)
    {
        var isProxy = challenge.Status == 407;
        var offers = FieldsOf(challenge, isProxy ? "Proxy-Authenticate" : "WWW-Authenticate");
        if (offers.FirstOrDefault(offer => AlgorithmIn(offer) is not null) is not { } asked)
        {
            return null;
        }

        var algorithm = AlgorithmIn(asked)!.Value;
        var fields = $"username={Syntax.Quote(user)}, realm={Syntax.Quote(asked["realm"] ?? "")}, "
            + $"nonce={Syntax.Quote(asked["nonce"] ?? "")}, "
            + $"uri=\"{request.Uri}\", algorithm={NameOf(algorithm)}"
            + (asked.Has("qop") ? $", qop=auth, nc=00000001, cnonce=\"{Tokens.New()}\"" : "")
            + (asked["opaque"] is { } opaque ? $", opaque={Syntax.Quote(opaque)}" : "");
        var secret = Hash(algorithm, $"{user}:{asked["realm"]}:{password}");
        var response = Response(algorithm, secret, request.Method, Parameters.Parse(fields, ','));
        var again = request.Clone();
        again.Headers.Set("CSeq", (request.CSeq with { Number = request.CSeq.Number + 1 }).ToString());
        again.Headers.Set(isProxy ? "Proxy-Authorization" : "Authorization", $"Digest {fields}, response=\"{response}\"");
        return again;
    }

    internal static IEnumerable<Parameters> FieldsOf(SipMessage message, string header) => message.Headers.Named(header)
        .Where(field => field.Value.StartsWith("Digest ", StringComparison.OrdinalIgnoreCase))
        .Select(field => Parameters.Parse(field.Value.AsSpan("Digest ".Length), ','));

    internal static DigestAlgorithm? AlgorithmIn(Parameters fields) => fields["algorithm"]?.ToUpperInvariant() switch
    {
        null or "MD5" => DigestAlgorithm.Md5,
        "SHA-256" => DigestAlgorithm.Sha256,
        _ => null,
    };

    internal static string NameOf(DigestAlgorithm algorithm) => algorithm == DigestAlgorithm.Md5 ? "MD5" : "SHA-256";

    /// <param name="secret">H(name:realm:password).</param>
    internal static string Response(DigestAlgorithm algorithm, string secret, string method, Parameters fields)
    {
        var request = Hash(algorithm, $"{method}:{fields["uri"]}");
        return fields["qop"] is { } qop
            ? Hash(algorithm, $"{secret}:{fields["nonce"]}:{fields["nc"]}:{fields["cnonce"]}:{qop}:{request}")
            : Hash(algorithm, $"{secret}:{fields["nonce"]}:{request}");
    }

    [SuppressMessage("Security", "CA5351", Justification = "Most SIP phones speak only MD5 digest.")]
    private static string Hash(DigestAlgorithm algorithm, string text) => Convert.ToHexStringLower(
        algorithm == DigestAlgorithm.Md5
            ? MD5.HashData(Encoding.UTF8.GetBytes(text))
            : SHA256.HashData(Encoding.UTF8.GetBytes(text)));
}
