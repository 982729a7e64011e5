using System.Net.Http.Json;
using System.Text.Json;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Ng911.Psapd.Console;
using Ng911.Psapd.Incidents;

namespace Ng911.Psapd.Api;

/// <summary>Hands an incident to search and rescue, as a link to its EIDO. The call goes on whatever comes of that.</summary>
internal sealed class RescueRoutes(ConsoleOptions console, PsapOptions options, IncidentLinks links, CallAccess access)
    : IDisposable
{
    private readonly HttpClient _http = new(
        new SocketsHttpHandler { UseProxy = false, AllowAutoRedirect = false, SslOptions = options.Locating.Tls ?? new() })
    {
        Timeout = TimeSpan.FromSeconds(12),
    };

    public static void Map(RouteGroupBuilder api) => api
        .MapPost("/calls/{id}/rescue", (string id, User user, RescueRoutes rescue) => rescue.HandOverAsync(id, user))
        .WithSummary("Hand the incident to search and rescue, or bring them up to date");

    public void Dispose() => _http.Dispose();

    private Task<IResult> HandOverAsync(string id, User user) => access.RecordAsync(id, async call =>
    {
        if (console.Rescue is not { } rescue)
        {
            return Problems.Of(404, "No search and rescue service is set up.");
        }

        if (!user.IsSupervisor && !call.WasJoinedBy(user.Name))
        {
            return Problems.Of(403, "Only a supervisor or someone who was on the call may do that.");
        }

        var fault = await Task.Run(() => SendAsync(rescue, links.To(id)));
        access.Note(call, fault is null ? "rescue" : "rescue-failed", user, fault);
        return fault is null ? Results.NoContent() : Problems.Of(502, $"Search and rescue does NOT have it; ring them. {fault}");
    });

    /// <returns>Why it was not taken, or null.</returns>
    private async Task<string?> SendAsync(RescueDesk rescue, Uri eido)
    {
        using var request = new HttpRequestMessage(HttpMethod.Post, $"{rescue.Url.AbsoluteUri.TrimEnd('/')}/handovers")
        {
            Headers = { Authorization = new("Bearer", rescue.Token) },
            Content = JsonContent.Create(new { eido }),
        };
        try
        {
            using var response = await _http.SendAsync(request);
            var problem = response.Content.Headers.ContentType?.MediaType == "application/problem+json"
                ? await response.Content.ReadFromJsonAsync<Microsoft.AspNetCore.Mvc.ProblemDetails>()
                : null;
            return response.IsSuccessStatusCode ? null : problem?.Detail ?? $"It answered {(int)response.StatusCode}.";
        }
        catch (Exception error) when (error is HttpRequestException or OperationCanceledException or JsonException)
        {
            return error is OperationCanceledException ? "It did not answer in time." : error.Message;
        }
    }
}
