using System.Text.RegularExpressions;
using Ng911.Emergency;
using Ng911.Location;

namespace Ng911.SmsGateway.Locating;

/// <summary>Finds a street address in the words of a text. It counts only if LoST knows exactly one such house.</summary>
internal sealed partial class TextedAddress(RoutingOptions routing, TimeProvider time) : IDisposable
{
    private const int MostReadings = 12;
    private const int LongestTown = 3;

    private const string Type = "street|st|avenue|ave|av|road|rd|drive|dr|lane|ln|court|ct|boulevard|blvd|place|pl|circle|cir|way"
        + "|terrace|ter|parkway|pkwy|highway|hwy|trail|trl|square|sq|alley|crescent|plaza|loop|turnpike|broadway";

    // Words that often follow an address and are no town's name. Any other word might be a town that LoST does not know.
    private static readonly HashSet<string> Chatter = new(
        ("please plz pls help hurry now asap quick quickly fast send come and i im i'm my we he she they it its it's is has "
        + "was there theres there's someone somebody the a upstairs downstairs basement floor fire police ambulance cant can't "
        + "need")
        .Split(' '),
        StringComparer.OrdinalIgnoreCase);

    private readonly LostClient _lost = new(routing.Lost, time, routing.Tls);

    /// <summary>The ways to read the addresses in a text: the last address first, and of its readings, the fullest.</summary>
    public static IEnumerable<CivicAddress> Readings(string text) =>
        Numbers().Matches(text).Reverse().SelectMany(number =>
            ReadingsAt(text[number.Index..].ReplaceLineEndings(", "))).Take(MostReadings);

    /// <summary>Returns within <c>LostTimeout</c>.</summary>
    public async Task<Place?> FindAsync(string text, CancellationToken cancellation)
    {
        var started = time.GetTimestamp();
        foreach (var address in routing.Lost.Count > 0 ? Readings(text) : [])
        {
            var answer = await _lost.MatchAsync(
                new Place { Civic = address }, routing.LostTimeout - time.GetElapsedTime(started), cancellation);
            if (answer.IsUnavailable)
            {
                return null;
            }

            // A server of another make validates, but does not say where the house is.
            var named = address.Elements.Keys.Except(["UNIT"]);
            if (answer is { Validation: { } validation, Warnings: LostWarnings.None or LostWarnings.ServiceSubstitution }
                && named.Except(validation.Valid).All(element => element is "A1" or "PC"
                    && !validation.Invalid.Contains(element)))
            {
                var elements =
                    (answer.Match?.Civic ?? address).Elements.Concat(address.Elements.Where(pair => pair.Key == "UNIT"));
                return new Place { Civic = new CivicAddress(elements), Shape = answer.Match?.Shape, Method = TextedPlace.Method };
            }
        }

        return null;
    }

    public void Dispose() => _lost.Dispose();

    private static IEnumerable<CivicAddress> ReadingsAt(string text)
    {
        // "12 Park Ave West Seneca" has its direction in the street or in the town.
        foreach (var pattern in (Regex[])[LongStreet(), ShortStreet(), BareStreet()])
        {
            if (pattern.Match(text) is not { Success: true } street
                || Rest().Match(text[street.Length..]) is not { Groups: var rest })
            {
                continue;
            }

            string[] words = [.. rest["word"].Captures.Select(word => word.Value)];
            var isFullStop = text[street.Length..] is ['.', ..] && WholeType().IsMatch(street.Value);
            foreach (var (town, state) in TownsIn(words, endsSentence: isFullStop || rest["stop"].Success))
            {
                (string Name, string? Value)[] elements =
                [
                    ("HNO", street.Groups["number"].Value), ("RD", street.Groups["street"].Value), ("UNIT", rest["unit"].Value),
                    ("A3", town), ("A1", state), ("PC", rest["zip"].Value),
                ];
                yield return new CivicAddress(elements.Select(pair => KeyValuePair.Create(pair.Name, pair.Value ?? "")));
            }
        }
    }

    // Words are left unread only if they are chatter: "12 Elm St Springfield" must not be found in another town.
    private static IEnumerable<(string? Town, string? State)> TownsIn(string[] words, bool endsSentence)
    {
        var named = words.TakeWhile(word => !Chatter.Contains(word)).ToArray();
        for (var length = Math.Min(named.Length, LongestTown); length > 0; length--)
        {
            yield return (string.Join(' ', named[..length]), length < named.Length ? string.Join(' ', named[length..]) : null);
        }

        if (named.Length == 0 || endsSentence)
        {
            yield return (null, null);
        }
    }

    [GeneratedRegex(@"(?<![\w.,:$#/-])[0-9]{1,6}(?:-[0-9]{1,3})?[A-Z]?(?= +[\p{L}0-9])", RegexOptions.IgnoreCase)]
    private static partial Regex Numbers();

    [GeneratedRegex(
        $@"^(?<number>\S+) +(?<street>(?:[\p{{L}}0-9'’.-]+ +){{0,4}}(?:{Type})\.? "
        + @"+(?:north|south|east|west|[NS][EW]?|[EW]))\b\.?",
        RegexOptions.IgnoreCase)]
    private static partial Regex LongStreet();

    [GeneratedRegex(
        $@"^(?<number>\S+) +(?<street>(?:[\p{{L}}0-9'’.-]+ +){{1,4}}?(?:{Type})|broadway)\b",
        RegexOptions.IgnoreCase)]
    private static partial Regex ShortStreet();

    // A full stop after "St" may be the abbreviation's.
    [GeneratedRegex(@"(?:\p{L}{5}|road|lane|way)\z", RegexOptions.IgnoreCase)]
    private static partial Regex WholeType();

    // With no type, only a comma and a town show that it is a street: "2 kids" is not on Kids Lane.
    [GeneratedRegex(@"^(?<number>\S+) +(?<street>[\p{L}'’-]+(?: +[\p{L}'’-]+){0,2})(?=, *\p{Lu}[\p{L} .]+, *\p{Lu}{2}\b)")]
    private static partial Regex BareStreet();

    [GeneratedRegex(
        @"^(?:\.?,? *(?:apt\.?|apartment|unit|suite|ste\.?|#) *#?(?<unit>[0-9A-Z-]{1,6})\b)?(?<stop>[!?;])?\.?,? *(?:in +)?"
        + @"(?:(?<word>\p{L}[\p{L}'’-]*)(?:(?<=\b(?:st|ft|mt))\.)?,? *){0,5}(?<zip>[0-9]{5}(?:-[0-9]{4})?\b)?",
        RegexOptions.IgnoreCase)]
    private static partial Regex Rest();
}
