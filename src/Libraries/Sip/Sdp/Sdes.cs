namespace Ng911.Sip;

/// <summary>The rules by which offer and answer settle a stream's SRTP keys (RFC 4568 §7.1, RFC 8643 §3).</summary>
internal static class Sdes
{
    public static bool IsSecureProfile(MediaDescription line) => line.Protocol.ToUpperInvariant() is "RTP/SAVP" or "RTP/SAVPF";

    /// <summary>Gives a plain line the profile and the keys of a first offer.</summary>
    /// <param name="others">Our other lines. Text or video that joins a protected call is offered the same protection.</param>
    public static MediaDescription Offer(MediaDescription line, SrtpPolicy? policy, IEnumerable<MediaDescription> others)
    {
        var keyed = others.Where(other => other.Has(CryptoAttribute.Name)).ToList();
        if (policy is null or SrtpPolicy.Accept && keyed.Count == 0)
        {
            return line;
        }

        return line with
        {
            Protocol = policy == SrtpPolicy.Require || keyed.Exists(IsSecureProfile) ? "RTP/SAVP" : line.Protocol,
            Attributes =
            [
                .. line.Attributes,
                CryptoAttribute.Generate("1", CryptoAttribute.LongTagSuite).ToAttribute(),
                CryptoAttribute.Generate("2", CryptoAttribute.ShortTagSuite).ToAttribute(),
            ],
        };
    }

    /// <summary>Chooses keys for an answer. False if the stream must be refused; true with no keys for plain RTP.</summary>
    /// <param name="current">The keys that the stream has now.</param>
    public static bool TryAnswer(MediaDescription offered, SrtpPolicy? policy, AgreedKeys? current, out AgreedKeys? keys)
    {
        List<CryptoAttribute> usable = policy is null ? [] : [.. CryptoAttribute.Of(offered)];
        if (current is not null && usable.Find(theirs => theirs.Suite == current.Remote.Suite && theirs.HasKeyOf(current.Remote))
            is { } unchanged)
        {
            keys = new AgreedKeys(current.Local.WithTag(unchanged.Tag), unchanged);
        }
        else
        {
            // A new key may mean a new device, so we change ours too: the old device must not be able to decrypt, and the new one
            // does not know our rollover counter.
            keys = usable is [var first, ..] ? new AgreedKeys(CryptoAttribute.Generate(first.Tag, first.Suite), first) : null;
        }

        return keys is not null || (!IsSecureProfile(offered) && policy != SrtpPolicy.Require);
    }

    /// <summary>Reads the keys of an answer. False if the stream has failed; true with no keys for plain RTP.</summary>
    public static bool TryAccept(MediaDescription offered, MediaDescription answered, SrtpPolicy? policy, out AgreedKeys? keys)
    {
        // §7.1.2: a peer that sent with our own key would share our keystream.
        var ours = CryptoAttribute.Of(offered).ToList();
        keys = (from theirs in CryptoAttribute.Of(answered)
                from local in ours
                where (local.Tag, local.Suite) == (theirs.Tag, theirs.Suite) && !ours.Exists(theirs.HasKeyOf)
                select new AgreedKeys(local, theirs)).FirstOrDefault();

        // RFC 8643 §3.3: an answer may ignore our keys, but one with invalid keys does not fall back to plain RTP.
        var isMeantSecure = IsSecureProfile(offered) || IsSecureProfile(answered) || policy == SrtpPolicy.Require
            || (ours.Count > 0 && answered.Has(CryptoAttribute.Name));
        return keys is not null || !isMeantSecure;
    }
}
