using System.Text.RegularExpressions;
using Ng911.Sip;

namespace Ng911.Emergency;

/// <summary>Whether a request that is not addressed to an emergency number or service is still treated as an emergency.</summary>
public enum Presumption
{
    Never,

    /// <summary>If anything in the request suggests an emergency. For a phone, whose user may dial anything.</summary>
    OnASign,

    /// <summary>Unless the request is clearly something else (NENA i3 §3.1.7). For a trunk.</summary>
    InDoubt,

    /// <summary>For a trunk that carries nothing else.</summary>
    Always,
}

/// <summary>Detects likely emergency requests that the <see cref="DialPlan"/> does not recognise.</summary>
/// <param name="isOurs">Whether a URI names this element.</param>
public sealed partial class PresumedEmergencies(IEnumerable<string> emergencyNumbers, Func<AbsoluteUri, bool> isOurs)
{
    // 3GPP TS 22.101 §10.1.1: a visitor's phone, or the visitor, may use any of these.
    private static readonly string[] ForeignNumbers = ["000", "08", "110", "112", "118", "119", "911", "999"];

    private readonly string[] _ownNumbers = [.. emergencyNumbers.Select(DialPlan.Bare).Where(number => number.Length > 0)];

    /// <returns>The service and the reason, which never contains a number; null if the request is not an emergency.</returns>
    public (ServiceUrn Service, string Grounds)? Find(SipRequest request, Presumption presumption)
    {
        if (presumption == Presumption.Never || request.IsInDialog
            || (presumption != Presumption.Always && Callback.IsMarked(request)))
        {
            return null;
        }

        var grounds = FindEvidence(request) ?? presumption switch
        {
            Presumption.Always => "its trunk carries only emergency calls",
            Presumption.InDoubt when !IsPlainlyOther(request.Uri) => "its target is not understood",
            _ => null,
        };
        return grounds is null ? null : (ServiceIn(request.Uri), grounds);
    }

    // Reads as much of a misspelt URN as it can: urn:services:sos.fire asks for the fire service.
    private static ServiceUrn ServiceIn(AbsoluteUri target) =>
        (target.Scheme == "urn" ? ServiceUrn.Read($"urn:service:{SosService().Match(target.ToString()).Value}") : null)
        ?? ServiceUrn.Sos;

    private static string? DialledIn(AbsoluteUri uri) =>
        ((uri as TelUri)?.Number ?? (uri as SipUri)?.User) is { } dialled ? DialPlan.Bare(dialled.Split(';')[0]) : null;

    private static bool IsOtherService(AbsoluteUri uri) =>
        uri.ToString().StartsWith("urn:service:counseling", StringComparison.OrdinalIgnoreCase);

    [GeneratedRegex(@"(?<=:)(?:test\.)?sos(?:\.[a-z0-9-]+)*", RegexOptions.IgnoreCase)]
    private static partial Regex SosService();

    // NENA's routing keys and numbers (ESRK, ESQK, ESRN) lie in the exchanges 211 and 511, which no telephone has.
    [GeneratedRegex(@"^\+?1?[2-9]\d\d[25]11\d{4}$")]
    private static partial Regex RoutingKey();

    [GeneratedRegex(@"^[+*#]?\d+$")]
    private static partial Regex Number();

    private string? FindEvidence(SipRequest request)
    {
        var headers = request.Headers;
        if (LooksLikeEmergency(request.Uri) || LooksLikeEmergency(request.To.Uri))
        {
            return "its target resembles an emergency number or service";
        }

        // A strict router puts the real target in the last Route, and a forwarding switch keeps it in the history.
        var earlier = headers.Addresses("Route").TakeLast(1)
            .Concat(headers.Addresses("History-Info"))
            .Concat(headers.Addresses("Diversion"));
        if (earlier.Any(target => LooksLikeEmergency(target.Uri)))
        {
            return "it was first sent to an emergency number or service";
        }

        var isMarked = headers.Lists("Priority", "emergency")
            || headers.Values("Resource-Priority").Any(value => value.StartsWith("esnet.", StringComparison.OrdinalIgnoreCase))
            || headers.Values("Call-Info").Any(value => value.Contains("urn:emergency:uid:", StringComparison.OrdinalIgnoreCase));
        return isMarked ? "it is marked as one" : null;
    }

    private bool LooksLikeEmergency(AbsoluteUri uri)
    {
        if (uri.Scheme == "urn")
        {
            return !IsOtherService(uri);
        }

        return DialledIn(uri) is { } dialled
            && (ForeignNumbers.Contains(dialled.TrimStart('+')) || RoutingKey().IsMatch(dialled)
                || dialled.Contains("emergency", StringComparison.OrdinalIgnoreCase)
                || Array.Exists(_ownNumbers, number => IsMisdialled(dialled, number)));
    }

    // The number after an outside-line prefix, with extra keys at the end, or dialled twice.
    private static bool IsMisdialled(string dialled, string number)
    {
        var keys = dialled.TrimStart('+', '*', '#');
        var at = keys.IndexOf(number, StringComparison.OrdinalIgnoreCase);
        var rest = at < 0 ? "" : keys[(at + number.Length)..];
        return at is >= 0 and <= 2 && !keys.AsSpan(0, at).ContainsAnyExceptInRange('0', '9')
            && (rest.Length <= 1 || rest == number || !rest.AsSpan().ContainsAnyExcept(number[^1]));
    }

    private bool IsPlainlyOther(AbsoluteUri uri) =>
        IsOtherService(uri)
        || (DialledIn(uri) is { } dialled && Number().IsMatch(dialled))
        || (uri is SipUri { User: not null, Address: not null, Port: not null } && !isOurs(uri));
}
