namespace Ng911.Fuzz;

/// <summary>
/// A target's first inputs. They stand in one file, parted by lines of <c>%%</c>: as they are in a .txt, with CRLF for each line
/// break in a .crlf, and as hexadecimal in a .hex.
/// </summary>
internal static class Seeds
{
    /// <returns>The files, one for each input.</returns>
    public static string[] Write(string target, string source, string folder)
    {
        var path = Directory.GetFiles(source, $"{target}.*").Single();
        Array.ForEach(Directory.CreateDirectory(folder).GetFiles(), stale => stale.Delete());
        foreach (var (index, seed) in File.ReadAllText(path)[..^1].Split("\n%%\n").Index())
        {
            File.WriteAllBytes(Path.Combine(folder, $"{index}"), Path.GetExtension(path) switch
            {
                ".hex" => Convert.FromHexString(string.Concat(seed.Where(digit => !char.IsWhiteSpace(digit)))),
                ".crlf" => Encoding.UTF8.GetBytes(seed.Replace("\n", "\r\n")),
                _ => Encoding.UTF8.GetBytes(seed),
            });
        }

        return Directory.GetFiles(folder);
    }
}
