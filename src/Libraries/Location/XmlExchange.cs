using System.Text;
using Ng911.Location.Xml;

namespace Ng911.Location;

/// <summary>One LoST or HELD request and what came of it, for a log. It holds the caller's location.</summary>
/// <param name="Request">Empty for a GET.</param>
/// <param name="Response">Empty if none came.</param>
public sealed record XmlExchange(bool IsLost, Uri Server, DateTimeOffset AskedAt, string Request, string Response, string? Fault)
{
    internal static XmlExchange Of(bool isLost, Uri server, DateTimeOffset askedAt, byte[] request, XmlReply reply) =>
        new(
            isLost, server, askedAt, Encoding.UTF8.GetString(request),
            reply.Body is null ? "" : XmlEncoding.Decode(reply.Body, reply.Charset), reply.Fault);
}
