using System.Text;

namespace Ng911.Sip;

/// <summary>A request or a response. The typed headers are safe to read on any message that the parser accepted.</summary>
public abstract class SipMessage(HeaderList headers, ReadOnlyMemory<byte> body)
{
    private Parsed<NameAddress> _from;
    private Parsed<NameAddress> _to;
    private Parsed<Via> _via;
    private Parsed<CSeq?> _sequence;

    public HeaderList Headers { get; } = headers;

    public ReadOnlyMemory<byte> Body { get; set; } = body;

    public string CallId => Headers["Call-ID"] ?? "";

    public CSeq CSeq => _sequence.Of(Headers.Find("CSeq"), CSeq.Read) ?? new CSeq(0, "");

    public NameAddress From => ReadableFrom!;

    public NameAddress To => ReadableTo!;

    public SipUri? Contact => Headers.Addresses("Contact").Select(contact => contact.Uri).OfType<SipUri>().FirstOrDefault();

    internal NameAddress? ReadableFrom => _from.Of(Headers.Find("From"), NameAddress.Read);

    /// <summary>The hosts in the Via headers: each one's sent-by host, and its <c>received</c> address.</summary>
    public IEnumerable<string> ViaHosts => Headers.Values("Via").Select(Via.Read).OfType<Via>()
        .SelectMany(via => new[] { via.Host, via.Parameters["received"] }).OfType<string>();

    internal NameAddress? ReadableTo => _to.Of(Headers.Find("To"), NameAddress.Read);

    internal Via? TopVia => _via.Of(Headers.Find("Via"), Via.Read);

    private protected abstract string StartLine { get; }

    /// <summary>The message as it goes on the wire, with a correct Content-Length.</summary>
    public byte[] ToBytes()
    {
        if (Headers.Number("Content-Length") != Body.Length)
        {
            Headers.Set("Content-Length", Syntax.Digits(Body.Length));
        }

        return HeaderBlock.Join(Encoding.UTF8.GetBytes(StartLine + "\r\n"), Headers, Body.Span);
    }

    public override string ToString() => StartLine;

    internal void ReplaceTopVia(Via via)
    {
        Headers.ReplaceFirstValue("Via", via.ToString());
        _via.Of(Headers.Find("Via"), _ => via);
    }

    private protected void ShareParsedHeaders(SipMessage original) =>
        (_from, _to, _via, _sequence) = (original._from, original._to, original._via, original._sequence);

    // Remembers a header's parsed form for as long as the field is the same object.
    private struct Parsed<T>
    {
        private Header? _field;
        private T? _value;

        public T? Of(Header? field, Func<string, T?> read)
        {
            if (!ReferenceEquals(field, _field))
            {
                (_field, _value) = (field, field is null ? default : read(field.Value));
            }

            return _value;
        }
    }
}
