namespace Ng911.WebHosting;

/// <summary>Tells a picture by its content, not by its sender's word, and knows only formats that can hold no script.</summary>
internal static class PictureFormat
{
    public static string? ExtensionOf(ReadOnlySpan<byte> file) =>
        file is [0xFF, 0xD8, 0xFF, ..] ? ".jpg"
        : file is [0x89, .. var png] && png.StartsWith("PNG\r\n"u8) ? ".png"
        : file.StartsWith("GIF8"u8) ? ".gif"
        : file.Length > 12 && file.StartsWith("RIFF"u8) && file[8..].StartsWith("WEBP"u8) ? ".webp"
        : null;
}
