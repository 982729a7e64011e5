using System.Diagnostics.CodeAnalysis;
using Ng911.Platform;

namespace Ng911.Rescue;

/// <summary>Validates user input. Each method throws an <see cref="InputException"/> that names the fault.</summary>
internal static class Check
{
    public static void That([DoesNotReturnIf(false)] bool holds, string fault)
    {
        if (!holds)
        {
            throw new InputException(fault);
        }
    }

    /// <summary>Clients choose ids, so that a request can be repeated without being done twice.</summary>
    public static string Id(string id)
    {
        That(
            id.Length is > 0 and <= 64 && id.All(letter => char.IsAsciiLetterOrDigit(letter) || letter is '-' or '_'),
            "An id is 1 to 64 letters, digits, hyphens and underscores.");
        return id;
    }

    public static string Name(string name)
    {
        That(name.Trim().Length is > 0 and <= 100, "A name is 1 to 100 characters.");
        return Printable.Of(name).Trim();
    }

    public static string Text(string text, int maxLength = 20_000)
    {
        That(text.Length <= maxLength, $"The text may have up to {maxLength} characters.");
        return text.Trim();
    }

    public static void Range(double? value, double min, double max, string what) =>
        That(value is null || (value >= min && value <= max), $"{what} must be from {min} to {max}.");
}
