using Ng911.Location;
using Ng911.Sip;

namespace Ng911.Emergency;

/// <summary>Fetches a caller's location by HELD. It always answers, and in time.</summary>
public sealed class Locator(LocationSources sources, TimeProvider time) : IDisposable
{
    private const int MostReferences = 4;

    private readonly Lazy<HeldClient> _held = new(() => new HeldClient(time, sources.Tls));

    /// <summary>A location URI that HELD can dereference; null for any other.</summary>
    public static Uri? UrlOf(AbsoluteUri reference) =>
        reference.Scheme is "http" or "https" && Uri.TryCreate(reference.ToString(), UriKind.Absolute, out var url) ? url : null;

    /// <summary>What the call's references give, else the fallback, else what a location server knows of the caller.</summary>
    /// <returns>With no places, its fault says what was tried.</returns>
    public Task<ConveyedLocation> LocateAsync(
        IEnumerable<AbsoluteUri> references, Place? fallback, AbsoluteUri? caller, HeldPurpose purpose) =>
        LocateAsync(references, fallback, caller, purpose, null);

    /// <summary>The same, telling <paramref name="observe"/> of each server's last answer.</summary>
    public async Task<ConveyedLocation> LocateAsync(
        IEnumerable<AbsoluteUri> references,
        Place? fallback,
        AbsoluteUri? caller,
        HeldPurpose purpose,
        Action<XmlExchange>? observe)
    {
        var started = time.GetTimestamp();
        List<string> faults = [];
        List<Uri> urls = [.. references.Select(UrlOf).OfType<Uri>().Take(MostReferences)];
        var servers = caller is null || fallback is not null ? [] : sources.Lis;

        // One that is silent leaves the others their share of the time.
        var turns = urls.Count(IsListed) + servers.Count;
        TimeSpan Share() => (sources.Timeout - time.GetElapsedTime(started)) / Math.Max(1, turns--);
        bool Gives(Uri server, HeldAnswer answer, out ConveyedLocation location)
        {
            observe?.Invoke(answer.Exchange!);
            location = ConveyedLocation.Of(answer.Places);
            faults.AddRange(
                location.Best is null ? [$"{server.Authority} gave no location ({answer.Fault ?? "it has no fix"})"] : []);
            return location.Best is not null;
        }

        foreach (var url in urls)
        {
            if (!IsListed(url))
            {
                faults.Add($"{url.Authority} is not listed in FetchFrom");
            }
            else if (Gives(url, await _held.Value.DereferenceAsync(url, purpose, Share()), out var location))
            {
                return location;
            }
        }

        foreach (var server in servers)
        {
            var answer = await _held.Value.QueryAsync(server, caller!.ToString(), purpose, Share());
            var reference = answer.References.Select(text => Uri.TryCreate(text, UriKind.Absolute, out var url) ? url : null)
                .FirstOrDefault(url => url is { Scheme: "http" or "https" }
                    && (url.Authority == server.Authority || IsListed(url)));
            answer = answer.Places.Count == 0
                && reference is not null ? await _held.Value.DereferenceAsync(reference, purpose, Share()) : answer;
            if (Gives(server, answer, out var location))
            {
                return location;
            }
        }

        return fallback is not null
            ? new([fallback], [], null)
            : new([], [], faults.Count > 0 ? string.Join("; ", faults) : null);
    }

    public void Dispose()
    {
        if (_held.IsValueCreated)
        {
            _held.Value.Dispose();
        }
    }

    private bool IsListed(Uri url) => sources.Lists(url.Host, url.Port);
}
