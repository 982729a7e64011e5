using System.Collections;
using Ng911.BorderGateway;
using Ng911.Esrp;
using Ng911.Lost;
using Ng911.Platform.Configuration;
using Ng911.Psapd;
using Ng911.Rescue;
using Ng911.SmsGateway;

namespace Ng911.Cli;

/// <summary>The values that a service's <c>Kind</c> may have.</summary>
internal static class ServiceKinds
{
    private static readonly Dictionary<string, ServiceReader> All = new()
    {
        ["Lost"] = (context, settings) => new LostService(context, settings),
        ["Esrp"] = (context, settings) => new EsrpService(context, settings),
        ["BorderGateway"] = (context, settings) => new BorderGatewayService(context, settings),
        ["Psapd"] = (context, settings) => new PsapdService(context, settings),
        ["SmsGateway"] = (context, settings) => new SmsGatewayService(context, settings),
        ["Rescue"] = (context, settings) => new RescueService(context, settings),
    };

    public static string Schema() => Deployment.Schema(All);

    public static Deployment Load(string path, IDictionary? environment = null) => Deployment.Load(path, All, environment);
}
