using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using Ng911.Location;
using Ng911.Platform.Hosting;

namespace Ng911.Demo;

/// <summary>What the console's test buttons reach: has one of the demo's callers dial or text 911 from a given point.</summary>
internal sealed class PracticeService(ServiceContext context, DemoCarrier carrier, DemoTexters texters) : Service(context)
{
    protected override void AddParts(IServiceCollection parts) => parts.AddSingleton(this);

    protected override void MapRoutes(WebApplication routes)
    {
        routes.MapPost("/", PlaceAsync);

        // The text gateway's SendUrl.
        routes.MapGet("/sendsms", (string to, string text) => { _ = texters.ReceiveAsync(to, text); });
    }

    private async Task<IResult> PlaceAsync(Wanted call)
    {
        if (new Position(call.Latitude, call.Longitude) is not { IsValid: true } position)
        {
            return Results.BadRequest();
        }

        if (call.Text)
        {
            await texters.BeginAsync(position);
        }
        else
        {
            carrier.Dial(DemoCaller.At(position));
        }

        return Results.NoContent();
    }

    private sealed record Wanted(double Latitude, double Longitude, bool Text);
}
