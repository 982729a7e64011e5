using System.Text;
using System.Text.Unicode;
using System.Web;
using Ng911.SmsGateway.Sms;

namespace Ng911.SmsGateway.Webhook;

/// <summary>URL-encoded fields. They are kept as bytes, because Kannel sends a UCS-2 text as it came off the air.</summary>
internal sealed class Form(IReadOnlyList<(string Name, byte[] Value)> fields)
{
    private readonly IReadOnlyList<(string Name, byte[] Value)> _fields = fields;

    public IEnumerable<(string Name, string Value)> Fields => _fields.Select(pair => (pair.Name, Decode(pair.Value)));

    /// <summary>The first of these fields that is present, whatever its case; or null.</summary>
    public string? this[params string[] names] => Find(names) is { } value ? Decode(value) : null;

    /// <summary>The text, as Kannel's <c>charset</c> and <c>udh</c> describe it if they are there.</summary>
    public UserData? Message
    {
        get
        {
            if (Find("text", "Body") is not { } text)
            {
                return null;
            }

            var (header, charset) = (UserData.WithHeader(DataCoding.Octets, Find("udh") ?? []), this["charset"] ?? "");
            if (charset.ToUpperInvariant() is "UTF-16BE" or "UCS-2")
            {
                return header with { Coding = DataCoding.Ucs2, Content = text };
            }

            // Kannel decodes septets by the default tables, whatever the header says. Encoding the text again recovers them.
            if (header.Shifts != default && GsmAlphabet.Encode(Decode(text)) is { } septets)
            {
                return header with { Coding = DataCoding.Default, Content = septets };
            }

            var named = Utf8.IsValid(text) ? null : CodePagesEncodingProvider.Instance.GetEncoding(charset);
            return header with { Content = named is null ? text : Encoding.UTF8.GetBytes(named.GetString(text)) };
        }
    }

    public static Form Read(byte[] encoded) => new(
    [
        .. from field in Encoding.Latin1.GetString(encoded).Split('&', StringSplitOptions.RemoveEmptyEntries)
           let halves = field.Split('=', 2).Select(half => HttpUtility.UrlDecodeToBytes(Encoding.Latin1.GetBytes(half))).ToList()
           select (Decode(halves[0]), halves.ElementAtOrDefault(1) ?? []),
    ]);

    /// <summary>These fields and then another form's.</summary>
    public Form Before(Form other) => new([.. _fields, .. other._fields]);

    private static string Decode(byte[] value) => (Utf8.IsValid(value) ? Encoding.UTF8 : Encoding.Latin1).GetString(value);

    private byte[]? Find(params string[] names) =>
        _fields.FirstOrDefault(field => names.Contains(field.Name, StringComparer.OrdinalIgnoreCase)).Value;
}
