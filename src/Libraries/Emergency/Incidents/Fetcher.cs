using System.Text;

namespace Ng911.Emergency.Incidents;

/// <summary>Fetches a URL that arrived in a call, if the operator has listed its host.</summary>
internal sealed class Fetcher(LocationSources sources) : IDisposable
{
    private const int LargestBody = 1 << 20;

    // A redirect could lead from a listed host to any other.
    private readonly HttpClient _http = new(
        new SocketsHttpHandler
        {
            AllowAutoRedirect = false,
            UseProxy = false,
            UseCookies = false,
            SslOptions = sources.Tls ?? new(),
        })
    {
        Timeout = TimeSpan.FromSeconds(10),
        MaxResponseContentBufferSize = LargestBody,
    };

    /// <summary>The text, or why there is none. Never throws.</summary>
    public async Task<(string? Content, string? Fault)> FetchAsync(string address)
    {
        if (!Uri.TryCreate(address, UriKind.Absolute, out var url) || url.Scheme is not ("http" or "https"))
        {
            return (null, "Not fetched: it is not an http or https URL");
        }

        if (!sources.Lists(url.Host, url.Port))
        {
            return (null, $"Not fetched: {url.Authority} is not listed in FetchFrom");
        }

        try
        {
            // The first request of an HttpClient does much work before it yields, which must not be done on the loop.
            using var response = await Task.Run(() => _http.GetAsync(url)).ConfigureAwait(false);
            using var text = new StreamReader(await response.Content.ReadAsStreamAsync().ConfigureAwait(false), Encoding.UTF8);
            return response.IsSuccessStatusCode
                ? (await text.ReadToEndAsync().ConfigureAwait(false), null)
                : (null, $"{url.Authority} answered {(int)response.StatusCode}");
        }
        catch (Exception error)
            when (error is HttpRequestException or OperationCanceledException or IOException or ObjectDisposedException)
        {
            return (null, error is OperationCanceledException ? $"{url.Authority} did not answer in time" : error.Message);
        }
    }

    public void Dispose() => _http.Dispose();
}
