using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Ng911.Location;
using Ng911.Psapd.Incidents;
using Ng911.Psapd.Records;

namespace Ng911.Psapd.Api;

/// <summary>Where a call-taker says that an incident is.</summary>
/// <param name="Civic">By RFC 5139's element names, such as HNO, RD, STS, A3 and FLR.</param>
internal sealed record Correction(double? Latitude = null, double? Longitude = null, Dictionary<string, string>? Civic = null);

/// <summary>Changes to an incident. What is left out stays as it is.</summary>
/// <param name="Type">The code of an incident type; empty for none.</param>
/// <param name="Place">An empty object goes back to the caller's location.</param>
internal sealed record IncidentChange(string? Type = null, Correction? Place = null, bool? Closed = null);

/// <summary>Incidents, their notes, and the EIDO that other agencies read.</summary>
internal static class IncidentRoutes
{
    private const int LongestNote = 20_000;

    public static void Map(RouteGroupBuilder api, IEndpointRouteBuilder root)
    {
        api.MapGet("/incidents", ListAsync).Produces<IncidentView[]>().WithSummary("Open incidents");
        api.MapGet("/incident-types", (IncidentTypes types) => types.All)
            .WithSummary("Incident types, with their scripts and procedures");
        api.MapPatch("/calls/{id}/incident", ChangeAsync).Produces<IncidentView>()
            .WithSummary("Set the incident's type or place, or close it");
        api.MapPut("/calls/{id}/notes", WriteNoteAsync).WithSummary("Replace my notes on this call");
        root.MapGet("/eido/{token}", EidoAsync).WithSummary("The incident as a NENA EIDO, for whoever holds the link");
    }

    private static Task<IResult> ListAsync(CallAccess access, IncidentBook incidents) =>
        access.OnLoopAsync(() => Results.Ok(incidents.Open.Select(Views.Of).ToList()));

    private static Task<IResult> ChangeAsync(
        string id, IncidentChange change, User user, CallAccess access, IncidentBook incidents, IncidentTypes types) =>
        EditAsync(id, user, access, incidents, (call, incident) =>
        {
            if (FaultIn(change, types) is { } fault)
            {
                return Problems.Of(400, fault);
            }

            var earlier = incident.IsCorrected ? incident.Place : null;
            var corrected = change.Place is null ? earlier : PlaceOf(change.Place, call.Location?.Place);
            incident = incident with
            {
                Type = change.Type is null ? incident.Type : types.Find(change.Type)?.Code,
                Place = corrected ?? (change.Place is null ? incident.Place : null) ?? call.Location?.Place,
                IsCorrected = corrected is not null,
                IsClosed = change.Closed ?? incident.IsClosed,
            };
            incidents.Save(incident);
            string?[] summary = [incident.Type, corrected?.ToString(), incident.IsClosed ? "closed" : null];
            access.Note(call, "incident", user, string.Join("; ", summary.OfType<string>()));
            return Results.Ok(Views.Of(incidents.Of(call)));
        });

    private static Task<IResult> WriteNoteAsync(
        string id, TextLine note, User user, CallAccess access, IncidentBook incidents, PsapOptions options, TimeProvider time) =>
        EditAsync(id, user, access, incidents, (call, incident) =>
        {
            if (note.Text.Length > LongestNote)
            {
                return Problems.Of(400, $"Notes may have up to {LongestNote} characters.");
            }

            var written = new IncidentNote(
                $"{call.Id}-{user.Name}", user.Name, options.ElementId, time.GetUtcNow(), note.Text);
            incidents.Save(incident, written);
            return Results.NoContent();
        });

    private static async Task<IResult> EidoAsync(
        string token,
        HttpContext context,
        IncidentLinks links,
        CallAccess access,
        IncidentBook incidents,
        PsapOptions options,
        TimeProvider time)
    {
        context.Response.Headers.CacheControl = "no-store";
        if (links.CallOf(token) is not { } id)
        {
            return Problems.Of(404, "The link is wrong or has expired.");
        }

        return await access.RecordAsync(id, async call =>
        {
            var eido = new EidoWriter(call, await incidents.OfAsync(call), options, time.GetUtcNow()).Write();
            return Results.Text(eido.ToJsonString(), EidoWriter.MediaType);
        });
    }

    // Notes are finished during wrap-up, so anyone who has been on the call may write them.
    private static Task<IResult> EditAsync(
        string id, User user, CallAccess access, IncidentBook incidents, Func<CallRecord, Incident, IResult> edit) =>
        access.RecordAsync(id, async call => user.IsSupervisor || call.WasJoinedBy(user.Name)
            ? edit(call, await incidents.OfAsync(call))
            : Problems.Of(403, "Only a supervisor or someone who was on the call may do that."));

    private static string? FaultIn(IncidentChange change, IncidentTypes types) => change switch
    {
        { Type: { Length: > 0 } code } when types.Find(code) is null => $"There is no incident type {code}.",
        { Place: { Latitude: null, Longitude: not null } or { Latitude: not null, Longitude: null } } =>
            "Give both latitude and longitude, or neither.",
        { Place: { Latitude: { } latitude, Longitude: { } longitude } } when !new Position(latitude, longitude).IsValid =>
            "The position is out of range.",
        { Place.Civic: { } civic }
            when civic.Keys.Except(CivicAddress.ElementNames, StringComparer.OrdinalIgnoreCase).FirstOrDefault() is { } unknown =>
            $"{unknown} is not an element of a civic address.",
        _ => null,
    };

    // An address typed without a position keeps the caller's, or the incident could be neither mapped nor given responders.
    private static Place? PlaceOf(Correction correction, Place? caller)
    {
        var civic = correction.Civic is not null && new CivicAddress(correction.Civic) is { Elements.Count: > 0 } address
            ? address
            : null;
        var shape = correction is { Latitude: { } latitude, Longitude: { } longitude }
            ? new PointShape(new Position(latitude, longitude))
            : null;
        return civic is null && shape is null
            ? null
            : new Place { Civic = civic, Shape = shape ?? caller?.Shape, Method = "Manual" };
    }
}
