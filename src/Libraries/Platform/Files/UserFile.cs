using System.Buffers;
using System.Text;
using System.Text.Json;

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
    public static string ReadText(string path, Action<string>? warn = null) => TextOf(OpenUtf8(path, warn));

    /// <summary>The same, for a file that was uploaded; <paramref name="name"/> is for messages.</summary>
    public static string ReadText(string name, byte[] content, Action<string>? warn = null) =>
        TextOf(AsUtf8(name, new MemoryStream(content), warn));

    /// <summary>The same text as a stream of UTF-8 with no byte-order mark, for a file too large to hold.</summary>
    /// <exception cref="InputException">The file cannot be read or is not text.</exception>
    public static Stream OpenUtf8(string path, Action<string>? warn = null) => AsUtf8(path, Open(path), warn);

    /// <summary>Describes a JSON syntax error for the file's author.</summary>
    public static string Describe(string path, JsonException error) =>
        $"{path}, line {error.LineNumber + 1}, column {error.BytePositionInLine + 1}, is not valid JSON: {JsonFault.Of(error)}";

    private static string TextOf(Stream file)
    {
        using var text = new MemoryStream();
        using (file)
        {
            text.Capacity = file.CanSeek ? (int)Math.Min(file.Length, Array.MaxLength) : 0;
            file.CopyTo(text);
        }

        // Old DOS tools end a file with Ctrl-Z.
        return Encoding.UTF8.GetString(text.GetBuffer().AsSpan(0, (int)text.Length).TrimEnd("\x1a\0"u8)).TrimStart('\uFEFF');
    }

    private static Stream AsUtf8(string path, Stream file, Action<string>? warn)
    {
        var start = new byte[4];
        start = start[..file.ReadAtLeast(start, start.Length, throwOnEndOfStream: false)];
        if (start is [(byte)'P', (byte)'K', 3, 4] or [0xD0, 0xCF, 0x11, 0xE0] or [0x1F, 0x8B, ..])
        {
            file.Dispose();
            throw new InputException(
                $"{path} is a workbook or an archive, not text; unpack it or save it as text (CSV UTF-8 in Excel).");
        }

        var encoding = WideEncodingOf(start);
        var (valid, invalid) = encoding is null ? CountUtf8(file) : default;

        // A file that is mostly valid UTF-8 is read as UTF-8, or one bad byte would turn each accent into two wrong letters.
        encoding ??= invalid == 0 || valid > invalid || start is [0xEF, 0xBB, 0xBF, ..] ? Encoding.UTF8 : Windows1252;
        if (invalid > 0)
        {
            warn?.Invoke(encoding == Windows1252
                ? $"{path} is not UTF-8 and was read as Windows-1252; save it as UTF-8 if letters look wrong."
                : $"{path} has bytes that are not UTF-8; they are shown as \uFFFD.");
        }

        file.Position = start.AsSpan().StartsWith(encoding.Preamble) ? encoding.Preamble.Length : 0;
        return encoding == Encoding.UTF8 && invalid == 0 ? file : Encoding.CreateTranscodingStream(file, encoding, Encoding.UTF8);
    }

    private static Stream Open(string path)
    {
        try
        {
            var file = File.OpenRead(path);
            if (file.CanSeek)
            {
                return file;
            }

            // A pipe can be read only once, and the encoding takes a pass of its own.
            using (file)
            {
                var copy = new MemoryStream();
                file.CopyTo(copy);
                copy.Position = 0;
                return copy;
            }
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

    private static Encoding? WideEncodingOf(byte[] start) => start switch
    {
        [0xFF, 0xFE, 0, 0] => Encoding.UTF32,
        [0, 0, 0xFE, 0xFF] => new UTF32Encoding(bigEndian: true, byteOrderMark: true),
        [0xFF, 0xFE, ..] or [not 0, 0, ..] => Encoding.Unicode,
        [0xFE, 0xFF, ..] or [0, not 0, ..] => Encoding.BigEndianUnicode,
        _ => null,
    };

    /// <summary>How many of the characters beyond ASCII are well-formed UTF-8, and how many are not.</summary>
    private static (long Valid, long Invalid) CountUtf8(Stream file)
    {
        var (valid, invalid, kept) = (0L, 0L, 0);
        var buffer = new byte[1 << 16];
        file.Position = 0;
        for (int count; (count = file.Read(buffer.AsSpan(kept))) > 0;)
        {
            var rest = buffer.AsSpan(0, kept + count);
            while ((rest = rest.IndexOfAnyExceptInRange((byte)0, (byte)0x7F) is >= 0 and var next ? rest[next..] : []) is [_, ..]
                && Rune.DecodeFromUtf8(rest, out _, out var length) is not OperationStatus.NeedMoreData and var status)
            {
                if (status == OperationStatus.Done)
                {
                    valid++;
                }
                else
                {
                    invalid++;
                }

                rest = rest[length..];
            }

            rest.CopyTo(buffer);
            kept = rest.Length;
        }

        return (valid, invalid + Math.Sign(kept));
    }
}
