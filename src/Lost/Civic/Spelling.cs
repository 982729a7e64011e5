using System.Collections.Frozen;
using System.Text.RegularExpressions;

namespace Ng911.Lost.Civic;

/// <summary>
/// Reduces the words of an address to one form, so that "N. Main St" and "north main street" compare equal. It never corrects a
/// misspelling: Main and Maine may both be there.
/// </summary>
/// <remarks>
/// Stored layers are indexed by <see cref="StreetKey"/> and <see cref="Of"/>, so a change here needs a migration.
/// </remarks>
internal static partial class Spelling
{
    private const string Accented = "áàâäãåçéèêëíìîïñóòôöõúùûüý";
    private const string Plain = "aaaaaaceeeeiiiinooooouuuuy";

    private static readonly ILookup<string, string[]> Table = ReadTable();
    private static readonly FrozenDictionary<string, string> Directions = FormsOf("direction");
    private static readonly FrozenDictionary<string, string> Types = FormsOf("type");
    private static readonly FrozenDictionary<string, string> Words = FormsOf("direction", "type", "word");
    private static readonly FrozenDictionary<string, string> Countries = FormsOf("country");
    private static readonly FrozenDictionary<string, string> States = FormsOf("state");

    public static string[] WordsOf(params IEnumerable<string?> parts) =>
        [.. parts.SelectMany(Split).Select(word => Words.GetValueOrDefault(word) ?? Ordinal().Replace(word, ""))];

    /// <summary>The value of a civic element in its one form.</summary>
    public static string Of(string element, string value) => element switch
    {
        "country" => Whole(value, Countries),
        "A1" => Whole(value, States),
        "PC" => Zip().Replace(string.Concat(Split(value)), "$1").TrimStart('0'),
        "A2" or "A3" or "A4" or "A5" or "PCN" => Rank().Replace(string.Join(' ', WordsOf(value)), ""),
        "UNIT" or "BLD" =>
            string.Concat(Split(value).Where(word => word is not ("apt" or "apartment" or "unit" or "suite" or "ste"
            or "bldg" or "building"))),
        _ => string.Join(' ', WordsOf(value)),
    };

    /// <summary>What every way to write a street's name has in common: its words, less types and directions.</summary>
    public static string StreetKey(string[] words) => string.Join(' ', words.Where(word => !IsGeneric(word)));

    /// <summary>Whether a name is the full one with a direction left off its front, or a type or direction off its end.</summary>
    public static bool IsShortFor(string[] name, string[] full) =>
        !name.All(IsGeneric)
        && full.AsSpan().IndexOf(name) is >= 0 and var start
        && full[..start].All(Directions.ContainsKey)
        && full[(start + name.Length)..].All(IsGeneric);

    private static bool IsGeneric(string word) => Directions.ContainsKey(word) || Types.ContainsKey(word);

    private static string Whole(string value, FrozenDictionary<string, string> forms) =>
        string.Join('_', Split(value)) is var name && forms.TryGetValue(name, out var form) ? form : name;

    // Full stops and apostrophes join ("N.W.", "O'Neil"); other punctuation divides.
    private static IEnumerable<string> Split(string? text) => string
        .Concat((text ?? "").ToLowerInvariant()
            .Where(letter => letter is not ('.' or '\'' or '’' or (>= '\u0300' and <= '\u036F')))
            .Select(letter =>
                Accented.IndexOf(letter) is >= 0 and var at ? Plain[at] : char.IsLetterOrDigit(letter) ? letter : ' '))
        .Split(' ', StringSplitOptions.RemoveEmptyEntries);

    private static FrozenDictionary<string, string> FormsOf(params string[] kinds) => kinds.SelectMany(kind => Table[kind])
        .SelectMany(forms => forms, (forms, form) => KeyValuePair.Create(form, forms[0]))
        .ToFrozenDictionary();

    private static ILookup<string, string[]> ReadTable()
    {
        using var table =
            new StreamReader(typeof(Spelling).Assembly.GetManifestResourceStream(typeof(Spelling), "spellings.txt")!);
        return table.ReadToEnd().Split('\n', StringSplitOptions.RemoveEmptyEntries)
            .Select(line => line.Split(' '))
            .ToLookup(words => words[0], words => words[1..]);
    }

    [GeneratedRegex(@"(?<=^[0-9]+)(st|nd|rd|th)\z")]
    private static partial Regex Ordinal();

    // ZIP+4. A spreadsheet also drops a ZIP code's leading zeros.
    [GeneratedRegex(@"^([0-9]{5})[0-9]{4}\z")]
    private static partial Regex Zip();

    [GeneratedRegex(@"^(city|town|village|borough|twp|co) of | (co|parish)\z")]
    private static partial Regex Rank();
}
