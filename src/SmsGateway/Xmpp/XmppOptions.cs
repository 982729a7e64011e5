using Ng911.Platform.Configuration;
using Ng911.Platform.Hosting;

namespace Ng911.SmsGateway.Xmpp;

/// <summary>The <c>Xmpp</c> setting.</summary>
/// <param name="Domain">The component's own domain. A message to any address in it is an emergency text.</param>
internal sealed record XmppOptions(LinkServer Server, string Domain, string Secret)
{
    public const string NetworkName = "xmpp";

    public static XmppOptions? Read(Settings service, Certificates tls) => service.OptionalSection("Xmpp") is { } settings
        ? new XmppOptions(
            LinkServer.Read(settings, tls),
            settings.Required("Domain", ValueForms.Text),
            settings.Required("Secret", ValueForms.Secret))
        : null;
}
