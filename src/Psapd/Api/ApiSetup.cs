using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.DependencyInjection;
using Ng911.Psapd.Records;

namespace Ng911.Psapd.Api;

/// <summary>Puts the PSAP's HTTP API together.</summary>
internal static class ApiSetup
{
    public static IServiceCollection AddApi(this IServiceCollection parts, WebSite site) => parts
        .AddWebApi(site)
        .AddOpenApi(WebApi.Describe)
        .AddSingleton<Views>()
        .AddSingleton<CallAccess>()
        .AddSingleton<PartyRequests>()
        .AddSingleton<Board>()
        .AddSingleton<Statistics>()
        .AddSingleton<Discrepancies>()
        .AddSingleton<RescueRoutes>();

    public static void MapApi(this WebApplication routes)
    {
        var api = routes.MapWebApi();
        CallTakerRoutes.Map(api);
        CallRoutes.Map(api);
        ControlRoutes.Map(api.MapGroup("/calls/{id}"));
        IncidentRoutes.Map(api, routes);
        LiveRoutes.Map(api);
        HeadsetRoutes.Map(api);
        LogRoutes.Map(api);
        AdminRoutes.Map(api);
        DiversionRoutes.Map(api);
        ConsoleRoutes.Map(api);
        RescueRoutes.Map(api);
    }
}
