using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.DependencyInjection;
using Ng911.Emergency;
using Ng911.Platform.Configuration;
using Ng911.Platform.Hosting;
using Ng911.Platform.Storage;
using Ng911.Sip;
using Ng911.SipHosting;
using Ng911.SmsGateway.Delivery;
using Ng911.SmsGateway.Locating;
using Ng911.SmsGateway.Replies;
using Ng911.SmsGateway.SipClients;
using Ng911.SmsGateway.Smpp;
using Ng911.SmsGateway.Texts;
using Ng911.SmsGateway.Webhook;
using Ng911.SmsGateway.Xmpp;
using Ng911.Subscribers;

namespace Ng911.SmsGateway;

/// <summary>Text-to-911: carries SMS and instant messages to an ESRP as SIP MESSAGE with a location, and replies back.</summary>
public sealed class SmsGatewayService : Service, IRoutingElement
{
    private readonly string? _subscribers;
    private readonly IReadOnlyList<Trunk> _trunks;
    private readonly TextOptions _texts;
    private readonly WebhookOptions? _webhook;
    private readonly SmppOptions? _smpp;
    private readonly XmppOptions? _xmpp;
    private readonly SipElement _element;
    private readonly IReadOnlyList<ServiceNumber> _serviceNumbers;

    public SmsGatewayService(ServiceContext context, Settings settings)
        : base(context)
    {
        _subscribers = settings.Optional("Subscribers", settings.FilePath);
        _trunks = Trunk.ReadAll(settings);
        _texts = TextOptions.Read(settings);
        _webhook = WebhookOptions.Read(settings);
        _smpp = SmppOptions.Read(settings, context.Tls);
        _xmpp = XmppOptions.Read(settings, context.Tls);
        _element = SipElement.Read(context, settings);
        Routing = SipSettings.Routing(context, settings);
        string?[] networks =
            [_smpp is null ? null : SmppOptions.NetworkName, _webhook is null ? null : WebhookOptions.NetworkName];
        _serviceNumbers = ServiceNumber.ReadAll(settings, Routing, [.. networks.OfType<string>()]);
    }

    public IReadOnlyList<SipEndPoint> Sip => _element.Listeners;

    public RoutingOptions Routing { get; }

    public override IEnumerable<Finding> Check()
    {
        List<Finding> findings = [.. _element.Check(_trunks)];
        if (_subscribers is not null)
        {
            findings.AddRange(SubscriberFile.Check(_subscribers, Routing.Numbering));
        }

        if (_webhook is { SendUrl: null })
        {
            findings.Add(new("Webhook has no SendUrl, so its texters cannot be answered.", IsWarning: true));
        }

        if (_webhook?.SendUrl is { Scheme: "http", IsLoopback: false, Host: var host })
        {
            findings.Add(new($"Webhook.SendUrl sends replies to {host} unencrypted; use https.", IsWarning: true));
        }

        foreach (var (key, server) in new[] { ("Smpp", _smpp?.Server), ("Xmpp", _xmpp?.Server) })
        {
            if (server is { IsExposed: true })
            {
                findings.Add(new($"The link to {server} is unencrypted; set {key}.Tls to true.", IsWarning: true));
            }
        }

        return findings;
    }

    protected override void AddParts(IServiceCollection parts)
    {
        parts.AddSingleton(Routing)
            .AddSingleton(_trunks)
            .AddSingleton(_texts)
            .AddSingleton(new SubscriberDatabase.Source(_subscribers))
            .AddSingleton<SubscriberDatabase>()
            .AddSipElement(_element.Trusting(_trunks), isBusy: _ => false)
            .AddSingleton<TextMetrics>()
            .AddSingleton<TextDatabase>()
            .AddSingleton<TextQueue>()
            .AddSingleton<Intake>()
            .AddSingleton<Reassembly>()
            .AddSingleton<Conversations>()
            .AddSingleton<TextedAddress>()
            .AddSingleton<RouteChooser>()
            .AddSingleton<MessageBuilder>()
            .AddSingleton<SipSender>()
            .AddSingleton<EmergencyDelivery>()
            .AddSingleton(new ServiceNumbers(_serviceNumbers, Routing.Numbering))
            .AddSingleton<ServiceDelivery>()
            .AddSingleton<Leases>()
            .AddSingleton<Networks>()
            .AddSingleton<Notices>()
            .AddSingleton<Receipts>()
            .AddSingleton<ReplyHandler>()
            .AddSingleton<ClientTextHandler>()
            .AddSingleton<ITextNetwork, ClientNetwork>()
            .AddHostedService<DatabaseWatch>()
            .AddHostedService<SipRequestHandler>()
            .AddHostedService(provider => provider.GetRequiredService<Reassembly>())
            .AddHostedService<Dispatcher>();
        if (_webhook is not null)
        {
            parts.AddSingleton(_webhook).AddSingleton<WebhookRoutes>().AddSingleton<ITextNetwork, WebhookSender>();
        }

        if (_smpp is not null)
        {
            AddLink<SmppLink>(parts.AddSingleton(_smpp).AddSingleton<SmppInbox>());
        }

        if (_xmpp is not null)
        {
            AddLink<XmppLink>(parts.AddSingleton(_xmpp));
        }
    }

    protected override void MapRoutes(WebApplication routes) => routes.Services.GetService<WebhookRoutes>()?.MapTo(routes);

    private static void AddLink<T>(IServiceCollection parts)
        where T : Link, ITextNetwork => parts
        .AddSingleton<T>()
        .AddSingleton<ITextNetwork>(provider => provider.GetRequiredService<T>())
        .AddHostedService(provider => provider.GetRequiredService<T>());
}
