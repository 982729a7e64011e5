using System.Security.Cryptography;
using System.Text.Json.Nodes;
using Ng911.EndToEnd.Tests.Rescue;

namespace Ng911.EndToEnd.Tests.Stored;

/// <summary>One service of every kind, and a way to ask them what they have stored.</summary>
internal sealed class StoringNetwork : IDisposable
{
    public const string Recordings = "psap-recordings";

    private readonly Dictionary<string, Api> _apis = [];

    public StoringNetwork(string? database)
    {
        Site.Configuration["Database"] = database;
        Rescue = new RescueSite(Site);
        Site.Add("lost", "Lost")
            .Add("psap", "Psapd", new { WrapUp = "00:00:00" })
            .Add("esrp", "Esrp", new { Lost = Site.Url("lost", "/lost"), DefaultRoute = Site.Uri("psap") })
            .Add("gateway", "BorderGateway", new { DefaultRoute = Site.Uri("esrp") });
        foreach (var name in (string[])["psap", "esrp", "gateway"])
        {
            Site.Configuration["Services"]![name]!["EventLogDays"] = 10_000;
        }
    }

    public Site Site { get; } = new();

    public RescueSite Rescue { get; }

    public Api Psap => _apis["psap"];

    public async Task SignInAsync(Dictionary<string, Login> logins)
    {
        foreach (var service in (string[])["psap", "rescue"])
        {
            _apis[service] = await Api.SignInAsync(Site, service, logins[service]);
        }
    }

    /// <param name="question">
    /// A command after "ng911", or a service's name and a path. Anything but JSON gives its SHA-256.
    /// </param>
    public async Task<JsonNode?> AskAsync(string question)
    {
        var words = question.Split(' ');
        if (words[0] == "ng911")
        {
            var run = await Site.RunAsync(words[1..]);
            Assert.True(run.ExitCode == 0, run.Errors);
            return run.Output[0] is '[' or '{' ? JsonNode.Parse(run.Output) : run.Output;
        }

        using var response = _apis.TryGetValue(words[0], out var api)
            ? await api.SendAsync($"GET {words[1]}")
            : await Site.Client.GetAsync(Site.Url(words[0], words[1]));
        var content = await response.EnsureSuccessStatusCode().Content.ReadAsByteArrayAsync();
        return response.Content.Headers.ContentType!.MediaType!.EndsWith("json", StringComparison.Ordinal)
            ? JsonNode.Parse(content)
            : Convert.ToHexStringLower(SHA256.HashData(content));
    }

    public void Dispose() => Site.Dispose();
}
