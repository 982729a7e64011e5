namespace Ng911.Media;

/// <summary>Whoever typed some text.</summary>
/// <param name="Csrc">Identifies it to a multiparty-aware endpoint. The mixer itself has none (RFC 9071 §3.13).</param>
internal sealed record TextSource(uint? Csrc, string? Label)
{
    public static readonly TextSource Mixer = new(null, null);
}
