namespace Ng911.Platform;

/// <summary>Replaces control characters, so that untrusted text cannot start a new line or control the terminal.</summary>
public static class Printable
{
    public static string Of(string text) =>
        text.AsSpan().ContainsAnyInRange('\0', '\x1f') || text.AsSpan().ContainsAnyInRange('\x7f', '\x9f')
            ? string.Concat(text.Select(letter => char.IsControl(letter) ? ' ' : letter))
            : text;
}
