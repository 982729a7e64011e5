namespace Ng911.Rescue.Beacons.Messages;

/// <summary>The modified Baudot code of C/S T.001 Table A3. A code that means nothing is read as a question mark.</summary>
internal static class Baudot
{
    private const string Figures = "?5?9??????4?80??3????6?/-2??71??";
    private const string Letters = "?T?O HNM?LRGIPCVEZDBSYFXAWJ?UQK?";

    /// <summary>Characters of six bits, of which the first chooses letters or figures.</summary>
    public static string Text(Bits bits, int first, int count) =>
        string.Concat(Codes(bits, first, count, 6).Select(code => code < 32 ? Figures[code] : Letters[code - 32]));

    /// <summary>An aircraft operator's three letters, in five bits each.</summary>
    public static string Designator(Bits bits, int first) =>
        string.Concat(Codes(bits, first, 3, 5).Select(code => Letters[code]));

    /// <summary>The binary-coded digits that end a radio call sign, where 1010 is a space.</summary>
    public static string Digits(Bits bits, int first, int count) =>
        string.Concat(Codes(bits, first, count, 4).Select(code => "0123456789 ?????"[code]));

    private static IEnumerable<int> Codes(Bits bits, int first, int count, int width) =>
        Enumerable.Range(0, count).Select(index => first + (index * width)).Select(start => bits[start, start + width - 1]);
}
