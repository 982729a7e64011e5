using System.Globalization;
using System.Text.RegularExpressions;

namespace Ng911.Lost.Civic;

/// <summary>A house number in its three parts: 12, 12A, 12½, or Queens's 37-12, whose prefix is "37".</summary>
internal readonly partial record struct HouseNumber(string? Prefix, int Number, string? Suffix)
{
    /// <summary>Null if it is none of those. The prefix and the suffix may come apart from the number or joined to it.</summary>
    public static HouseNumber? Read(string? prefix, string? number, string? suffix)
    {
        if (Form().Match(number ?? "") is not { Success: true, Groups: var parts })
        {
            return null;
        }

        return new HouseNumber(
            Plain(prefix + parts["prefix"].Value),
            int.Parse(parts["number"].ValueSpan, CultureInfo.InvariantCulture),
            Plain(parts["suffix"].Value + suffix));
    }

    private static string? Plain(string part) =>
        part.Length == 0 ? null
        : string.Concat(part.Replace("½", "1/2").Where(letter => char.IsLetterOrDigit(letter) || letter == '/')) is [_, ..] plain
            ? plain.ToUpperInvariant()
        : null;

    // A numeric column gives 12.0.
    [GeneratedRegex(
        @"^(?<prefix>[0-9]{1,3}-|[NSEW](?:[0-9]+[NSEW])?)?(?<number>[0-9]{1,6})(?:[.,]0+)?(?<suffix>[ -]?[A-Z½]|[ -]1/2)?\z",
        RegexOptions.IgnoreCase)]
    private static partial Regex Form();
}
