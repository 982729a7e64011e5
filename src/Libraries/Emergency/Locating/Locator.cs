using Ng911.Location;
using Ng911.Sip;

namespace Ng911.Emergency;

/// <summary>Fetches a caller's location by HELD. It always returns within the timeout.</summary>
public sealed class Locator(LocationSources sources, TimeProvider time) : IDisposable
{
    private const int MaxReferences = 4;

    private readonly Lazy<HeldClient> _held = new(() => new HeldClient(time, sources.Tls));

    /// <summary>A location URI that HELD can dereference; null for any other.</summary>
    public static Uri? UrlOf(AbsoluteUri reference) =>
        reference.Scheme is "http" or "https" && Uri.TryCreate(reference.ToString(), UriKind.Absolute, out var url) ? url : null;

    /// <summary>Tries the call's references, then the fallback, then the location servers.</summary>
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
        List<Uri> urls = [.. references.Select(UrlOf).OfType<Uri>().Take(MaxReferences)];
        var servers = caller is null || fallback is not null ? [] : sources.Lis;

        // Each request gets an equal share of the remaining time, so a silent server cannot use it all.
        var turns = urls.Count(IsListed) + servers.Count;
        TimeSpan NextTimeout() => (sources.Timeout - time.GetElapsedTime(started)) / Math.Max(1, turns--);
        bool HasLocation(Uri server, HeldAnswer answer, out ConveyedLocation location)
        {
            observe?.Invoke(answer.Exchange!);
            location = ConveyedLocation.Of(answer.Places);
            if (location.Best is null)
            {
                faults.Add($"{server.Authority} gave no location ({answer.Fault ?? "it has no fix"})");
            }

            return location.Best is not null;
        }

        foreach (var url in urls)
        {
            if (!IsListed(url))
            {
                faults.Add($"{url.Authority} is not listed in FetchFrom");
            }
            else if (HasLocation(url, await _held.Value.DereferenceAsync(url, purpose, NextTimeout()), out var location))
            {
                return location;
            }
        }

        foreach (var server in servers)
        {
            var answer = await _held.Value.QueryAsync(server, caller!.ToString(), purpose, NextTimeout());
            var reference = answer.References.Select(text => Uri.TryCreate(text, UriKind.Absolute, out var url) ? url : null)
                .FirstOrDefault(url => url is { Scheme: "http" or "https" }
                    && (url.Authority == server.Authority || IsListed(url)));
            if (answer.Places.Count == 0 && reference is not null)
            {
                answer = await _held.Value.DereferenceAsync(reference, purpose, NextTimeout());
            }

            if (HasLocation(server, answer, out var location))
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
