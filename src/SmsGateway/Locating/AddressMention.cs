using System.Text.RegularExpressions;

namespace Ng911.SmsGateway.Locating;

/// <summary>A house number in a text, and each run of the words after it that could be its street, the longest first.</summary>
/// <param name="Start">Where the number is.</param>
/// <param name="IsDenied">The texter says that it is not the place.</param>
internal sealed partial record AddressMention(int Start, string Number, IReadOnlyList<Range> Streets, bool IsDenied)
{
    private const string Type = "street|st|avenue|ave|av|road|rd|drive|dr|lane|ln|court|ct|boulevard|blvd|place|pl|circle|cir|way"
        + "|terrace|ter|parkway|pkwy|highway|hwy|trail|trl|square|sq|alley|crescent|plaza|loop|turnpike|broadway";

    private const string Direction = "north|south|east|west|[NS][EW]?|[EW]";

    /// <summary>Where its shortest street ends.</summary>
    public int End => Streets[^1].End.Value;

    /// <summary>In their order.</summary>
    public static List<AddressMention> In(string text) =>
    [
        .. from number in Numbers().Matches(text)
           let streets = StreetsAt(text, number.Index + number.Length)
           where streets.Count > 0
           select new AddressMention(number.Index, number.Value, streets, Denial().IsMatch(text[..number.Index])),
    ];

    // A type may be part of a name, as in "Park Lane Rd", and "12 Park Ave West Seneca" has its direction in street or town.
    private static List<Range> StreetsAt(string text, int start)
    {
        var words = Words().Match(text, start).Groups["word"].Captures;
        List<Range> streets =
        [
            .. words.Reverse()
                .Select(last => new Range(words[0].Index, last.Index + last.Length))
                .Where(range => Street().IsMatch(text[range])),
        ];
        return streets.Count == 0 && BareStreet().Match(text, start).Groups["street"] is { Success: true } bare
            ? [new Range(bare.Index, bare.Index + bare.Length)]
            : streets;
    }

    [GeneratedRegex(
        @"(?<![\w.,:$#/-]|\b(?:apt\.?|apartment|unit|suite|ste\.?) +)[0-9]{1,6}(?:-[0-9]{1,3})?[A-Z]?(?= +[\p{L}0-9])",
        RegexOptions.IgnoreCase)]
    private static partial Regex Numbers();

    // "2 kids trapped at 9 Court St" has one address, and "2 cars on the way" has none.
    [GeneratedRegex(
        @"\G(?: +(?!(?:at|on|in|is|are|was|my|his|her|or|to|not|near|from) )"
        + @"(?<word>[\p{L}0-9]+(?:['’.-][\p{L}0-9]+)*)\.?){1,6}",
        RegexOptions.IgnoreCase)]
    private static partial Regex Words();

    [GeneratedRegex(
        $@"^(?:(?:\S+ +){{1,4}}(?:{Type})|broadway|(?:\S+ +){{0,4}}(?:{Type})\.? +(?:{Direction}))\z", RegexOptions.IgnoreCase)]
    private static partial Regex Street();

    // With no type, only a comma and a town show that it is a street: "2 kids" is not on Kids Lane.
    [GeneratedRegex(@"\G +(?<street>[\p{L}'’-]+(?: +[\p{L}'’-]+){0,2})(?=, *\p{Lu}[\p{L} .]+, *\p{Lu}{2}\b)")]
    private static partial Regex BareStreet();

    [GeneratedRegex(
        @"(?:\b(?:not|never|no longer|instead of|rather than|used to (?:be|live)|(?<!\b(?:the|on|my|your) )left|leaving)"
        + @"|\b(?:is|was|are|ai)n['’]?t)(?: +(?:at|on|in))? +\z",
        RegexOptions.IgnoreCase | RegexOptions.RightToLeft)]
    private static partial Regex Denial();
}
