namespace Ng911.Lost.Civic;

/// <summary>The civic elements that name a street and its locality, or an area. Many records share one instance.</summary>
internal sealed class Labels
{
    public static readonly string[] Areas = ["A1", "A2", "A3", "A4", "A5"];
    public static readonly string[] Locality = ["country", .. Areas, "PCN", "PC"];
    public static readonly string[] Street = ["PRM", "PRD", "STP", "RD", "STS", "POD", "POM"];
    public static readonly string[] Elements = [.. Locality, .. Street];

    private readonly string[] _values;

    /// <param name="text">The values in the order of <see cref="Elements"/>, with a tab between each two.</param>
    public Labels(string text)
    {
        (Text, _values) = (text, text.Split('\t'));
        StreetWords = Spelling.WordsOf(_values[Locality.Length..]);
        Level = StreetWords.Length > 0 ? null : Areas.LastOrDefault(element => this[element] is not null);
        Key = Level is null ? Spelling.StreetKey(StreetWords) : AreaKey(Level, this[Level]!);
    }

    public string Text { get; }

    public string[] StreetWords { get; }

    /// <summary>For an area, the element that it is an instance of.</summary>
    public string? Level { get; }

    /// <summary>What the records are looked up by.</summary>
    public string Key { get; }

    public string? this[string element] => _values[Array.IndexOf(Elements, element)] is { Length: > 0 } value ? value : null;

    public static string AreaKey(string element, string name) => $"{element}:{Spelling.Of(element, name)}";
}
