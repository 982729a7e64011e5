namespace Ng911.Lost.Gis;

/// <summary>Compares the names of fields and layers as people do: case, spaces and punctuation do not count.</summary>
internal sealed class FieldNames : IEqualityComparer<string>
{
    public static FieldNames Comparer { get; } = new();

    public bool Equals(string? x, string? y) =>
        string.Equals(x, y, StringComparison.OrdinalIgnoreCase) || LettersOf(x).SequenceEqual(LettersOf(y));

    public int GetHashCode(string obj)
    {
        var hash = 0;
        foreach (var letter in obj)
        {
            hash = char.IsLetterOrDigit(letter) ? (hash * 31) + char.ToUpperInvariant(letter) : hash;
        }

        return hash;
    }

    private static IEnumerable<char> LettersOf(string? name) =>
        (name ?? "").Where(char.IsLetterOrDigit).Select(char.ToUpperInvariant);
}
