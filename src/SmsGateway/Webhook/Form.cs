using System.Text;
using System.Text.Unicode;
using System.Web;

namespace Ng911.SmsGateway.Webhook;

/// <summary>URL-encoded fields. They are kept as bytes, because Kannel sends a UCS-2 text as it came off the air.</summary>
internal sealed class Form(IReadOnlyList<(string Name, byte[] Value)> fields)
{
    public IEnumerable<(string Name, string Value)> Fields => fields.Select(pair => (pair.Name, Decode(pair.Value)));

    /// <summary>The first of these fields that is present, whatever its case; or null.</summary>
    public string? this[params string[] names] => Find(names) is { } value ? Decode(value) : null;

    /// <summary>The message, in the character set that a <c>charset</c> field names.</summary>
    public string? Text => Find("text", "Body") is not { } text ? null
        : this["charset"]?.ToUpperInvariant() is "UTF-16BE" or "UTF16-BE" or "UCS-2" ? Encoding.BigEndianUnicode.GetString(text)
        : Decode(text);

    public static Form Read(byte[] encoded) => new(
    [
        .. from field in Encoding.Latin1.GetString(encoded).Split('&', StringSplitOptions.RemoveEmptyEntries)
           let halves = field.Split('=', 2).Select(half => HttpUtility.UrlDecodeToBytes(Encoding.Latin1.GetBytes(half))).ToList()
           select (Decode(halves[0]), halves.ElementAtOrDefault(1) ?? []),
    ]);

    public Form Before(Form other) => new([.. fields, .. other.All]);

    private IReadOnlyList<(string Name, byte[] Value)> All => fields;

    private static string Decode(byte[] value) => (Utf8.IsValid(value) ? Encoding.UTF8 : Encoding.Latin1).GetString(value);

    private byte[]? Find(params string[] names) =>
        fields.FirstOrDefault(field => names.Contains(field.Name, StringComparer.OrdinalIgnoreCase)).Value;
}
