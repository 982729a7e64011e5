using System.Text.RegularExpressions;
using Ng911.Emergency;
using Ng911.Location;

namespace Ng911.SmsGateway.Locating;

/// <summary>Finds a street address in the words of a text. It counts only if LoST knows exactly one such house.</summary>
internal sealed partial class TextedAddress(RoutingOptions routing, TimeProvider time) : IDisposable
{
    private const int MaxReadings = 12;

    private readonly LostClient _lost = new(routing.Lost, time, routing.Tls);

    /// <summary>The ways to read the one address that a text gives, the fullest first. None if it gives several.</summary>
    public static IEnumerable<CivicAddress> Readings(string text)
    {
        text = text.ReplaceLineEndings(", ");
        var all = AddressMention.In(text);

        // "100 5 Mile Rd" is one address, whichever of its numbers is the house's.
        var mentions = all.FindAll(mention => !mention.IsDenied && !all.Exists(other => other.IsDenied
            && other.Start < mention.Start && mention.Start < other.End));
        if (mentions is not [var first, ..] || mentions[^1].Start >= first.End || Alternative().IsMatch(text[..first.Start]))
        {
            return [];
        }

        // A town named beside a denied address may not apply to this one, so this one must then name its own town.
        var before = all.Exists(other => other.Start < first.Start) ? "" : text[..first.Start];
        var end = all.Find(other => other.Start >= first.End)?.Start ?? text.Length;
        var needsTown = all.Exists(other => other.IsDenied && !TownWords.Around(
            text[..all[0].Start], text[other.End..(all.Find(next => next.Start >= other.End)?.Start ?? text.Length)])
            .Contains((null, null)));
        return mentions.SelectMany(mention => ReadingsOf(mention, before, text[..end]))
            .Where(address => !needsTown || address["A3"] is not null)
            .Take(MaxReadings);
    }

    /// <summary>
    /// The conversation's address after a new text. A second address may be the attacker's or the hospital's, so it replaces the
    /// first only if the texter says that it is a correction.
    /// </summary>
    /// <param name="held">From an earlier text.</param>
    /// <param name="found">In this one.</param>
    public static Place? Revised(Place? held, Place? found, string text)
    {
        if (held?.Civic is not { } earlier)
        {
            return found;
        }

        var number = earlier["HNP"] + earlier["HNO"] + earlier["HNS"];
        var isDenied = AddressMention.In(text)
            .Exists(mention => mention.IsDenied && mention.Number.Equals(number, StringComparison.OrdinalIgnoreCase));
        return isDenied || (found is not null && (Correction().IsMatch(text) || AreOneHouse(held, found))) ? found : held;
    }

    /// <summary>Returns within <c>LostTimeout</c>.</summary>
    public async Task<Place?> FindAsync(string text, CancellationToken cancellation)
    {
        var readings = routing.Lost.Count > 0 ? Readings(text) : [];
        var houses = (await Task.WhenAll(readings.Select(address => MatchAsync(address, cancellation)))).OfType<Place>().ToList();
        return houses.TrueForAll(house => AreOneHouse(house, houses[0])) ? houses.FirstOrDefault() : null;
    }

    public void Dispose() => _lost.Dispose();

    private static bool AreOneHouse(Place one, Place other) => one.Shape is not null
        ? one.Shape.Equals(other.Shape)
        : ((string[])["HNO", "RD"]).All(name =>
            string.Equals(one.Civic![name], other.Civic![name], StringComparison.OrdinalIgnoreCase));

    private static IEnumerable<CivicAddress> ReadingsOf(AddressMention mention, string before, string text)
    {
        foreach (var street in mention.Streets.Where(street => street.End.Value <= text.Length))
        {
            var unit = Unit().Match(text[street.End..]);
            var after = text[(street.End.Value + unit.Length)..];
            foreach (var (town, state) in TownWords.Around(before, after))
            {
                (string Name, string? Value)[] elements =
                [
                    ("HNO", mention.Number), ("RD", text[street]), ("UNIT", unit.Groups["unit"].Value),
                    ("A3", town), ("A1", state), ("PC", Zip().Match(after).Value),
                ];
                yield return new CivicAddress(elements.Select(pair => KeyValuePair.Create(pair.Name, pair.Value ?? "")));
            }
        }
    }

    // "Sterling" and "Ste. Marie" must not be read as suites.
    [GeneratedRegex(
        @"^\.?,? *(?:(?:apt|apartment|unit|suite|ste(?!\.? *\p{L}{3}))(?!\p{L})\.?|#) *#?(?<unit>[0-9A-Z-]{1,6})\b",
        RegexOptions.IgnoreCase)]
    private static partial Regex Unit();

    [GeneratedRegex(@"(?<![\w-])[0-9]{5}(?:-[0-9]{4})?(?![\w-])")]
    private static partial Regex Zip();

    // "12 or 14 Elm St".
    [GeneratedRegex(@"[0-9][A-Z]?,? +(?:or|and|to|&|/)(?: +maybe)? +\z", RegexOptions.IgnoreCase | RegexOptions.RightToLeft)]
    private static partial Regex Alternative();

    [GeneratedRegex(
        @"\b(?:correction|actually|meant|typo|wrong (?:address|number|house|street)|(?:i|we)(?:['’]?m| am|['’]re| are) now at)\b"
        + @"|^\W*(?:sorry|oops|now at)\b",
        RegexOptions.IgnoreCase)]
    private static partial Regex Correction();

    private async Task<Place?> MatchAsync(CivicAddress address, CancellationToken cancellation)
    {
        var answer = await _lost.MatchAsync(new Place { Civic = address }, routing.LostTimeout, cancellation);

        // Another vendor's server validates the address, but does not return its position.
        if (answer is not { Validation: { } validation, Warnings: LostWarnings.None or LostWarnings.ServiceSubstitution }
            || !address.Elements.Keys.Except(["UNIT", .. validation.Valid])
                .All(element => element is "A1" or "PC" && !validation.Invalid.Contains(element)))
        {
            return null;
        }

        var elements = (answer.Match?.Civic ?? address).Elements.Concat(address.Elements.Where(pair => pair.Key == "UNIT"));
        return new Place { Civic = new CivicAddress(elements), Shape = answer.Match?.Shape, Method = TextedPlace.Method };
    }
}
