using System.Security.Cryptography;

namespace Ng911.Media;

/// <param name="Sha256">In lower-case hexadecimal.</param>
public sealed record RecordedFile(string Path, MediaKind Kind, long Bytes, string Sha256)
{
    internal static RecordedFile Of(string path, MediaKind kind)
    {
        using var file = File.OpenRead(path);
        return new RecordedFile(path, kind, file.Length, Convert.ToHexStringLower(SHA256.HashData(file)));
    }
}
