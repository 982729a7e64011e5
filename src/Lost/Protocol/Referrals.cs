using System.Net;
using System.Xml;
using System.Xml.Linq;
using Ng911.Location.Mappings;
using Ng911.Location.Xml;

namespace Ng911.Lost.Protocol;

/// <summary>
/// Deals with a request that another server must answer (RFC 5222 §8.3.3): asks it, if the client wants that and the operator
/// has listed it, and otherwise tells the client its name.
/// </summary>
internal sealed class Referrals(LostOptions options, TimeProvider time) : IDisposable
{
    private readonly ResponseWriter _writer = new(options.Source);
    private readonly XmlTransport _transport = new(LostQuery.MediaType);

    public async Task<LostResponse> ReferAsync(LostRequest request, string server, TimeSpan timeout)
    {
        using var deadline = new CancellationTokenSource(timeout, time);
        List<string> path = [.. request.Path, options.Source];
        while (true)
        {
            if (path.Append(server).CountBy(name => name, StringComparer.OrdinalIgnoreCase).Any(visits => visits.Value > 1))
            {
                return Refuse("loop", $"The request has been to {server} or {options.Source} before.");
            }

            if (!request.IsRecursive || !options.Servers.TryGetValue(server, out var url))
            {
                return new("redirect", _writer.Redirect(server));
            }

            var reply = await _transport.PostAsync(url, request.ToXml(path), onNewConnection: false, deadline.Token);
            var (root, target) = reply.Body is { } body ? Read(body, reply.Charset) : default;
            if (root == "redirect" && target is not null && SourceName.Pattern().IsMatch(target))
            {
                path.Add(server);
                server = target;
                continue;
            }

            // §6: a response travels back as it is.
            return root == "errors" || root == $"{request.Kind}Response"
                    ? new("recursed", reply.Body!) { IsMapped = root != "errors" && IsMapped(reply.Body!, reply.Charset) }
                : reply.Status is HttpStatusCode.Unauthorized or HttpStatusCode.Forbidden
                    ? Refuse("forbidden", $"{server} refused to answer.")
                : reply.Body is null
                    && deadline.IsCancellationRequested ? Refuse("serverTimeout", $"{server} did not answer in time.")
                : Refuse("serverError", $"{server}: {reply.Fault ?? "the response is not LoST"}.");
        }
    }

    public void Dispose() => _transport.Dispose();

    private static (string? Root, string? Target) Read(byte[] document, string? charset)
    {
        try
        {
            using var xml = new XmlCursor(XmlEncoding.Decode(document, charset));
            var (root, target) = (xml.Root(), xml.Attribute("target"));
            var isLost = xml.Namespace == Namespaces.Lost;

            // Reading to the end shows that the document is whole.
            xml.Text();
            return isLost ? (root, target) : default;
        }
        catch (XmlException)
        {
            return default;
        }
    }

    private static bool IsMapped(byte[] document, string? charset)
    {
        try
        {
            using var xml = XmlReader.Create(new StringReader(XmlEncoding.Decode(document, charset)));
            var names = XElement.Load(xml).Descendants().Select(element => element.Name.LocalName).ToHashSet();
            return names.Contains("uri") && !names.Contains("defaultMappingReturned");
        }
        catch (XmlException)
        {
            return false;
        }
    }

    private LostResponse Refuse(string error, string message) => new(error, _writer.Errors(new LostError(error, message)));
}
