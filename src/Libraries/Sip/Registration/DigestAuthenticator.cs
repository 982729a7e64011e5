using System.Globalization;
using System.Security.Cryptography;
using System.Text;

namespace Ng911.Sip;

public enum DigestAlgorithm
{
    Md5,
    Sha256,
}

/// <summary>A user's H(name:realm:password) under each algorithm, in lower-case hexadecimal.</summary>
public sealed record DigestSecrets(string Md5, string Sha256);

/// <summary>
/// SIP digest (RFC 3261 §22, RFC 8760). Each response to a challenge is accepted once, so it cannot be replayed.
/// </summary>
/// <param name="algorithms">Those to offer and accept, the preferred first.</param>
public sealed class DigestAuthenticator(
    EventLoop loop, string realm, IReadOnlyList<DigestAlgorithm> algorithms, Func<string, Task<DigestSecrets?>> secretsOf)
{
    private readonly Nonces _nonces = new(loop);

    /// <summary>
    /// Raised after a wrong name or password, with the request and the cause. The sender is not told the cause.
    /// </summary>
    public event Action<ServerTransaction, string>? Refused;

    /// <summary>The user who sent the request; or null, once the request has been challenged or refused.</summary>
    /// <param name="asProxy">Challenges with 407 rather than 401.</param>
    public async Task<string?> AuthenticateAsync(ServerTransaction transaction, bool asProxy = false)
    {
        var request = transaction.Request;
        var answer = Digest.FieldsOf(request, asProxy ? "Proxy-Authorization" : "Authorization")
            .FirstOrDefault(fields => fields["realm"] == realm);
        if (answer?["username"] is not { } user || answer["nonce"] is not { Length: > 0 } nonce
            || Digest.AlgorithmIn(answer) is not { } algorithm || !algorithms.Contains(algorithm))
        {
            Challenge(transaction, asProxy, isStale: false);
            return null;
        }

        // An unknown user and a wrong password get the same answer.
        var secrets = await secretsOf(user);
        if (secrets is null || !IsRight(answer, request.Method, algorithm, secrets))
        {
            transaction.Respond(403, "Wrong user name or password");
            Refused?.Invoke(
                transaction, secrets is null ? $"there is no account {user} here" : $"that is not {user}'s sipPassword");
            return null;
        }

        // Without qop (RFC 2069) there is no counter, so the nonce serves once.
        var count = uint.MaxValue;
        if ((answer.Has("qop") && !uint.TryParse(answer["nc"], NumberStyles.HexNumber, CultureInfo.InvariantCulture, out count))
            || !_nonces.TryUse(nonce, count))
        {
            Challenge(transaction, asProxy, isStale: true);
            return null;
        }

        transaction.Stack.Know(transaction.Source.Address);
        return user;
    }

    private static bool IsRight(Parameters answer, string method, DigestAlgorithm algorithm, DigestSecrets secrets)
    {
        var secret = algorithm == DigestAlgorithm.Md5 ? secrets.Md5 : secrets.Sha256;
        return CryptographicOperations.FixedTimeEquals(
            Encoding.UTF8.GetBytes(Digest.Response(algorithm, secret, method, answer)),
            Encoding.UTF8.GetBytes(answer["response"]?.ToLowerInvariant() ?? ""));
    }

    // RFC 8760 §2.4 says that a client ignores an algorithm that it does not know, but baresip 1.0 gives up instead.
    private IReadOnlyList<DigestAlgorithm> AlgorithmsFor(SipRequest request) =>
        algorithms.Contains(DigestAlgorithm.Md5)
        && request.Headers["User-Agent"]?.StartsWith("baresip", StringComparison.Ordinal) == true
            ? [DigestAlgorithm.Md5]
            : algorithms;

    private void Challenge(ServerTransaction transaction, bool asProxy, bool isStale)
    {
        var response = transaction.CreateResponse(asProxy ? 407 : 401);
        var nonce = _nonces.Issue();
        foreach (var algorithm in AlgorithmsFor(transaction.Request))
        {
            response.Headers.Add(
                asProxy ? "Proxy-Authenticate" : "WWW-Authenticate",
                $"Digest realm={Syntax.Quote(realm)}, nonce=\"{nonce}\", qop=\"auth\", algorithm={Digest.NameOf(algorithm)}"
                + (isStale ? ", stale=true" : ""));
        }

        transaction.Respond(response);
    }
}
