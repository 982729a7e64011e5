using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using Ng911.Emergency;
using Ng911.Media;
using Ng911.Platform.Accounts;
using Ng911.Platform.Configuration;
using Ng911.Platform.Hosting;
using Ng911.Psapd.Api;
using Ng911.Psapd.Availability;
using Ng911.Psapd.Callbacks;
using Ng911.Psapd.Calls;
using Ng911.Psapd.Console;
using Ng911.Psapd.Data;
using Ng911.Psapd.Distribution;
using Ng911.Psapd.Incidents;
using Ng911.Psapd.Interactions;
using Ng911.Psapd.Ivr;
using Ng911.Psapd.Legs;
using Ng911.Psapd.Logging;
using Ng911.Psapd.Msrp;
using Ng911.Psapd.Records;
using Ng911.Psapd.Texts;
using Ng911.Psapd.Transfers;
using Ng911.Sip;
using Ng911.SipHosting;

namespace Ng911.Psapd;

/// <summary>A public safety answering point: queues, distributes, conferences, transfers and records calls.</summary>
public sealed class PsapdService : Service
{
    private readonly PsapOptions _options;
    private readonly ConsoleOptions _console;
    private readonly Neighbours _neighbours;
    private readonly Agencies _agencies;
    private readonly MsrpSecurity _msrpSecurity;

    public PsapdService(ServiceContext context, Settings settings)
        : base(context)
    {
        _options = new PsapOptions(context, settings);
        _msrpSecurity = MsrpSecurity.Read(context, settings);

        // A bad Region leaves no plan, and the other settings must still be read so that their faults are named too.
        var numbering = _options.Numbering ?? NumberingPlan.UnitedStates;
        _console = new ConsoleOptions(settings, numbering);
        _neighbours = Neighbours.Read(settings);
        var dials = _console.SpeedDials.Where(dial => dial.IsAgency).Select(dial => dial.Target);
        _agencies = Agencies.Read(settings, _neighbours.All.Select(neighbour => $"{neighbour.Uri}").Concat(dials), numbering);
    }

    /// <summary>What the PSAP calls itself.</summary>
    public string Name => _options.Name;

    public IReadOnlyList<SipEndPoint> Sip => _options.Sip;

    public override IReadOnlyList<string> Roles => Psapd.Roles.All;

    public override ServiceStage Stage => ServiceStage.CallHandling;

    protected override IEnumerable<string> KeptFiles => [Path.GetFileName(_options.IncidentTypes)];

    public override IEnumerable<Finding> Check()
    {
        _ = new Voice(_options);
        var types = new IncidentTypes(_options).All.Count;
        var features = new MapLayers(_console.Map).Count;
        var unlisted =
            from dial in _console.SpeedDials
            where _agencies.LeavesOut(dial.Target)
            select new Finding(
                $"The speed dial {dial.Name} is told nothing about callers. If it should be, set its Agency to true.");
        return
        [
            new Finding($"{types} incident types, {features} map features"),
            .. _options.Element.Check(_options.Trunks),
            .. _msrpSecurity.Check(_options.MsrpAddress),
            .. unlisted,
        ];
    }

    /// <summary>Everything but the HTTP API.</summary>
    internal IServiceCollection AddCallCentre(IServiceCollection parts) => parts
        .AddSingleton(_options)
        .AddSingleton(_options.Digests)
        .AddSingleton(_neighbours)
        .AddSingleton(_agencies)
        .AddSingleton(_msrpSecurity)
        .AddSipElement(
            _options.Element.Trusting(_options.Trunks), isBusy: made => made.GetRequiredService<Switchboard>().Calls.Count > 0)
        .AddSingleton(made => new UserAgent(made.GetRequiredService<SipStack>())
        {
            Methods = ["REFER", "SUBSCRIBE", "INFO", "MESSAGE", "PUBLISH", "REGISTER"],
            Extensions =
                ["replaces", "norefersub", "resource-priority", "geolocation", "geolocation-sip", "geolocation-http", "histinfo"],
            IgnoresRequire = true,
            ContactParameters = Parameters.None.With("isfocus"),
        })
        .AddSingleton(made => new MediaEngine(
            _options.MediaAddresses,
            _options.MediaPorts.First,
            _options.MediaPorts.Last,
            made.GetRequiredService<TimeProvider>(),
            made.GetRequiredService<ILogger<MediaEngine>>()))
        .AddSingleton(_ => new Fetcher(_options.Locating))
        .AddSingleton<Phones>().AddSingleton<SipFrontDesk>().AddSingleton<Switchboard>().AddSingleton<Subscriptions>()
        .AddSingleton<CallLog>().AddSingleton<CallHistory>().AddSingleton<LogIndex>()
        .AddSingleton<LogWriter>().AddSingleton<CallJournal>().AddSingleton<CallMetrics>()
        .AddSingleton<Roster>().AddSingleton<Distributor>().AddSingleton<Presence>().AddSingleton<StatusLog>()
        .AddSingleton<CallbackList>().AddSingleton<TurnAways>()
        .AddSingleton<IncidentBook>().AddSingleton<IncidentTypes>().AddSingleton<IncidentLinks>()
        .AddSingleton<CallDataReader>().AddSingleton<EarlyLocations>().AddSingleton<Rebids>()
        .AddSingleton<Destinations>().AddSingleton<Responders>().AddSingleton<Invitations>().AddSingleton<ConferenceEvents>()
        .AddSingleton<Voice>().AddSingleton<Recogniser>().AddSingleton<Screenings>()
        .AddSingleton<VoiceCalls>().AddSingleton<LegFactory>().AddSingleton<VoiceEffects>().AddSingleton<CallReception>()
        .AddSingleton<OutgoingCalls>().AddSingleton<InCallRequests>().AddSingleton<Referrals>()
        .AddSingleton<TextChannels>().AddSingleton<TextReception>().AddSingleton<TextSessions>().AddSingleton<MsrpListener>()
        .AddSingleton<ConversationStore>().AddSingleton<Pictures>().AddSingleton<Replies>().AddSingleton<LostReplies>()
        .AddSingleton<TextRelay>().AddSingleton<PhoneTexts>().AddSingleton<Handovers>()
        .AddSingleton<TextReview>().AddSingleton<Attendance>()
        .AddSingleton<Diversion>().AddSingleton<PublishedStates>().AddSingleton<Duty>()
        .AddSingleton<Fitness>().AddSingleton<Restoration>().AddSingleton<SupervisorAlarms>()
        .AddHostedService<PsapWorker>().AddHostedService<Retention>().AddHostedService<LogIndexing>();

    protected override void AddParts(IServiceCollection parts) =>
        AddCallCentre(parts).AddSingleton(_console).AddApi(new WebSite("Ng911 PSAP", Roles, _options.PublicUrl, _console.Map));

    protected override void MapRoutes(WebApplication routes)
    {
        var (loop, roster) = (routes.Services.GetRequiredService<EventLoop>(), routes.Services.GetRequiredService<Roster>());
        var (watch, phones) = (routes.Services.GetRequiredService<AccountWatch>(), routes.Services.GetRequiredService<Phones>());
        watch.Removed += name => loop.Run(() => roster.Remove(name));
        watch.Refreshed += () => loop.Run(phones.DropOutdated);
        routes.Use(routes.Services.GetRequiredService<Duty>().GuardAsync);
        routes.MapConsole();
        routes.MapApi();
    }
}
