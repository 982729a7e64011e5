using System.Diagnostics.CodeAnalysis;
using System.Security;
using System.Security.Cryptography;
using System.Text;
using System.Xml;
using System.Xml.Linq;

namespace Ng911.SmsGateway.Xmpp;

/// <summary>The XML stream between an external component and its server (XEP-0114).</summary>
internal sealed class ComponentStream(Stream connection, TimeProvider time) : IDisposable
{
    private static readonly XNamespace Streams = "http://etherx.jabber.org/streams";

    private readonly XmlReader _reader = XmlReader.Create(connection, new() { Async = true, CheckCharacters = false });
    private readonly LinkWriter _writer = new(connection, time);

    /// <exception cref="IOException">The server refused the domain or the secret.</exception>
    [SuppressMessage("Security", "CA5350", Justification = "XEP-0114 §3 fixes the algorithm.")]
    public async Task OpenAsync(string domain, string secret)
    {
        await WriteAsync(
            $"<stream:stream xmlns='{Stanzas.Component}' xmlns:stream='{Streams}' to='{SecurityElement.Escape(domain)}'>");
        await _reader.MoveToContentAsync();
        var proof = SHA1.HashData(Encoding.UTF8.GetBytes(_reader.GetAttribute("id") + secret));
        await WriteAsync(new XElement(Stanzas.Component + "handshake", Convert.ToHexStringLower(proof)));
        await ReadAsync();
    }

    /// <summary>The next stanza, as soon as its last character has come.</summary>
    /// <exception cref="IOException">The stream has ended.</exception>
    public async Task<XElement> ReadAsync()
    {
        while (await _reader.ReadAsync() && _reader.Depth > 0)
        {
            if (_reader.NodeType == XmlNodeType.Element)
            {
                using var subtree = _reader.ReadSubtree();
                var stanza = await XElement.LoadAsync(subtree, LoadOptions.PreserveWhitespace, CancellationToken.None);
                return stanza.Name == Streams + "error"
                    ? throw new IOException($"The server reports {stanza.Elements().FirstOrDefault()?.Name.LocalName}.")
                    : stanza;
            }
        }

        throw new IOException("The server closed the stream.");
    }

    public Task WriteAsync(XElement stanza) => WriteAsync(stanza.ToString(SaveOptions.DisableFormatting));

    // The reader may be in the middle of a read, which closing the connection ends.
    public void Dispose() => _writer.Dispose();

    private Task WriteAsync(string xml) => _writer.WriteAsync(Encoding.UTF8.GetBytes(xml));
}
