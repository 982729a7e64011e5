using System.Globalization;
using System.Text;
using System.Text.Unicode;
using Ng911.Location;
using Ng911.Platform;

namespace Ng911.Rescue.Sarontar;

/// <summary>Reads fields in order. It keeps the first fault and goes on, so that a sentence reads as one expression.</summary>
internal sealed class FieldReader(ReadOnlySpan<byte> body)
{
    private const NumberStyles Decimal = NumberStyles.AllowLeadingSign | NumberStyles.AllowDecimalPoint;

    // One character a byte. Null once the last field is taken.
    private string? _rest = Encoding.Latin1.GetString(body);

    public string? Fault { get; private set; }

    public bool AtEnd => _rest is null;

    public void Require(bool condition, string fault) => Fault ??= condition ? null : fault;

    public string Next()
    {
        var parts = (_rest ?? "").Split(',', 2);
        _rest = parts.Length > 1 ? parts[1] : null;
        return parts[0];
    }

    /// <summary>Everything that is left, commas and all.</summary>
    public byte[] Bytes()
    {
        var bytes = Encoding.Latin1.GetBytes(_rest ?? "");
        _rest = null;
        return bytes;
    }

    public string Text() => Decoded(Bytes());

    public string FileName() => FieldWriter.FileName(Decoded(Encoding.Latin1.GetBytes(Next())));

    public int Integer(string name, int least, int most)
    {
        var isNumber = int.TryParse(Next(), NumberStyles.None, CultureInfo.InvariantCulture, out var value);
        Require(isNumber && value >= least && value <= most, $"{name} is not a number from {least} to {most}");
        return value;
    }

    public double Elevation() => Real("H", 9999.9);

    public Position Position() => new(Real("LAT", 90), Real("LON", 180));

    /// <summary>Figure 5.12: a terminal without a fix sends zeros.</summary>
    public Position? Fix() => Position() is var position and not { Latitude: 0, Longitude: 0 } ? position : null;

    public DateTime Time() => Time(Next());

    public DateTime Time(string text)
    {
        var isTime = DateTime.TryParseExact(text, "yyyyMMdd HHmmss", CultureInfo.InvariantCulture, default, out var time);
        Require(isTime && time.Year is >= 1999 and <= 2099, "The time is not yyyymmdd hhmmss between 1999 and 2099");
        return time;
    }

    private double Real(string name, double most)
    {
        var isNumber = double.TryParse(Next(), Decimal, CultureInfo.InvariantCulture, out var value);
        Require(isNumber && Math.Abs(value) <= most, FormattableString.Invariant($"{name} is not a number within ±{most}"));
        return value;
    }

    private static string Decoded(byte[] bytes) =>
        Printable.Of((Utf8.IsValid(bytes) ? Encoding.UTF8 : Encoding.Latin1).GetString(bytes));
}
