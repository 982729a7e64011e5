using System.Text;
using System.Text.Json;
using System.Text.Unicode;

namespace Ng911.Platform.Files;

/// <summary>The one place where an operator's text file is opened and decoded.</summary>
public static class UserFile
{
    private static readonly Encoding Windows1252 = CodePagesEncodingProvider.Instance.GetEncoding(1252)!;

    /// <summary>
    /// Reads UTF-8, UTF-16 or UTF-32, with or without a byte-order mark. Anything else is read as Windows-1252, which is what
    /// Excel and Notepad save in the Americas and western Europe; that is a guess, so <paramref name="warn"/> is told.
    /// </summary>
    /// <exception cref="InputException">The file cannot be read or is not text.</exception>
    public static string ReadText(string path, Action<string>? warn = null)
    {
        var bytes = ReadBytes(path);
        if (bytes is [(byte)'P', (byte)'K', 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..] or [0x1F, 0x8B, ..])
        {
            throw new InputException(
                $"{path} is a workbook or an archive, not text; unpack it or save it as text (CSV UTF-8 in Excel).");
        }

        var encoding = EncodingOf(bytes);
        if (encoding == Windows1252)
        {
            warn?.Invoke($"{path} is not UTF-8 and was read as Windows-1252; save it as UTF-8 if letters look wrong.");
        }
        else if (encoding == Encoding.UTF8 && !Utf8.IsValid(bytes))
        {
            warn?.Invoke($"{path} has bytes that are not UTF-8; they are shown as \uFFFD.");
        }

        // Old DOS tools end a file with Ctrl-Z.
        return encoding.GetString(bytes).TrimStart('\uFEFF').TrimEnd('\x1a', '\0');
    }

    /// <summary>Words a JSON syntax error for the file's author.</summary>
    public static string Describe(string path, JsonException error)
    {
        var cause = error.Message.Split([" LineNumber:", " Path:"], StringSplitOptions.None)[0];
        return $"{path}, line {error.LineNumber + 1}, column {error.BytePositionInLine + 1}, is not valid JSON: {cause}";
    }

    private static byte[] ReadBytes(string path)
    {
        try
        {
            return File.ReadAllBytes(path);
        }
        catch (Exception error) when (error is FileNotFoundException or DirectoryNotFoundException)
        {
            throw new InputException($"{path} does not exist.", error);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            var cause = Directory.Exists(path) ? "it is a folder." : error.Message;
            throw new InputException($"{path} cannot be read: {cause}", error);
        }
    }

    private static Encoding EncodingOf(byte[] bytes) => bytes switch
    {
        [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32,
        [0, 0, 0xFE, 0xFF, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: true),
        [0xFF, 0xFE, ..] or [not 0, 0, ..] => Encoding.Unicode,
        [0xFE, 0xFF, ..] or [0, not 0, ..] => Encoding.BigEndianUnicode,
        [0xEF, 0xBB, 0xBF, ..] => Encoding.UTF8,
        _ => Utf8.IsValid(bytes) || IsMostlyUtf8(bytes) ? Encoding.UTF8 : Windows1252,
    };

    // One pasted byte must not turn every accent of a UTF-8 file into two wrong letters.
    private static bool IsMostlyUtf8(byte[] bytes) =>
        Encoding.UTF8.GetString(bytes).Sum(letter => letter == '\uFFFD' ? -1 : letter > '\x7f' ? 1 : 0) > 0;
}
