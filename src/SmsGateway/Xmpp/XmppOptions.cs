using System.Net;
using Ng911.Platform.Configuration;

namespace Ng911.SmsGateway.Xmpp;

/// <summary>The <c>Xmpp</c> setting.</summary>
/// <param name="Domain">The component's own domain. A message to any address in it is an emergency text.</param>
internal sealed record XmppOptions(DnsEndPoint Server, string Domain, string Secret)
{
    public const string NetworkName = "xmpp";

    public static XmppOptions? Read(Settings service) => service.OptionalSection("Xmpp") is { } settings
        ? new XmppOptions(
            settings.Required("Server", Link.ServerForm),
            settings.Required("Domain", ValueForms.Text),
            settings.Required("Secret", ValueForms.Secret))
        : null;
}
