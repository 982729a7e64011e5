using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Ng911.Rescue.Beacons;
using Ng911.Rescue.Operations;
using Ng911.WebHosting;

namespace Ng911.Rescue.Api;

/// <param name="SentAt">When a PSAP last took it.</param>
/// <param name="Fault">Why the latest try at sending it failed.</param>
internal sealed record AlertView(
    string Id,
    Advice Advice,
    string Reason,
    Spot? Position,
    Spot? Mirror,
    double Probability,
    double? ErrorRadiusKm,
    string? ExpectedError,
    string Signal,
    Grade Grade,
    int Passes,
    DateTimeOffset LastTime,
    bool IsStale,
    string? HexId,
    int? CountryCode,
    DateTimeOffset? SentAt,
    string? Fault);

/// <param name="Skipped">What is wrong with each row that was left out.</param>
internal sealed record DetectionIntake(int Added, int Duplicates, IReadOnlyList<string> Skipped);

/// <summary>Alerts from distress beacons.</summary>
internal static class BeaconRoutes
{
    private static IResult NoSuchAlert => Problems.Of(404, "There is no such alert.");

    public static void Map(RouteGroupBuilder api)
    {
        api.MapPost("/detections", TakeAsync).WithSummary("Add satellite detections, as CSV or JSON");
        api.MapGet("/alerts", async (AlertStore alerts, AlertCalls calls) =>
                (await alerts.AllAsync()).Select(known => Of(known, calls)))
            .WithSummary("The last week's alerts, the most urgent first");
        api.MapPost("/alerts/{id}/call", CallAsync).WithSummary("Send an alert to its PSAP, whatever the advice");
        api.MapPost("/alerts/{id}/operation", OpenAsync).Produces<Created>().WithSummary("Open an operation for an alert");
    }

    public static async Task<DetectionIntake> TakeAsync(HttpRequest request, AlertStore alerts)
    {
        List<string> skipped = [];
        var detections = DetectionFile.Read("The file", await Uploads.ReadAsync(request), skipped.Add);
        var added = await alerts.AddAsync(detections);
        return new DetectionIntake(added, detections.Count - added, skipped);
    }

    private static AlertView Of(KnownAlert known, AlertCalls calls)
    {
        var alert = known.Alert;
        return new AlertView(
            alert.Id,
            alert.Advice,
            alert.Reason,
            Spot.Of(alert.Position),
            Spot.Of(alert.Mirror),
            alert.Probability,
            alert.ErrorRadiusKm,
            alert.ExpectedError?.Text,
            $"{alert.Signal}",
            alert.Grade,
            alert.Passes,
            alert.LastTime,
            alert.IsStale,
            alert.HexId,
            alert.CountryCode,
            known.SentAt,
            calls.FaultOf(alert.Id));
    }

    private static async Task<Alert?> FindAsync(AlertStore alerts, string id) =>
        (await alerts.AllAsync()).FirstOrDefault(known => known.Alert.Id == id)?.Alert;

    private static async Task<IResult> CallAsync(string id, AlertStore alerts, AlertCalls calls)
    {
        if (await FindAsync(alerts, id) is not { } alert)
        {
            return NoSuchAlert;
        }

        var fault = await calls.SendAsync(alert, CancellationToken.None);
        return fault is null ? Results.NoContent() : Problems.Of(502, $"No PSAP has taken it: {fault}.");
    }

    private static async Task<IResult> OpenAsync(
        string id, User user, AlertStore alerts, OperationStore store, TimeProvider time)
    {
        if (await FindAsync(alerts, id) is not { } alert)
        {
            return NoSuchAlert;
        }

        // We assume that the person stays with the beacon.
        var metres = Math.Round(1000 * (alert.ErrorRadiusKm ?? 0));
        var heardAt = alert.LastTime < time.GetUtcNow() ? alert.LastTime : time.GetUtcNow();
        var caveat = alert.Mirror is null ? "" : "; its mirror is not ruled out";
        var basis = $"a beacon, by {AlertMessage.MethodOf(alert)}{caveat}";
        var subject = new Subject(heardAt, Spot.Of(alert.Position), metres, basis, SpeedKmh: 0, MedianMetres: 100);
        var opening = new Opened(
            $"Distress beacon {alert.HexId ?? alert.Id}", AlertMessage.Describe(alert), subject, $"beacon {id}");
        return Results.Ok(new Created((await store.OpenAsync(opening with { By = user.Name })).Id));
    }
}
