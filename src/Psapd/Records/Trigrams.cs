namespace Ng911.Psapd.Records;

/// <summary>Each run of three characters, as a number. A text that holds another has all of the other's trigrams.</summary>
internal static class Trigrams
{
    /// <remarks>The numbers are stored, so this hash must never change.</remarks>
    public static IEnumerable<short> Of(string text) =>
        Enumerable.Range(0, Math.Max(0, text.Length - 2)).Select(at => Hash(text[at], text[at + 1], text[at + 2]));

    // The top 15 bits of a product with 2^64 divided by the golden ratio.
    private static short Hash(ulong first, ulong second, ulong third) =>
        (short)((((first << 32) | (second << 16) | third) * 0x9E3779B97F4A7C15) >> 49);
}
