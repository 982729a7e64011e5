using System.Globalization;
using Ng911.Emergency;
using Ng911.Platform.Accounts;
using Ng911.Sip;

namespace Ng911.Psapd.Interactions;

/// <summary>What would make one call-taker a better choice for a call than another.</summary>
/// <param name="Languages">The caller's, the preferred first; empty if the call does not say.</param>
internal sealed record Needs(IReadOnlyList<string> Languages, IReadOnlyList<string> Skills)
{
    private const int MostLanguages = 8;

    public static Needs None { get; } = new([], []);

    /// <summary>
    /// Languages come from the SDP (RFC 8373) and then Accept-Language. Skills are named after the sub-service (<c>fire</c> for
    /// <c>sos.fire</c>) and after any media but audio (<c>text</c>, <c>video</c>).
    /// </summary>
    public static Needs Of(SipRequest request, ServiceUrn service)
    {
        var media = SessionDescription.Of(request)?.Media.Where(line => line.Port != 0).ToList() ?? [];
        var spoken = media
            .SelectMany(line => line.Values("hlang-send").Concat(line.Values("hlang-recv")))
            .SelectMany(tags => tags.Split(' '));
        var accepted =
            from value in request.Headers.Values("Accept-Language").Select(Parameters.After)
            let weight = double.TryParse(value.Parameters["q"], CultureInfo.InvariantCulture, out var q) ? q : 1
            where weight > 0
            orderby weight descending
            select value.Value;
        var languages = spoken.Concat(accepted).Select(tag => tag.TrimEnd('*').ToLowerInvariant()).Where(tag => tag.Length > 0);
        var skills = service.Name.Split('.').Skip(1).Concat(media.Select(line => line.Kind.ToLowerInvariant()));
        return new Needs([.. languages.Distinct().Take(MostLanguages)], [.. skills.Except(["sos", "audio"])]);
    }

    /// <summary>Lower is better. A caller who is not understood cannot be helped, so language comes before skill.</summary>
    /// <param name="houseLanguage">Spoken by a caller who names no language, and by a call-taker who lists none.</param>
    public (int Language, int MissingSkills) Mismatch(Account callTaker, string houseLanguage)
    {
        var speaks = (callTaker.Languages is [] ? [houseLanguage] : callTaker.Languages).Select(Primary).ToList();
        var rank = (Languages is [] ? [houseLanguage] : Languages).Select(Primary).ToList().FindIndex(speaks.Contains);
        return (rank < 0 ? MostLanguages : rank, Skills.Except(callTaker.Skills).Count());
    }

    private static string Primary(string tag) => tag.Split('-')[0].ToLowerInvariant();
}
