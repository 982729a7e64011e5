namespace Ng911.Platform;

/// <summary>Keeps a stranger's text from starting a line of its own or steering the terminal.</summary>
public static class Printable
{
    public static string Of(string text) =>
        text.AsSpan().ContainsAnyInRange('\0', '\x1f') || text.AsSpan().ContainsAnyInRange('\x7f', '\x9f')
            ? string.Concat(text.Select(letter => char.IsControl(letter) ? ' ' : letter))
            : text;
}
