using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.DependencyInjection;
using Ng911.Emergency.Incidents;
using Ng911.Platform.Configuration;
using Ng911.Platform.Hosting;
using Ng911.Platform.Storage;
using Ng911.Rescue.Api;
using Ng911.Rescue.Beacons;
using Ng911.Rescue.Commands;
using Ng911.Rescue.Field;
using Ng911.Rescue.Operations;
using Ng911.Rescue.People;
using Ng911.Rescue.Trackers;
using Ng911.Rescue.Trails;
using Ng911.SipHosting;
using Ng911.WebHosting;

namespace Ng911.Rescue;

/// <summary>Search and rescue: operations with teams, trails and sectors, and alerts from distress beacons.</summary>
public sealed class RescueService(ServiceContext context, Settings settings) : Service(context)
{
    internal const string Coordinator = "coordinator";

    private readonly RescueOptions _options = new(context, settings);

    public override IReadOnlyList<string> Roles => [Coordinator];

    public override IEnumerable<Finding> Check()
    {
        yield return new Finding($"{new MapLayers(_options.Map).Count} map features");
        (bool Applies, string Text)[] warnings =
        [
            (_options.Sms is null, "Sms is not set, so a call-out sends no texts."),
            (_options.Esrps.Count == 0, "Esrp is not set, so no beacon alert reaches a PSAP."),
            (_options.Token is not null && _options.Locating.FetchFrom.Count == 0,
                "FetchFrom is empty, so no hand-over can be read."),
            (_options.PublicUrl.Scheme != "https",
                "PublicUrl is not https, so phones will not give the field page their position."),
        ];
        foreach (var (_, text) in warnings.Where(warning => warning.Applies))
        {
            yield return new Finding(text, IsWarning: true);
        }
    }

    /// <summary>Everything that needs no network.</summary>
    internal IServiceCollection AddOfflineParts(IServiceCollection parts) => parts
        .AddSingleton(_options)
        .AddSingleton<ChangeSignal>()
        .AddSingleton<PeopleStore>().AddSingleton<OperationStore>().AddSingleton<TrailStore>()
        .AddSingleton<CoordinatorCommands>().AddSingleton<CallOuts>()
        .AddSingleton<FieldLinks>().AddSingleton<SearcherCommands>().AddSingleton<TextInterpreter>()
        .AddSingleton<AlertStore>().AddSingleton<Views>();

    protected override void AddParts(IServiceCollection parts)
    {
        AddOfflineParts(parts)
            .AddWebApi(new WebSite("Ng911 Rescue", Roles, _options.PublicUrl, _options.Map))
            .AddTokenScheme<FieldLinkHandler>(FieldLinkHandler.SchemeName)
            .AddTokenScheme<ServiceTokenHandler>(ServiceTokenHandler.SchemeName)
            .AddOpenApi(WebApi.Describe)
            .AddSipElement(_options.Element.Trusting(_options.Trunks), isBusy: _ => false)
            .AddSingleton<SipSender>()
            .AddSingleton(_ => new Fetcher(_options.Locating))
            .AddSingleton<Handovers>().AddSingleton<AlertCalls>().AddSingleton<AprsTrackers>()
            .AddHostedService<DatabaseWatch>()
            .AddHostedService<SmsReceiver>()
            .AddHostedService<Outbox>()
            .AddHostedService(made => made.GetRequiredService<AlertCalls>())
            .AddHostedService(made => made.GetRequiredService<AprsTrackers>());
        if (_options.Sarontar is { } sarontar)
        {
            parts.AddSingleton(sarontar).AddHostedService<Terminals>();
        }
    }

    protected override void MapRoutes(WebApplication routes)
    {
        routes.MapConsole();
        var api = routes.MapWebApi();
        BoardRoutes.Map(api);
        OperationRoutes.Map(api);
        TrailRoutes.Map(api.MapGroup("/operations/{id}"));
        BeaconRoutes.Map(api);
        FieldRoutes.Map(api, routes);
        MachineRoutes.Map(routes);
    }
}
