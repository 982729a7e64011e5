using System.Text;
using Ng911.Emergency;
using Ng911.Location;
using Ng911.Psapd.Calls;

namespace Ng911.Psapd.Data;

/// <summary>
/// Asks the caller's network where the caller is now, through the location URI that came with the call (RFC 6753).
/// </summary>
internal sealed class Rebids(Fetcher fetcher, CallDataReader data)
{
    private const string HeldType = "application/held+xml";
    private const string Request =
        """<locationRequest xmlns="urn:ietf:params:xml:ns:geopriv:held" responseTime="emergencyDispatch"/>""";

    public static string? ReferenceOf(Call call) => call.Origin?.Headers.Addresses("Geolocation")
        .FirstOrDefault(value => value.Uri.Scheme is "http" or "https")?.Uri.ToString();

    /// <summary>Adds the answer to the call's trail. Call this on the loop.</summary>
    /// <returns>Why there was none, or null.</returns>
    public async Task<string?> AskAsync(Call call)
    {
        if (ReferenceOf(call) is not { } reference)
        {
            return "The call came with no location URI, so its network cannot be asked again";
        }

        var (content, fault) = await fetcher.FetchAsync(reference, new StringContent(Request, Encoding.UTF8, HeldType));
        var response = content is null ? null : DataFields.Parse(content);
        var presence = response?.DescendantsAndSelf().FirstOrDefault(element => element.Name.LocalName == "presence");
        var places = presence is null ? [] : PidfLo.Read(Encoding.UTF8.GetBytes(presence.ToString())).Places;
        var usable = places.Where(found => found is not { Shape: null, Civic: null });
        if (new ConveyedLocation([.. usable], [], null).Combined is { } place)
        {
            data.Moved(call, place, Records.FixSource.Rebid);
            return null;
        }

        // HELD reports a failure as an <error> inside an HTTP 200.
        fault ??= $"The location server gave no location ({(string?)response?.Attribute("code") ?? "its answer is unreadable"})";
        call.Note("rebid-failed", text: fault);
        return fault;
    }
}
