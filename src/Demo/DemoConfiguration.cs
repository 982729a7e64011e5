using Ng911.Sip;
using static Ng911.Demo.DemoNetwork;

namespace Ng911.Demo;

/// <summary>The demo's configuration file.</summary>
internal sealed class DemoConfiguration(DemoNetwork network)
{
    public object Write()
    {
        string[] Sip(string service) => [$"udp:127.0.0.1:{SipOf(service).Port}", $"tcp:127.0.0.1:{SipOf(service).Port}"];
        string[] Lost(string service) => [$"{HttpOf(service)}/lost"];
        string[] layers = ["counties.geojson", "responders.geojson", "houses.geojson"];
        var psaps = DemoPlaces.Psaps.Select(psap => new Uri(HttpOf(psap.Service)).Authority);
        var rescueToken = Tokens.New();
        var map = new
        {
            Layers = (string[])["monroe.geojson", "streets.geojson", "houses.geojson"],
            Credit = "County outline: US Census Bureau. Streets and addresses are made up.",
        };
        Dictionary<string, object> services = new()
        {
            ["lost-public"] = new
            {
                Kind = "Lost",
                Http = HttpOf("lost-public"),
                Source = "public.lost.invalid",
                Boundaries = (string[])["states.geojson", "houses.geojson"],
            },
            ["lost-private"] = new
            {
                Kind = "Lost",
                Http = HttpOf("lost-private"),
                Source = "private.lost.invalid",
                Boundaries = layers,
            },
            [Gateway] = new
            {
                Kind = "BorderGateway",
                Http = HttpOf(Gateway),
                Sip = Sip(Gateway),
                Lost = Lost("lost-public"),
                DefaultRoute = SipOf(DemoPlaces.East).ToString(),
                Subscribers = "subscribers.csv",
            },
            [Sms] = new
            {
                Kind = "SmsGateway",
                Http = HttpOf(Sms),
                Sip = Sip(Sms),
                Lost = Lost("lost-public"),
                DefaultRoute = SipOf(DemoPlaces.East).ToString(),
                Webhook = new { network.Texters.Token, SendUrl = $"{HttpOf(Practice)}/sendsms" },
                ServiceNumbers = new { Number = RescueNumber, Route = $"{SipOf(DemoNetwork.Rescue)}" },
            },
            [DemoNetwork.Rescue] = new
            {
                Kind = "Rescue",
                Http = HttpOf(DemoNetwork.Rescue),
                Sip = Sip(DemoNetwork.Rescue),
                Name = "Demo Rescue",
                Token = rescueToken,
                FetchFrom = psaps,
                Sms = new { Gateway = $"{SipOf(Sms)}", Number = RescueNumber },
                Esrp = $"{SipOf(DemoPlaces.East)}",
                AprsIs = new { Server = $"{network.Radio.EndPoint}", Callsign = "N0CALL", Filter = $"b/{DemoRadio.Callsign}" },

                // The demo's searchers cover in a second what would take a minute.
                StaleAfter = "00:00:05",
                Map = map,
            },
        };
        foreach (var first in DemoPlaces.Psaps.DistinctBy(psap => psap.Esrp))
        {
            services[first.Esrp] = new
            {
                Kind = "Esrp",
                Http = HttpOf(first.Esrp),
                Sip = Sip(first.Esrp),
                Lost = Lost("lost-private"),
                DefaultRoute = SipOf(first.Service).ToString(),
            };
        }

        foreach (var psap in DemoPlaces.Psaps)
        {
            services[psap.Service] = new
            {
                Kind = "Psapd",
                Http = HttpOf(psap.Service),
                Sip = Sip(psap.Service),
                psap.Name,
                WrapUp = "00:00:00",
                Lost = Lost("lost-private"),
                FetchFrom = psaps,
                Rescue = new { Url = HttpOf(DemoNetwork.Rescue), Token = rescueToken },
                SpeedDials = DemoPlaces.Psaps.Where(other => other != psap)
                    .Select(other => new { other.Name, Target = $"{SipOf(other.Service)}" }),
                PracticeCalls = HttpOf(Practice),
                Map = psap != DemoPlaces.Monroe ? null : map,
            };
        }

        return new { DataDirectory = "data", LogLevel = "error", Services = services };
    }

    private SipUri SipOf(string service) => network.SipOf(service);

    private string HttpOf(string service) => network.HttpOf(service);
}
